import { readdirSync, readFileSync } from 'node:fs';
import binaryen from 'assemblyscript/binaryen';
import t from 'tap';

const dist = new URL('../', import.meta.url);
const kernels = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.wasm'));

/** Every float instruction, value and conversion has one of these types in its name. */
const FLOAT = /(?<![a-z$])f(16|32|64)/;

function disassemble(binary: Uint8Array): string {
  const module = binaryen.readBinary(binary);
  const text = module.emitText();
  module.dispose();
  return text;
}

t.test('the check notices scalar and vector floats', async (t) => {
  for (const body of [
    '(i32.trunc_f64_s (f64.const 1))',
    '(i32x4.extract_lane 0 (f32x4.abs (v128.const i32x4 0 0 0 0)))',
  ]) {
    t.match(disassemble(binaryen.parseText(`(module (func (result i32) ${body}))`).emitBinary()), FLOAT);
  }
});

t.ok(kernels.includes('firmware/dsp/kernels/fft.wasm'), 'the kernels were found');

for (const name of kernels) {
  const text = disassemble(readFileSync(new URL(name, dist)));
  t.notMatch(text, FLOAT, `${name} holds no float instruction`);
  t.notMatch(text, /\(data |\(global \S+ \(mut /, `${name} has no state of its own, so instances can share an arena`);
}
