import t from 'tap';
import { Arena } from '../../../firmware/dsp/arena.js';
import { Fft } from '../../../firmware/dsp/fft.js';
import { toQ15 } from '../../../firmware/dsp/planes.js';
import { fidelityDb, fillRandom, q15mul, q15product } from '../../support/fixed-point.js';

function plainFft(inputRe: Int16Array, inputIm: Int16Array) {
  const size = inputRe.length;
  let [re, im] = [[...inputRe], [...inputIm]];
  const peak = () => Math.max(...re.map(Math.abs), ...im.map(Math.abs));
  let exponent = 0;
  for (; peak() > 0 && 2 * peak() <= 11580; exponent--) [re, im] = [re, im].map((plane) => plane.map((x) => 2 * x));
  for (let run = 1; run < size; run *= 2) {
    const shift = Number(peak() > 11580) + Number(peak() > 23160);
    const [a, b] = [re, im].map((plane) => plane.map((x) => (shift ? q15mul(x, 32768 >> shift) : x)));
    for (let i = 0, j = size / 2; j < size; i++, j++) {
      const angle = (2 * Math.PI * (i - (i % run))) / size;
      const to = 2 * i - (i % run);
      [re[to], im[to]] = [a[i] + a[j], b[i] + b[j]];
      [re[to + run], im[to + run]] = q15product(
        a[i] - a[j],
        b[i] - b[j],
        toQ15(Math.cos(angle)),
        toQ15(-Math.sin(angle)),
      );
    }
    exponent += shift;
  }
  return { re, im, exponent };
}

function exactDft({ re, im, size }: Fft, sign: number): number[] {
  const result = new Array(2 * size).fill(0);
  for (let k = 0; k < size; k++) {
    for (let n = 0; n < size; n++) {
      const angle = (sign * 2 * Math.PI * k * n) / size;
      result[k] += re[n] * Math.cos(angle) - im[n] * Math.sin(angle);
      result[size + k] += re[n] * Math.sin(angle) + im[n] * Math.cos(angle);
    }
  }
  return result;
}

const arena = new Arena();

for (const size of [16, 32, 512, 1024]) {
  for (const level of [3, 32768]) {
    t.test(`${size} points at level ${level}`, async (t) => {
      const fft = new Fft(arena, size);
      for (const sign of [-1, 1]) {
        fillRandom(fft.re, size, level);
        fillRandom(fft.im, size + 1, level);
        const [plain, exact] = [plainFft(fft.re, fft.im), exactDft(fft, sign)];
        const exponent = sign < 0 ? fft.forward() : fft.inverse();
        if (sign < 0) t.same({ re: [...fft.re], im: [...fft.im], exponent }, plain, 'equals the plain reference');
        const found = [...fft.re, ...fft.im].map((x) => x * 2 ** exponent);
        t.ok(fidelityDb(found, exact) > 60, 'is within -60 dB of the exact transform');
      }
    });
  }
}

t.test('a full-scale constant does not overflow', async (t) => {
  const fft = new Fft(arena, 256);
  fft.re.fill(-32768);
  fft.im.fill(-32768);
  const exponent = fft.forward();
  t.equal(fft.re[0] * 2 ** exponent, -32768 * 256);
});

t.throws(() => new Fft(arena, 288), /power of two/);
