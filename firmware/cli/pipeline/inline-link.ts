import type { SampleRing } from '../../../hal/ring.js';
import { Demodulator } from './demodulator.js';
import type { DemodulatorLink, Report, Request } from './messages.js';

/** A demodulator in the caller's thread, which works only inside `drained`. Runs with it are exactly repeatable. */
export function inlineLink(ring: SampleRing, deliver: (report: Report) => void): DemodulatorLink {
  const requests: Request[] = [];
  const demodulator = new Demodulator(ring, () => requests.shift(), deliver);
  let working = Promise.resolve();
  return {
    send: (request) => void requests.push(request),
    drained: () =>
      (working = working.then(async () => {
        while (await demodulator.step());
      })),
    close: () => working,
  };
}
