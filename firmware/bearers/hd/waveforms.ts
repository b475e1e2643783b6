/** The two OFDM signals of NRSC-5 (layer 1 FM and AM, §3.5 and §13). */

export const BLOCK_SYMBOLS = 32;
export const FRAME_SECONDS = 65_536 / 44_100;
export const PACKETS_PER_FRAME = 32;

/** The coded bits of one symbol lie in a row of this many places, and each mode uses some of them. */
export const ROW_PLACES = 1024;
export const BLOCK_PLACES = BLOCK_SYMBOLS * ROW_PLACES;

export interface Waveform {
  band: 'FM' | 'AM';
  rateHz: number;
  /** Of the transform. */
  size: number;
  symbolFrames: number;
  blocksPerFrame: number;
  /** How far the outermost subcarrier reaches from the centre. */
  reachHz: number;
  /** A pulse is longer than `size` by `overlap`, a multiple of eight. All subcarriers have phase zero at `origin`. */
  overlap: number;
  origin: number;
  pulse(frame: number): number;
  /** Rows are laid out so that inverting the spectrum only flips these bits of every place. */
  mirror: number;
}

export const FM: Waveform = {
  band: 'FM',
  rateHz: 744_187.5,
  size: 2048,
  symbolFrames: 2160,
  blocksPerFrame: 16,
  reachHz: 199_000,
  overlap: 112,
  origin: 0,
  pulse: (frame) => Math.sin((Math.PI / 2) * Math.min(1, frame / 112, (2160 - frame) / 112)),
  mirror: ROW_PLACES - 1,
};

/** The root of a raised cosine that has been blurred by a Gaussian, three samples wide. */
function amPulse(fromCentre: number): number {
  const raised = (at: number): number => Math.sin((Math.PI / 2) * Math.max(0, Math.min(1, (135 - at) / 14))) ** 2;
  let power = 0;
  for (let lag = -15; lag <= 15; lag++) power += raised(Math.abs(fromCentre + lag)) * Math.exp(-(lag ** 2) / 18);
  return Math.sqrt(power / Math.sqrt(18 * Math.PI));
}

export const AM: Waveform = {
  band: 'AM',
  rateHz: 46_511.71875,
  size: 256,
  symbolFrames: 270,
  blocksPerFrame: 8,
  reachHz: 14_800,
  overlap: 32,
  origin: 144,
  pulse: (frame) => amPulse(frame - 144),
  mirror: ROW_PLACES / 2,
};

export const spacingHz = ({ rateHz, size }: Waveform): number => rateHz / size;
export const blockSeconds = ({ blocksPerFrame }: Waveform): number => FRAME_SECONDS / blocksPerFrame;

/** The sample of its pulse at which a symbol's own time begins. */
export const pulseLead = ({ size, overlap, symbolFrames }: Waveform): number => (size + overlap - symbolFrames) / 2;
