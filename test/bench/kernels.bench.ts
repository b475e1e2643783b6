import { Arena } from '../../firmware/dsp/arena.js';
import { ChannelMeter } from '../../firmware/dsp/channel-meter.js';
import { Downconverter } from '../../firmware/dsp/downconverter.js';
import { Fft } from '../../firmware/dsp/fft.js';
import { IqBalance } from '../../firmware/dsp/iq-balance.js';
import { CODE_133_171_145 } from '../../firmware/fec/convolutional-code.js';
import { Viterbi } from '../../firmware/fec/viterbi.js';
import { fillRandom } from '../support/fixed-point.js';
import { cpuSeconds, type Section } from './section.js';

const COUNT = 2048;
const CALLS = 4000;

function row(block: string, unit: string, call: () => void) {
  const calls = () => {
    for (let i = 0; i < CALLS; i++) call();
  };
  calls();
  return { block, per: unit, ns: (1e9 * cpuSeconds(calls)) / CALLS / COUNT };
}

export default {
  title: 'the shared kernels',
  async run() {
    const arena = new Arena();
    const iq = fillRandom(new Int16Array(2 * COUNT), 1, 8000);
    const [fft, viterbi] = [new Fft(arena, COUNT), new Viterbi(arena, CODE_133_171_145, COUNT)];
    const [balance, meter] = [new IqBalance(arena, COUNT), new ChannelMeter(arena)];
    fillRandom(fft.re, 2);
    fillRandom(viterbi.soft, 3, 100);
    const downconverter = (inputRateHz: number) => {
      const block = new Downconverter(
        arena,
        { inputRateHz, outputRateHz: 12_000, passHz: 5000, maxFrames: COUNT },
        () => {},
      );
      block.mixer.shiftHz = 100;
      return () => block.process(iq);
    };
    return [
      row(`FFT of ${COUNT}`, 'point', () => fft.forward()),
      row('Viterbi, K = 7', 'bit', () => viterbi.decode(COUNT)),
      row('mix and resample 12001 Hz to 12 kHz', 'input sample', downconverter(12_001)),
      row('mix and resample 2.4 MHz to 12 kHz', 'input sample', downconverter(2.4e6)),
      row('DC and I/Q balance', 'sample', () => balance.process(iq, 48_000)),
      row('channel meter', 'sample', () => meter.process(iq)),
    ];
  },
} satisfies Section;
