/** HD Radio stations on the air, and what the bearer makes of them. */
import receiver from '../../firmware/bearers/hd/receiver.js';
import { detach } from '../../firmware/cli/pipeline/sound-stage.js';
import { Channel } from '../../firmware/sim/channel/channel.js';
import { hdSchema } from '../../firmware/sim/hd/description.js';
import { createHdTransmitter } from '../../firmware/sim/hd/transmitter.js';
import { atRate } from '../../firmware/sim/resampler.js';

export const START_UTC_MS = Date.UTC(2026, 5, 1, 12);
const PIECE_SECONDS = 0.02;

export const programme = (more = {}) => ({ programme: { toneHz: 1000 }, kbps: 16, stereo: false, ...more });

export function station(description = {}, modeNumber?: number) {
  const parsed = hdSchema.parse({ callSign: 'WSKY', facility: 4711, programmes: [programme()], ...description });
  return createHdTransmitter(parsed, { startUtcMs: START_UTC_MS }, modeNumber);
}

/** Some seconds of a transmitter, as interleaved floats. */
export function render(transmitter, seconds: number, { fromSeconds = 0, rateHz = transmitter.rateHz } = {}) {
  const source = atRate(transmitter, rateHz);
  const iq = new Float32Array(2 * Math.round(seconds * rateHz));
  for (let at = 0; at < iq.length; at += 1 << 16)
    source.render(Math.round(fromSeconds * rateHz) + at / 2, iq.subarray(at, at + (1 << 16)));
  return { iq, rateHz, bandwidthHz: transmitter.bandwidthHz };
}

/** That signal through a channel, in 16 bits. */
export function impair({ iq, rateHz, bandwidthHz }, faults = {}, { level = 4000, seed = 1 } = {}): Int16Array {
  const channel = new Channel(faults, { rateHz, occupiedHz: bandwidthHz, bandwidthHz, seed });
  const samples = new Int16Array(Math.ceil(1.01 * iq.length));
  let length = 0;
  for (let at = 0; at < iq.length; at += 1 << 16) {
    const piece = channel.process(iq.slice(at, at + (1 << 16)));
    for (let i = 0; i < piece.length; i++)
      samples[length++] = Math.max(-32767, Math.min(32767, Math.round(level * piece[i])));
  }
  return samples.subarray(0, length);
}

/** A bearer that keeps its events, each with the time `t`. */
export function listener(rateHz: number, settings = {}) {
  const events = [];
  let frames = 0;
  const bearer = receiver.create(rateHz, (event) => events.push({ ...detach(event), t: frames / rateHz }));
  bearer.configure(settings);
  const all = (type: string) => events.filter((event) => event.type === type);
  return {
    bearer,
    events,
    all,
    last: (type: string) => all(type).at(-1),
    /** The audio packets, counted. */
    audio: () => ({
      good: all('audio').filter(({ bytes }) => bytes).length,
      bad: all('audio').filter(({ bytes }) => !bytes).length,
    }),
    hear(samples: Int16Array) {
      const step = 2 * Math.round(PIECE_SECONDS * rateHz);
      for (let at = 0; at < samples.length; at += step) {
        const piece = samples.subarray(at, at + step);
        frames += piece.length / 2;
        bearer.process(piece);
      }
      return this;
    },
  };
}

/** The packets in a file that nrsc5 has written with `--dump-hdc`, each behind an ADTS header. */
export function dumpedPackets(dump: Buffer): Buffer[] {
  const packets = [];
  for (let at = 0, length = 0; at + 7 <= dump.length; at += length) {
    length = (dump.readUInt32BE(at + 2) >> 5) & 0x1fff;
    packets.push(dump.subarray(at + 7, at + length));
  }
  return packets;
}
