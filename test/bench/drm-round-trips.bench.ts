import { COMBINATIONS, survivesRoundTrip } from '../support/drm-combinations.js';
import type { Section } from './section.js';

export default {
  title: 'every legal DRM combination, from our transmitter through our receiver',
  slow: true,
  run: async () =>
    [...'ABCDE'].map((mode) => {
      const all = COMBINATIONS.filter((description) => description.mode === mode);
      const failed = all.filter((description) => !survivesRoundTrip(description));
      return {
        mode,
        combinations: all.length,
        'bit-exact': all.length - failed.length,
        failed: failed.map((description) => Object.values(description).join(' ')).join('; '),
      };
    }),
} satisfies Section;
