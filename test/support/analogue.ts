/** FM and AM from a description, through a channel, into a bearer. */
import am from '../../firmware/bearers/am/receiver.js';
import fm from '../../firmware/bearers/fm/receiver.js';
import { amSchema } from '../../firmware/sim/am/description.js';
import { AmTransmitter } from '../../firmware/sim/am/transmitter.js';
import { Channel } from '../../firmware/sim/channel/channel.js';
import { fmSchema } from '../../firmware/sim/fm/description.js';
import { FmTransmitter } from '../../firmware/sim/fm/transmitter.js';
import { FloatResampler } from '../../firmware/sim/resampler.js';

const MUSIC = { programme: { music: 1 } };

export const fmStation = (description = {}, surroundings = {}, programme?) =>
  new FmTransmitter(fmSchema.parse({ ...MUSIC, ...description }), surroundings, programme);

export const amStation = (description = {}, surroundings = {}) =>
  new AmTransmitter(amSchema.parse({ ...MUSIC, ...description }), surroundings);

/** A programme of one tone, with an amplitude for each side. */
export const stereoTone = (hz: number, left: number, right: number) => ({
  read(startFrame: number, stereo: Float32Array) {
    for (let i = 0; i < stereo.length; i++) {
      stereo[i] = (i & 1 ? right : left) * Math.sin((2 * Math.PI * hz * (startFrame + (i >> 1))) / 48_000);
    }
  },
});

/** What a tuner would deliver. `options` has `rateHz`, `level` and `fromSeconds`, and anything that a channel takes. */
export function record(transmitter, seconds: number, options = {}): Int16Array {
  const { rateHz = transmitter.rateHz, level = 4000, fromSeconds = 0, seed = 1, ...channel } = options;
  let iq = new Float32Array(2 * Math.round(seconds * transmitter.rateHz));
  transmitter.render(Math.round(fromSeconds * transmitter.rateHz), iq);
  const occupiedHz = transmitter.bandwidthHz;
  if (rateHz !== transmitter.rateHz) iq = new FloatResampler(transmitter.rateHz, rateHz, occupiedHz).process(iq);
  iq = new Channel(channel, { rateHz, occupiedHz, seed }).process(iq);
  const samples = new Int16Array(iq.length);
  for (let i = 0; i < iq.length; i++) samples[i] = Math.max(-32768, Math.min(32767, Math.round(level * iq[i])));
  return samples;
}

/** A bearer, and all that it has said. Events carry their time as `t`. */
export class Listener {
  events = [];
  seconds = 0;
  readonly bearer;
  private pieces: Int16Array[] = [];

  constructor(
    system: 'fm' | 'am',
    private readonly rateHz: number,
    settings = {},
  ) {
    this.bearer = { fm, am }[system].create(rateHz, (event) => {
      if (event.type === 'pcm') this.pieces.push(event.pcm.samples.slice());
      this.events.push({ ...(event.type === 'pcm' ? { type: 'pcm' } : structuredClone(event)), t: this.seconds });
    });
    this.bearer.configure(settings);
  }

  tune(offsetHz = 0): this {
    this.bearer.mark({ kind: 'tuned', offsetHz });
    [this.events, this.pieces, this.seconds] = [[], [], 0];
    return this;
  }

  hear(iq: Int16Array, pieceFrames = Math.round(this.rateHz / 200)): this {
    for (let at = 0; at < iq.length; at += 2 * pieceFrames) {
      const piece = iq.subarray(at, at + 2 * pieceFrames);
      this.seconds += piece.length / 2 / this.rateHz;
      this.bearer.process(piece);
    }
    return this;
  }

  all = (type: string) => this.events.filter((event) => event.type === type);
  last = (type: string) => this.all(type).at(-1);

  get lockedAt(): number | undefined {
    return this.all('sync').find(({ state }) => state === 'locked')?.t;
  }

  get service() {
    return this.last('services')?.services[0];
  }

  /** One channel of the sound. */
  sound(channel = 0, channels = 1): Int16Array {
    const whole = new Int16Array(Buffer.concat(this.pieces.map((piece) => Buffer.from(piece.buffer))).buffer);
    return whole.filter((_, i) => i % channels === channel);
  }
}

/** The amplitude of a tone in the last half of `sound`, its delay behind a sine, and how far above the rest it is. */
export function toneIn(sound: ArrayLike<number>, hz: number, rateHz: number) {
  const length = Math.floor(sound.length / 2 / (rateHz / 100)) * (rateHz / 100);
  let [sin, cos, power] = [0, 0, 0];
  for (let i = sound.length - length; i < sound.length; i++) {
    sin += (2 * sound[i] * Math.sin((2 * Math.PI * hz * i) / rateHz)) / length;
    cos += (2 * sound[i] * Math.cos((2 * Math.PI * hz * i) / rateHz)) / length;
    power += sound[i] ** 2 / length;
  }
  const amplitude = Math.hypot(sin, cos);
  const sinadDb = 10 * Math.log10(amplitude ** 2 / 2 / (power - amplitude ** 2 / 2));
  return { amplitude, sinadDb, delayMs: (-1000 * Math.atan2(cos, sin)) / (2 * Math.PI * hz) };
}

export const decibels = (ratio: number) => 20 * Math.log10(ratio);

/** No signal, for a channel to add noise and carriers to. */
export const SILENT = { rateHz: 12_000, bandwidthHz: 9000, render: (_, iq: Float32Array) => iq.fill(0) };

export const mixed = (a: Int16Array, b: Int16Array) => a.map((value, i) => value + (b[i] ?? 0));
