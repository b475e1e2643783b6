import type { Tuner } from '../../../drivers/tuners/tuner.js';
import { sleep, type Clock } from '../../../hal/clock.js';
import { formatFrequency } from '../../../hal/frequency.js';
import type { SampleRing } from '../../../hal/ring.js';
import { failed, ok, warning, type Verdict } from './check.js';

const BANDWIDTH_HZ = 10e3;
/** Long enough for gain control to settle, and for a driver to notice silence. */
const WARM_UP_MS = 1500;
const LISTEN_MS = 1500;
const POLL_MS = 50;
const CLIPPING = 32_600;

/**
 * Sums from which the usual wiring faults can be told. They are taken over the steps from sample to sample, which
 * leaves out the DC and the hum that both channels share.
 */
export class SampleStatistics {
  frames = 0;
  private clipped = 0;
  private readonly sums = { ii: 0, qq: 0, iq: 0 };

  add(pairs: Int16Array): void {
    const { sums } = this;
    for (let at = 2; at < pairs.length; at += 2) {
      const i = pairs[at] - pairs[at - 2];
      const q = pairs[at + 1] - pairs[at - 1];
      sums.ii += i * i;
      sums.qq += q * q;
      sums.iq += i * q;
      if (Math.abs(pairs[at]) >= CLIPPING || Math.abs(pairs[at + 1]) >= CLIPPING) this.clipped++;
    }
    this.frames += pairs.length / 2;
  }

  judge(): Verdict {
    const { frames, sums } = this;
    const [powerI, powerQ, shared] = [sums.ii, sums.qq, sums.iq].map((sum) => sum / (2 * frames));
    if (powerI + powerQ < 0.1)
      return failed('its samples are silent: check the supply, and unmute a sound card with alsamixer');
    if (powerI > 10 * powerQ || powerQ > 10 * powerI) {
      return failed(
        `${powerI > powerQ ? 'Q' : 'I'} is far weaker than the other channel: check its amplifier and its wire`,
      );
    }
    if (Math.abs(shared) > 0.5 * Math.sqrt(powerI * powerQ)) {
      return failed('I and Q are not a quarter of a turn apart: check both clock lines, and "quadrature"');
    }
    if (this.clipped > frames / 100) return warning('its samples clip: lower the gain, or use a smaller antenna');
    return ok(`${(10 * Math.log10((powerI + powerQ) / 32_768 ** 2)).toFixed(0)} dB of full scale`);
  }
}

async function listen(
  ring: SampleRing,
  clock: Clock,
  ms: number,
): Promise<{ samples: SampleStatistics; rateHz: number }> {
  const samples = new SampleStatistics();
  const startMs = clock.nowMs();
  while (clock.nowMs() < startMs + ms) {
    await sleep(clock, POLL_MS);
    for (let next = ring.read(Infinity); 'kind' in next || next.length > 0; next = ring.read(Infinity)) {
      if ('kind' in next) continue;
      samples.add(next);
      ring.release(next.length / 2);
    }
  }
  return { samples, rateHz: (1000 * samples.frames) / (clock.nowMs() - startMs) };
}

/** Tunes into the tuner's first band, and looks at what comes. */
export async function checkTuner(tuner: Tuner, clock: Clock): Promise<Verdict> {
  const [{ fromHz, toHz }] = tuner.bands;
  const hz = Math.round(Math.sqrt(fromHz * toHz) / 1e3) * 1e3;
  try {
    await tuner.open();
    const tuning = await tuner.tune(hz, BANDWIDTH_HZ);
    await listen(tuner.ring, clock, WARM_UP_MS);
    const { samples, rateHz } = await listen(tuner.ring, clock, LISTEN_MS);
    if (samples.frames === 0) return failed('no samples arrive: check its wiring');
    if (Math.abs(rateHz / tuning.rateHz - 1) > 0.3) {
      return failed(
        `about ${Math.round(rateHz / 1e3)}000 samples arrive a second, not ${tuning.rateHz}: check its clock, or the network`,
      );
    }
    const verdict = samples.judge();
    return verdict.status === 'ok'
      ? ok(`${tuning.rateHz} samples a second at ${formatFrequency(hz)}, ${verdict.message}`)
      : verdict;
  } finally {
    await tuner.close();
  }
}
