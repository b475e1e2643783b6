/** A DAB signal from our own transmitter, and what the receiver makes of any signal. */
import { DAB_BANDWIDTH_HZ } from '../../firmware/bearers/dab/channels.js';
import receiver from '../../firmware/bearers/dab/receiver.js';
import { Channel } from '../../firmware/sim/channel/channel.js';
import { dabSchema } from '../../firmware/sim/dab/description.js';
import { createDabTransmitter } from '../../firmware/sim/dab/transmitter.js';

export const RATE_HZ = 2_048_000;
export const START_UTC_MS = Date.UTC(2025, 11, 31, 23, 59, 59);
const PIECE_FRAMES = 20_000;

export const service = (more = {}) => ({
  id: 'C221',
  label: 'First',
  programme: { toneHz: 1000 },
  kbps: 48,
  stereo: false,
  ...more,
});
export const ensemble = (more = {}) =>
  dabSchema.parse({ id: 'C1A0', label: 'Test Ensemble', services: [service()], ...more });
export const transmitter = (more = {}) => createDabTransmitter(ensemble(more), { startUtcMs: START_UTC_MS });

/** Samples with unit power become ones with an r.m.s. value of `level`. */
export function quantise(iq: Float32Array, level = 4000): Int16Array {
  const samples = new Int16Array(iq.length);
  for (let i = 0; i < iq.length; i++) samples[i] = Math.max(-32768, Math.min(32767, Math.floor(level * iq[i] + 0.5)));
  return samples;
}

/** Pieces of a signal as they leave a channel. */
export function* onAir(source, seconds: number, { from = 0, seed = 1, ...faults } = {}) {
  const channel = new Channel(faults, { rateHz: RATE_HZ, occupiedHz: DAB_BANDWIDTH_HZ, seed });
  const end = Math.round((from + seconds) * RATE_HZ);
  for (let frame = Math.round(from * RATE_HZ); frame < end; frame += PIECE_FRAMES) {
    const iq = new Float32Array(2 * Math.min(PIECE_FRAMES, end - frame));
    source.render(frame, iq);
    yield channel.process(iq);
  }
}

/** Keeps events, each with the time `t` at which it came. */
export class Recorder {
  events = [];
  seconds = 0;
  emit = (event) => {
    this.events.push({ ...event, ...(event.bytes && { bytes: Buffer.from(event.bytes) }), t: this.seconds });
  };

  of = (type: string) => this.events.filter((event) => event.type === type);
  last = (type: string) => this.events.findLast((event) => event.type === type);

  get audio() {
    const good = this.of('audio').filter(({ bytes }) => bytes);
    return { good: good.length, bad: this.of('audio').length - good.length, firstSeconds: good[0]?.t };
  }

  /** The latest entries of every list of alternatives, as lines of text. */
  get alternatives() {
    const lists = new Map(this.of('alternatives').map(({ list, entries }) => [list, entries]));
    return [...lists.values()]
      .flat()
      .map(({ service, bearer, id, frequenciesHz, relation, active }) =>
        [service, relation, ...(active ? [] : ['off']), bearer, id, ...frequenciesHz.map((hz) => hz / 1000)].join(' '),
      );
  }
}

export class Listener extends Recorder {
  bearer;

  constructor(
    settings = {},
    private rateHz = RATE_HZ,
  ) {
    super();
    this.bearer = receiver.create(rateHz, this.emit);
    this.bearer.configure(settings);
  }

  hear(pieces: Iterable<Float32Array | Int16Array>, level?: number) {
    for (const piece of pieces) {
      this.seconds += piece.length / 2 / this.rateHz;
      this.bearer.process(piece instanceof Int16Array ? piece : quantise(piece, level));
    }
    return this;
  }
}
