/** Figures and pictures of the reception, from the frame that is being read. */
import type { Planes } from '../../dsp/planes.js';
import type { Quality, Scope } from '../bearer.js';
import { frameBytes, type Protection } from './coding/protection.js';
import type { FrameReader } from './ofdm/frame-reader.js';
import type { Paths } from './ofdm/impulse-response.js';
import { SAMPLE_RATE_HZ, UNIT_BITS } from './ofdm/modes.js';

const SCOPE_POINTS = 256;
/** What is assumed while no service is selected: EEP 3-A, the usual protection. */
const USUAL_CODE_RATE = 0.5;
/** Layer II has no outer code, so it needs a stronger signal than DAB+. */
const UEP_PENALTY_DB = 1;
/** What carriers with Rayleigh-distributed levels cost, against a flat channel. */
const SELECTIVITY_PENALTY_DB = 5.5;

const decibels = (ratio: number): number => 10 * Math.log10(ratio);
const powerAt = ({ re, im }: Planes, index: number): number => re[index] ** 2 + im[index] ** 2;

/** The signal-to-noise ratio from which 99 % of audio frames are good in white noise: a fit to our own receiver. */
function neededSnrDb(protection?: Protection): number {
  const rate = protection ? (8 * frameBytes(protection)) / (protection.size * UNIT_BITS) : USUAL_CODE_RATE;
  return 11.7 * rate - 0.7 + (protection?.name.startsWith('UEP') ? UEP_PENALTY_DB : 0);
}

/** How much the carriers' powers scatter, beyond what noise explains: 0 for one path, 1 for Rayleigh fading. */
function selectivity({ reference, mode }: FrameReader, snr: number): number {
  let [second, fourth] = [0, 0];
  for (let cell = 0; cell <= mode.carriers; cell++) {
    const power = powerAt(reference.cells, cell);
    second += power / mode.carriers;
    fourth += power ** 2 / mode.carriers;
  }
  const scatter = ((fourth / second ** 2) * (snr + 1) ** 2 - 4 * snr - 2) / snr ** 2 - 1;
  return Math.max(0, Math.min(1.5, scatter));
}

/** Averages the frames between two reports. */
export class QualityMeter {
  private sums = { frames: 0, snrDb: 0, penaltyDb: 0 };
  private last?: Paths;

  add(frame: FrameReader): void {
    const { paths } = frame;
    this.sums.frames++;
    if (!paths) return;
    this.sums.snrDb += decibels(paths.snr);
    this.sums.penaltyDb += SELECTIVITY_PENALTY_DB * selectivity(frame, paths.snr);
    this.last = paths;
  }

  /** A frame without a phase reference counts as 0 dB. */
  take(frame: FrameReader, protection?: Protection): Quality {
    const { frames, snrDb, penaltyDb } = this.sums;
    this.sums = { frames: 0, snrDb: 0, penaltyDb: 0 };
    return {
      snrDb: snrDb / frames,
      marginDb: (snrDb - penaltyDb) / frames - neededSnrDb(protection),
      delayMs: (1000 * (this.last?.spread ?? 0)) / SAMPLE_RATE_HZ,
      clockPpm: frame.clockPpm,
    };
  }
}

/** `SCOPE_POINTS` levels against the highest, each the `combine`d powers of a run of the `length` values. */
function trace(length: number, power: (index: number) => number, combine: (a: number, b: number) => number): number[] {
  const run = length / SCOPE_POINTS;
  const points = Array.from({ length: SCOPE_POINTS }, (_, point) =>
    Array.from({ length: run }, (_, i) => power(point * run + i)).reduce(combine, 1),
  );
  const peak = Math.max(...points);
  return points.map((value) => decibels(value / peak));
}

export function scopeOf({ mode, current, impulse, demapper, placement }: FrameReader): Scope {
  const { useful, guard, carriers } = mode;
  const cells = Array.from(
    { length: Math.min(SCOPE_POINTS, carriers / 2) },
    (_, i) => 1 + 2 * Math.floor((i * carriers) / 2 / Math.min(SCOPE_POINTS, carriers / 2)),
  );
  const level = Math.sqrt(cells.reduce((sum, cell) => sum + powerAt(demapper.cells, cell), 1) / cells.length);
  const spectrum = trace(
    useful,
    (bin) => powerAt(current.bins, bin),
    (a, b) => a + b,
  );
  const earliest = (guard - useful) >> 1;
  const toMs = (samples: number): number => (1000 * samples) / SAMPLE_RATE_HZ;
  return {
    spectrum: {
      fromHz: -SAMPLE_RATE_HZ / 2,
      toHz: SAMPLE_RATE_HZ / 2,
      db: placement.inverted ? spectrum.reverse() : spectrum,
    },
    constellation: cells.flatMap((cell) => [demapper.cells.re[cell] / level, demapper.cells.im[cell] / level]),
    impulse: {
      fromMs: toMs(earliest - (guard >> 1)),
      toMs: toMs(earliest - (guard >> 1) + useful),
      db: trace(
        useful,
        (delay) => impulse.profile[(earliest + delay) & (useful - 1)],
        (a, b) => Math.max(a, b),
      ),
    },
  };
}
