import type { DisplayImage } from '../drivers/displays/display.js';
import type { Cancel } from '../hal/clock.js';

/** A display that the terminal and the browser panel can mirror. */
export interface DisplaySource {
  /** Nothing until the first picture has been shown. */
  image(): DisplayImage | undefined;
  /** `changed` is called whenever `image` may have something new. */
  watch(changed: () => void): Cancel;
}
