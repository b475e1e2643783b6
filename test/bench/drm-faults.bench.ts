import { BROADCASTS, FAULTS, withFault } from '../support/drm-faults.js';
import { peerFrames } from '../support/drm-peer.js';
import { exactFrames, impair, receive } from '../support/drm-reception.js';
import { needsSignals } from '../support/signals.js';
import type { Section } from './section.js';

export default {
  title: 'the percentage of two broadcasts’ logical frames that are bit-exact, start-up included (peer: frames)',
  slow: true,
  async run(options) {
    if (needsSignals.skip) throw new Error(needsSignals.skip);
    const faults = Object.entries({ none: {}, ...FAULTS });
    const rows = faults.map(([fault]) => ({ fault }));
    for (const [station, open] of Object.entries(BROADCASTS)) {
      const signal = open();
      const frames = receive(impair(signal), signal.rateHz).hexFrames;
      const percent = (found) => Math.round((100 * exactFrames({ frames }, found)) / signal.frameCount);
      faults.forEach(([, fault], row) => {
        const iq = withFault(signal, fault);
        const theirs = peerFrames(options, iq, signal.rateHz);
        rows[row][station] = percent(receive(iq, signal.rateHz).hexFrames);
        if (theirs) rows[row][`${station}, peer`] = percent(theirs);
      });
    }
    return rows;
  },
} satisfies Section;
