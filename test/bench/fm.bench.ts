/** FM beside GNU Radio's stereo decoder, which is used if `/usr/bin/python3` (or `--peer python=PROGRAM`) has it. */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { fmStation, record } from '../support/analogue.js';
import { MAIN } from '../support/skywave.js';
import { measureCommand, type Section } from './section.js';

const RATE_HZ = 1_024_000;
const PIECE_SECONDS = 4;
/** Start-up is taken out by timing two lengths. */
const SECONDS = { short: 8, long: 128 };
const RDS = { id: 'C201', label: 'BENCH', texts: ['A benchmark'], alternatives: ['98.8', '101.1'] };

/** It reads the same file, but is spared RDS and the step from 32 to 48 kHz. */
const FLOWGRAPH = `
import sys
from gnuradio import analog, blocks, filter, gr
top = gr.top_block()
source = blocks.file_source(gr.sizeof_char, sys.argv[1])
pairs = blocks.stream_to_vector(gr.sizeof_float, 2)
channel = filter.fir_filter_ccf(4, filter.firdes.low_pass(1, ${RATE_HZ}, 110e3, 36e3))
decoder = analog.wfm_rcv_pll(${RATE_HZ / 4}, 8, 50e-6)
top.connect(source, blocks.uchar_to_float(), pairs, blocks.add_const_cc(-127.5 - 127.5j), channel, decoder)
for side in (0, 1):
    top.connect((decoder, side), blocks.null_sink(gr.sizeof_float))
top.run()
`;

/** CPU seconds for each second of signal, from the best of three runs of each length. */
function steadyCost(commandFor: (seconds: number) => string[]) {
  const best = (seconds: number) =>
    [1, 2, 3].map(() => measureCommand(commandFor(seconds))).sort((a, b) => a.cpuSeconds - b.cpuSeconds)[0];
  const [short, long] = [best(SECONDS.short), best(SECONDS.long)];
  if (long.status !== 0) return undefined;
  return { cpu: (long.cpuSeconds - short.cpuSeconds) / (SECONDS.long - SECONDS.short), peakMiB: long.peakMiB };
}

export default {
  title: 'FM stereo from 1.024 MS/s, steady state',
  async run({ peers, scratch }) {
    const iq = record(fmStation({ rds: RDS }), PIECE_SECONDS, { rateHz: RATE_HZ, snrDb: 35, level: 16_000 });
    const bytes = new Uint8Array(iq.map((sample) => (sample >> 8) + 128));
    const fileOf = (seconds: number) => join(scratch, `${seconds}.cu8`);
    for (const seconds of Object.values(SECONDS)) {
      for (let done = 0; done < seconds; done += PIECE_SECONDS) appendFileSync(fileOf(seconds), bytes);
    }

    const decode = [process.execPath, MAIN, 'decode', '--bearer', 'fm', '--rate', String(RATE_HZ), '--json'];
    const ours = steadyCost((seconds) => [...decode, fileOf(seconds)])!;
    const theirs = steadyCost((seconds) => [peers.python ?? '/usr/bin/python3', '-c', FLOWGRAPH, fileOf(seconds)]);
    const row = (receiver: string, { cpu, peakMiB }) => ({
      receiver,
      'CPU s per s': cpu.toFixed(4),
      'of GNU Radio': theirs ? (cpu / theirs.cpu).toFixed(2) : 'it is not installed',
      'peak MiB': Math.round(peakMiB),
    });
    return [row('skywave decode, with RDS', ours), ...(theirs ? [row('GNU Radio wfm_rcv_pll', theirs)] : [])];
  },
} satisfies Section;
