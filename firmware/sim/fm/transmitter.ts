import {
  BIT_RATE_HZ,
  BLOCK_BITS,
  encodeBlock,
  GROUP_BITS,
  OFFSET_WORDS,
  versionOf,
} from '../../bearers/fm/rds/blocks.js';
import {
  differenceGain,
  FM_AUDIO_HZ,
  FM_BANDWIDTH_HZ,
  FULL_DEVIATION_HZ,
  PILOT_DEVIATION_HZ,
  PILOT_HZ,
} from '../../dsp/analogue/fm-system.js';
import { biphaseWave } from '../data/biphase.js';
import { bandLimited } from '../programmes/band-limit.js';
import { PROGRAMME_RATE_HZ } from '../programmes/instruments.js';
import { openProgramme } from '../programmes/programme.js';
import { Interpolator } from '../resampler.js';
import { modulo, readBlocks, recent } from '../timeline.js';
import type { Programme, Transmitter } from '../transmitter.js';
import type { FmDescription } from './description.js';
import { RdsEncoder } from './rds-encoder.js';

const OVERSAMPLING = 6;
const RATE_HZ = OVERSAMPLING * PROGRAMME_RATE_HZ;
/** 10 ms, in which the pilot makes a whole number of turns. */
const BLOCK_FRAMES = RATE_HZ / 100;
const AUDIO_FRAMES = BLOCK_FRAMES / OVERSAMPLING;
const AUDIO_DEVIATION_HZ = 0.87 * FULL_DEVIATION_HZ;
const RDS_DEVIATION_HZ = 3000;

const PHASE_STEPS = 16_384;
const COSINES = Float32Array.from({ length: PHASE_STEPS }, (_, i) => Math.cos((2 * Math.PI * i) / PHASE_STEPS));

/** A block of a harmonic of the pilot, weakened by as much as a running sum exceeds a true integral. */
function subcarrier(harmonic: number, deviationHz: number): Float32Array {
  const hz = harmonic * PILOT_HZ;
  const amplitude = deviationHz * differenceGain(hz, RATE_HZ);
  return Float32Array.from({ length: BLOCK_FRAMES }, (_, i) => amplitude * Math.sin((2 * Math.PI * hz * i) / RATE_HZ));
}

const PILOT = subcarrier(1, PILOT_DEVIATION_HZ);
const STEREO_CARRIER = subcarrier(2, AUDIO_DEVIATION_HZ);
const RDS_CARRIER = subcarrier(3, RDS_DEVIATION_HZ);

/** Differential coding: a one reverses the symbol. After a jump the sense is new, which no receiver minds. */
function rdsSymbols(encoder: RdsEncoder): (index: number) => number {
  let symbol = 0;
  const group = recent(8, (index) => {
    const words = encoder.group(index);
    const blocks = words.map((word, place) => encodeBlock(word, OFFSET_WORDS[versionOf(words[1])][place]));
    const bit = (i: number): number => (blocks[Math.floor(i / BLOCK_BITS)] >> (BLOCK_BITS - 1 - (i % BLOCK_BITS))) & 1;
    return Uint8Array.from({ length: GROUP_BITS }, (_, i) => (symbol ^= bit(i)));
  });
  return (index) => group(Math.floor(index / GROUP_BITS))[modulo(index, GROUP_BITS)];
}

/** Mono or stereo, with or without RDS. After a jump the carrier goes on from whatever phase it had. */
export class FmTransmitter implements Transmitter {
  readonly rateHz = RATE_HZ;
  readonly bandwidthHz = FM_BANDWIDTH_HZ;
  private readonly audio: Programme;
  private readonly interpolator = new Interpolator(PROGRAMME_RATE_HZ, RATE_HZ, 2 * FM_AUDIO_HZ);
  private readonly rdsSymbol?: (index: number) => number;
  private readonly block = recent(32, (index) => this.modulate(this.multiplex(index)));
  /** 2^32 to the turn. */
  private phase = 0;

  /** `startUtcMs` is the time at frame 0, and `folder` is where a programme's file is. */
  constructor(
    private readonly description: FmDescription,
    { startUtcMs, folder }: { startUtcMs?: number; folder?: string } = {},
    programme = openProgramme(description.programme, folder),
  ) {
    this.audio = bandLimited(programme, { cutoffHz: 16_600, reach: 32, emphasisUs: description.preemphasisUs });
    if (description.rds) this.rdsSymbol = rdsSymbols(new RdsEncoder(description.rds, startUtcMs));
  }

  render(startFrame: number, iq: Float32Array): void {
    readBlocks(this.block, BLOCK_FRAMES, startFrame, iq);
  }

  /** A block of the deviation in hertz. */
  private multiplex(index: number): Float32Array {
    const audio = this.leftAndRight(index);
    const stereo = Number(this.description.stereo);
    const mpx = new Float32Array(BLOCK_FRAMES);
    for (let i = 0; i < BLOCK_FRAMES; i++) {
      const sum = (audio[2 * i] + audio[2 * i + 1]) / 2;
      mpx[i] = sum * AUDIO_DEVIATION_HZ + stereo * ((audio[2 * i] - sum) * STEREO_CARRIER[i] + PILOT[i]);
    }
    if (this.rdsSymbol) addRds(this.rdsSymbol, index, mpx);
    return mpx;
  }

  /** Pre-emphasis can lift loud treble past full deviation, where it is clipped. */
  private leftAndRight(index: number): Float32Array {
    const { reach } = this.interpolator;
    const slow = new Float32Array(2 * (AUDIO_FRAMES + 2 * reach));
    this.audio.read(index * AUDIO_FRAMES - reach, slow);
    for (let i = 0; i < slow.length; i++) slow[i] = Math.max(-1, Math.min(1, slow[i]));
    const fast = new Float32Array(2 * BLOCK_FRAMES);
    this.interpolator.read(slow, reach, fast);
    return fast;
  }

  private modulate(mpx: Float32Array): Float32Array {
    const iq = new Float32Array(2 * BLOCK_FRAMES);
    const shift = 32 - Math.log2(PHASE_STEPS);
    let { phase } = this;
    for (let i = 0; i < BLOCK_FRAMES; i++) {
      phase = (phase + mpx[i] * (2 ** 32 / RATE_HZ)) | 0;
      iq[2 * i] = COSINES[phase >>> shift];
      iq[2 * i + 1] = COSINES[(phase - 2 ** 30) >>> shift];
    }
    this.phase = phase;
    return iq;
  }
}

/** The data is so narrow that straight lines join its samples well enough. */
function addRds(symbolAt: (index: number) => number, index: number, mpx: Float32Array): void {
  const samplesPerBit = PROGRAMME_RATE_HZ / BIT_RATE_HZ;
  const wave = new Float32Array(AUDIO_FRAMES + 1);
  biphaseWave(symbolAt, (index * AUDIO_FRAMES) / samplesPerBit, samplesPerBit, wave);
  for (let frame = 0, i = 0; frame < AUDIO_FRAMES; frame++) {
    const slope = (wave[frame + 1] - wave[frame]) / OVERSAMPLING;
    for (let step = 0; step < OVERSAMPLING; step++, i++) mpx[i] += (wave[frame] + step * slope) * RDS_CARRIER[i];
  }
}
