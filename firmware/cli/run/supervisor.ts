import { every, type Cancel } from '../../../hal/clock.js';
import type { Radio } from '../../radio/radio.js';
import type { Receiver } from '../../radio/receiver.js';
import type { Board } from '../board/board.js';

const CHECK_MS = 1000;
/** The listener is told of a tuner that has been silent for this many checks. */
const SILENT_CHECKS = 4;
/** A ring as full as this is not being read. */
const JAMMED_SHARE = 0.75;

/** Feeds the watchdog only while samples really flow or the radio is in standby, and shows the board's faults. */
export function supervise({ hardware, playback, tuners }: Board, radio: Radio, receivers: readonly Receiver[]): Cancel {
  const progress = (): number => receivers.reduce((sum, receiver) => sum + receiver.progress, 0);
  let before = progress();
  let silentChecks = 0;
  hardware.watchdog.ready();
  radio.setNotice('playback', playback.problem);
  return every(hardware.clock, CHECK_MS, () => {
    const now = progress();
    silentChecks = now > before || radio.state.power === 'standby' ? 0 : silentChecks + 1;
    before = now;
    // One tuner's progress must not hide a demodulator that hangs behind another.
    const jammed = tuners.some(({ ring }) => ring.filledFrames > JAMMED_SHARE * ring.capacityFrames);
    if (silentChecks === 0 && !jammed) hardware.watchdog.feed();
    radio.setNotice(
      'tuner',
      silentChecks >= SILENT_CHECKS ? 'The tuner does not answer: try "skywave doctor".' : undefined,
    );
    radio.setNotice('playback', playback.problem);
  });
}
