/** Puts DRM signals through a channel and into the receiver, and counts the logical frames that come out unharmed. */
import drm from '../../firmware/bearers/drm/receiver.js';
import { Arena } from '../../firmware/dsp/arena.js';
import { IqBalance } from '../../firmware/dsp/iq-balance.js';
import { Channel } from '../../firmware/sim/channel/channel.js';
import { drmSchema } from '../../firmware/sim/drm/description.js';
import { DrmTransmitter } from '../../firmware/sim/drm/transmitter.js';
import { readRecording } from './recordings.js';
import { readSignal, signalPath } from './signals.js';

export interface Signal {
  iq: Float32Array;
  rateHz: number;
  occupiedHz: number;
  bandwidthHz?: number;
  /** The logical frames of the first stream in hex, in order, from the first that starts within the signal. */
  frames: string[];
  /** How many frames' worth of time it lasts. */
  frameCount: number;
}

const PIECE_SECONDS = 0.04;
export const hexOf = (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

/** One service of random bytes, unless the description has its own. */
export function transmit(description, seconds: number, { rateHz = undefined, startSeconds = 0 } = {}) {
  const service = [{ id: 'A10001', label: 'Test', payloadSeed: 1 }];
  const transmitter = new DrmTransmitter(drmSchema.parse({ service, ...description }), { rateHz });
  const iq = new Float32Array(2 * Math.round(seconds * transmitter.rateHz));
  transmitter.render(Math.round(startSeconds * transmitter.rateHz), iq);
  const frameSeconds = description.mode === 'E' ? 0.1 : 0.4;
  const frameCount = Math.round(seconds / frameSeconds);
  const first = Math.ceil(startSeconds / frameSeconds - 1e-9);
  const sent = Array.from({ length: frameCount }, (_, i) => transmitter.multiplexer.logicalFrames(first + i));
  const streams = [0, 1].map((stream) => sent.map((frames) => hexOf(frames[stream] ?? new Uint8Array(0))));
  const { occupiedHz, bandwidthHz } = transmitter;
  return {
    iq,
    rateHz: transmitter.rateHz,
    occupiedHz,
    bandwidthHz,
    frameCount,
    frames: streams[0],
    streams,
  };
}

/** A recording at unit power. Its frames are those that Dream found. */
export function recorded(name: string, occupiedHz: number): Signal {
  const { iq, rateHz } = readRecording(signalPath(`drm/${name}`));
  const amplitude = Math.sqrt(iq.reduce((sum, sample) => sum + sample * sample, 0) / (iq.length / 2));
  const frames = framesIn(readSignal(`drm/${name.replace(/\.\w+$/, '')}.bits.txt.gz`).toString());
  const frameCount = Math.round(iq.length / 2 / rateHz / 0.4);
  return { iq: Float32Array.from(iq, (sample) => sample / amplitude), rateHz, occupiedHz, frames, frameCount };
}

/** Those of the first stream, in lines of the form `STR0 time hex`. */
export const framesIn = (dump: string) => [...dump.matchAll(/^STR0 \S+ (\w+)/gm)].map(([, hex]) => hex);

/** Sixteen-bit samples, in which the signal alone has the given amplitude. */
export function impair(signal: Signal, channel = {}, { seed = 1, amplitude = 1500 } = {}): Int16Array {
  const iq = new Channel(channel, { ...signal, seed }).process(signal.iq.slice());
  const samples = new Int16Array(iq.length);
  for (let i = 0; i < iq.length; i++) samples[i] = Math.max(-32768, Math.min(32767, Math.round(amplitude * iq[i])));
  return samples;
}

/** A receiver behind the I/Q balance, as in the pipeline. Events gain `t`, and frames `hex`. */
export class Listener {
  readonly events = [];
  readonly bearer;
  private readonly balance: IqBalance;
  private frames = 0;

  constructor(
    readonly rateHz: number,
    onEvent = (event) => void event,
  ) {
    this.balance = new IqBalance(new Arena(), Math.ceil(PIECE_SECONDS * rateHz));
    this.bearer = drm.create(rateHz, (event) => {
      if (event.type !== 'soft')
        this.events.push({ ...event, t: this.seconds, hex: event.type === 'frame' ? hexOf(event.bytes) : undefined });
      onEvent(event);
    });
  }

  get seconds(): number {
    return this.frames / this.rateHz;
  }

  hear(iq: Int16Array): this {
    const piece = 2 * Math.floor(PIECE_SECONDS * this.rateHz);
    for (let at = 0; at < iq.length; at += piece) {
      const part = iq.subarray(at, at + piece);
      this.frames += part.length / 2;
      this.bearer.process(this.balance.process(part, this.rateHz));
    }
    return this;
  }

  of(type: string) {
    return this.events.filter((event) => event.type === type);
  }

  get hexFrames(): string[] {
    return this.of('frame').map(({ hex }) => hex);
  }
}

export function receive(iq: Int16Array, rateHz: number, settings = {}): Listener {
  const listener = new Listener(rateHz);
  listener.bearer.configure(settings);
  listener.hear(iq).bearer.flush();
  return listener;
}

/** How many of the frames that were sent are among those found. */
export function exactFrames({ frames }: Pick<Signal, 'frames'>, found: string[]): number {
  const heard = new Set(found);
  return frames.filter((frame) => heard.has(frame)).length;
}
