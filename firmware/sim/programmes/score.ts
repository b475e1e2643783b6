/** Composes endless music, any bar of which can be had without the bars before it. */
import { Random } from '../random.js';
import { modulo, seedFrom } from '../timeline.js';

export interface Note {
  voice: 'bass' | 'keys' | 'lead' | 'shaker';
  /** Steps of the major scale above the key note. */
  degree: number;
  /** From the start of the bar. */
  beat: number;
  strength: number;
}

export const BEATS_PER_BAR = 4;
const BARS_PER_PHRASE = 4;

/** The root of each bar's triad. */
const PROGRESSIONS = [
  [0, 4, 5, 3],
  [0, 5, 3, 4],
  [5, 3, 0, 4],
  [0, 3, 1, 4],
  [3, 4, 2, 5],
  [0, 2, 3, 4],
  [5, 1, 4, 0],
  [3, 0, 4, 0],
];

/** In eighths: which note of the chord sounds. */
const ARPEGGIOS = ['0.1.2.1.', '012.1.2.', '0.21.2.1', '02.1.12.', '0.12.21.'];
const RHYTHMS = ['x.x.xx.x', 'x..xx.x.', 'xx.x.xx.', '.xx.x.x.', 'x.xx..x.', 'x..x..x.', 'x.x.x.xx'];
const CADENCES = ['x.x.x...', 'x..x....', 'xx.x....'];
/** The melody keeps to the pentatonic scale, which suits every chord of the key. */
const MELODY_DEGREES = [4, 5, 7, 8, 9, 11, 12, 14];

const pick = <Item>(random: Random, items: Item[]): Item => items[random.integer(items.length)];
const eighthsOf = (pattern: string): number[] => [...pattern].flatMap((sign, eighth) => (sign === '.' ? [] : [eighth]));

export function composeBar(seed: number, bar: number): Note[] {
  const phrase = new Random(seedFrom(seed, 1, Math.floor(bar / BARS_PER_PHRASE)));
  const random = new Random(seedFrom(seed, 2, bar));
  const place = modulo(bar, BARS_PER_PHRASE);
  const root = pick(phrase, PROGRESSIONS)[place];
  const chord = [0, 2, 4].map((step) => (root + step) % 7).sort();
  const arpeggio = pick(phrase, ARPEGGIOS);
  // A phrase states a rhythm, answers it, states it again and comes to rest.
  const [call, answer] = [pick(phrase, RHYTHMS), pick(phrase, RHYTHMS)];
  const rhythm = [call, answer, call, pick(phrase, CADENCES)][place];

  // Uneven timing sounds played, and gives every note a phase of its own, so that like bars do not correlate.
  const note = (voice: Note['voice'], degree: number, eighth: number, strength = 1): Note => ({
    voice,
    degree,
    beat: eighth / 2 + random.uniform(0, 0.03),
    strength: strength * random.uniform(0.8, 1),
  });
  const melody = composeMelody(random, chord, eighthsOf(rhythm), 2 + phrase.integer(4));
  return [
    note('bass', root, 0),
    note('bass', pick(random, [root, (root + 4) % 7]), pick(random, [4, 4, 5]), 0.8),
    note('keys', chord[2], 0, 0.7),
    ...eighthsOf(arpeggio).map((eighth) => note('keys', chord[Number(arpeggio[eighth])], eighth)),
    ...eighthsOf(rhythm).map((eighth, i) => note('lead', melody[i], eighth)),
    ...eighthsOf('xxxxxxxx').map((eighth) => note('shaker', random.integer(8), eighth, eighth % 4 === 2 ? 1 : 0.45)),
  ];
}

/** Moves by small steps, and lands on a note of the chord on strong beats and at its end. */
function composeMelody(random: Random, chord: number[], eighths: number[], start: number): number[] {
  let place = start;
  return eighths.map((eighth) => {
    const strong = eighth % 4 === 0 || eighth === eighths.at(-1);
    const target = place + pick(random, [-1.8, -1.1, -0.9, 0.9, 1.1, 1.8]);
    const allowed = [...MELODY_DEGREES.keys()].filter((i) => !strong || chord.includes(MELODY_DEGREES[i] % 7));
    place = allowed.reduce((best, i) => (Math.abs(i - target) < Math.abs(best - target) ? i : best));
    return MELODY_DEGREES[place];
  });
}
