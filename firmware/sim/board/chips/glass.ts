import type { DisplayImage } from '../../../../drivers/displays/display.js';
import type { Cancel } from '../../../../hal/clock.js';
import type { Glass } from '../simulation.js';

/** What the models of displays have in common. */
export abstract class GlassModel implements Glass {
  private readonly watchers = new Set<() => void>();

  abstract image(): DisplayImage;

  watch(listener: () => void): Cancel {
    this.watchers.add(listener);
    return () => this.watchers.delete(listener);
  }

  /** As after a loss of power. */
  powerUp(): void {
    this.reset();
    this.changed();
  }

  protected abstract reset(): void;

  protected changed(): void {
    for (const watcher of this.watchers) watcher();
  }
}
