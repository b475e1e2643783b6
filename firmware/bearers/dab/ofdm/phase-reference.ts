/** The phase reference symbol (EN 300 401 §14.3.2). */
import type { Mode, ModeName } from './modes.js';

/** Table 48: h(i, j), which repeats after j = 15. */
const H = ['0200001120002211', '0323013021232330', '0002021322022013', '0121033223212132'];

/** Tables 44 to 47: i and n for each block of 32 carriers, from the lowest up. */
const BLOCKS: Record<ModeName, { i: string; n: string }> = {
  I: {
    i: '012301230123012301230123' + '032103210321032103210321',
    n: '120132232123123322211312' + '311122102233021333303011',
  },
  II: { i: '012301' + '210321', n: '232212' + '022103' },
  III: { i: '012' + '321', n: '230' + '222' },
  IV: { i: '012301230123' + '032103210321', n: '011222033132' + '010201222130' },
};

/** The phase of a carrier, which is not the centre one, in quarter turns. */
export function referencePhase({ name, carriers }: Mode, carrier: number): number {
  const index = carrier + carriers / 2 - Number(carrier > 0);
  const { i, n } = BLOCKS[name];
  return (Number(H[Number(i[index >> 5])][index & 15]) + Number(n[index >> 5])) & 3;
}
