import { Channel } from '../../firmware/sim/channel/channel.js';
import { drmSchema } from '../../firmware/sim/drm/description.js';
import { DrmTransmitter } from '../../firmware/sim/drm/transmitter.js';
import { cpuSeconds, type Section } from './section.js';

const SECONDS = 60;
const JUMPS = 20;
const MUSIC = [{ id: '1', label: 'Music', programme: { music: 1 }, texts: ['Text'] }];
const RANDOM = [{ id: '1', label: 'Random', payloadSeed: 1 }];

const CASES = [
  ['mode B, 10 kHz, music', { service: MUSIC }, 3],
  ['mode B, 10 kHz, random payload', { service: RANDOM }, 5],
  [
    'mode A, 5 kHz, simulcast',
    { mode: 'A', bandwidthKhz: 5, service: MUSIC, simulcast: { programme: { music: 2 } } },
    2,
  ],
  ['mode E, random payload', { mode: 'E', service: RANDOM }, 8],
] as const;

function measure([name, description, profile]: (typeof CASES)[number]) {
  const transmitter = new DrmTransmitter(drmSchema.parse(description));
  const { rateHz, occupiedHz, bandwidthHz } = transmitter;
  const channel = new Channel({ profile, snrDb: 20 }, { rateHz, occupiedHz, bandwidthHz, seed: 1 });
  const frames = rateHz / 10;
  const iq = new Float32Array(2 * frames);
  const times = (count: number, work: (index: number) => void) =>
    1000 * cpuSeconds(() => Array.from({ length: count }, (_, index) => work(index)));
  const ms = (value: number) => Number(value.toFixed(1));
  // The first seconds are spent in the compiler.
  times(100, (block) => transmitter.render((block - 100) * frames, iq));
  return {
    signal: name,
    'ms of CPU per s': ms(times(10 * SECONDS, (block) => transmitter.render(block * frames, iq)) / SECONDS),
    'ms for a jump': ms(times(JUMPS, (jump) => transmitter.render(1000 * jump * frames, iq)) / JUMPS),
    channel: profile,
    'its ms per s': ms(times(10 * SECONDS, () => channel.process(iq.fill(Math.SQRT1_2))) / SECONDS),
  };
}

export default {
  title: 'The DRM transmitter and the channel',
  run: async () => CASES.map(measure),
} satisfies Section;
