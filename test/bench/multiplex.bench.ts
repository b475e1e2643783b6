import { frameSeconds, readFac } from '../../firmware/bearers/drm/multiplex/fac.js';
import { Multiplex } from '../../firmware/bearers/drm/multiplex/multiplex.js';
import { readSdc } from '../../firmware/bearers/drm/multiplex/sdc.js';
import { ReedSolomon } from '../../firmware/fec/reed-solomon.js';
import { drmSchema } from '../../firmware/sim/drm/description.js';
import { DrmMultiplexer } from '../../firmware/sim/drm/multiplexer.js';
import { Random } from '../../firmware/sim/random.js';
import { cpuSeconds, type Section } from './section.js';

const SUPER_FRAMES = 300;

/** Two programmes with text, and slides and Journaline under packet FEC, of which one frame in twenty is lost. */
function multiplexRow(mode: string) {
  const service = [
    { id: '1', label: 'One', payloadSeed: 1, texts: ['First message', 'Second message'], slides: [1, 2] },
    { id: '2', label: 'Two', payloadSeed: 2, texts: ['Another'], journaline: { title: 'News', text: 'None' } },
  ];
  const source = new DrmMultiplexer(
    drmSchema.parse({ mode, service, packets: { kbps: 4, fec: { rows: 40, columns: 50 } } }),
  );
  const [period] = source.periods;
  const superFrames = Array.from({ length: SUPER_FRAMES }, (_, number) => ({
    sdc: period.sdc.block(number),
    frames: source.facBlocks(period, number).map((fac, index, all) => {
      const frame = number * all.length + index;
      return { fac, index, main: frame % 20 === 19 ? undefined : Buffer.concat(source.logicalFrames(frame)) };
    }),
  }));

  const multiplex = new Multiplex(() => undefined);
  const cpu = cpuSeconds(() => {
    for (const { sdc, frames } of superFrames) {
      multiplex.sdc(readSdc(sdc)!);
      for (const { fac, index, main } of frames) {
        multiplex.fac(readFac(fac)!);
        multiplex.frame({ configuration: multiplex.current, index, main });
      }
    }
  });
  const seconds = SUPER_FRAMES * source.framesPerSuperFrame * frameSeconds({ modeE: mode === 'E' });
  return { work: `DRM multiplex, mode ${mode}, 1 s`, 'CPU µs': Math.round((1e6 * cpu) / seconds) };
}

function reedSolomonRow(errors: number, runs: number) {
  const code = new ReedSolomon({ parityBytes: 10, firstRoot: 0 });
  const word = new Random(1).bytes(120);
  code.encode(word);
  const cpu = cpuSeconds(() => {
    for (let run = 0; run < runs; run++) {
      for (let i = 0; i < errors; i++) word[(run + 17 * i) % 120] ^= 0x5a;
      code.correct(word);
    }
  });
  return { work: `RS(120,110) word, ${errors} errors`, 'CPU µs': Number(((1e6 * cpu) / runs).toFixed(1)) };
}

export default {
  title: 'Above the channel decoder',
  run: async () => [multiplexRow('B'), multiplexRow('E'), reedSolomonRow(0, 200_000), reedSolomonRow(5, 10_000)],
} satisfies Section;
