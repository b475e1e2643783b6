import { Random } from '../random.js';
import { recent, seedFrom } from '../timeline.js';
import type { Programme } from '../transmitter.js';
import { BASS, KEYS, LEADS, LONGEST_NOTE_SECONDS, PROGRAMME_RATE_HZ, playNote, playShaker } from './instruments.js';
import { BEATS_PER_BAR, composeBar, type Note } from './score.js';

const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11];
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Left and right. The mix lies near −20 dB of full scale, and its peaks near −5 dB. */
const MIX: Record<Note['voice'], [number, number]> = {
  bass: [0.13, 0.13],
  keys: [0.115, 0.065],
  lead: [0.11, 0.17],
  shaker: [0.045, 0.07],
};

interface PlacedNote {
  sound: Float32Array;
  startFrame: number;
  left: number;
  right: number;
}

/** Endless music without a pause. The seed sets key, tempo, lead instrument and every note. */
export class Music implements Programme {
  private readonly keyHz: number;
  private readonly barFrames: number;
  private readonly sounds = new Map<string, Float32Array>();
  private readonly notesOf = recent(16, (bar) => composeBar(this.seed, bar).map((note) => this.place(note, bar)));

  constructor(private readonly seed: number) {
    // Keys lie between the semitones, and far apart for near seeds, so that two programmes share no frequency.
    this.keyHz = 196 * 1.6 ** ((seed * GOLDEN_RATIO) % 1);
    const beatsPerMinute = new Random(seedFrom(seed)).uniform(84, 116);
    this.barFrames = (BEATS_PER_BAR * 60 * PROGRAMME_RATE_HZ) / beatsPerMinute;
  }

  read(startFrame: number, stereo: Float32Array): void {
    stereo.fill(0);
    const firstBar = Math.floor((startFrame - LONGEST_NOTE_SECONDS * PROGRAMME_RATE_HZ) / this.barFrames);
    for (let bar = firstBar; bar * this.barFrames < startFrame + stereo.length / 2; bar++) {
      for (const note of this.notesOf(bar)) mixIn(note, startFrame, stereo);
    }
  }

  private place(note: Note, bar: number): PlacedNote {
    const name = `${note.voice} ${note.degree}`;
    const sound = this.sounds.get(name) ?? this.play(note);
    this.sounds.set(name, sound);
    const [left, right] = MIX[note.voice].map((level) => level * note.strength);
    return { sound, left, right, startFrame: Math.ceil((bar + note.beat / BEATS_PER_BAR) * this.barFrames) };
  }

  private play({ voice, degree }: Note): Float32Array {
    if (voice === 'shaker') return playShaker(new Random(seedFrom(this.seed, 3, degree)));
    const pitchHz = this.keyHz * 2 ** (Math.floor(degree / 7) + MAJOR_SCALE[degree % 7] / 12);
    if (voice === 'bass') return playNote(BASS, pitchHz / 2);
    return playNote(voice === 'keys' ? KEYS : LEADS[this.seed & 3], pitchHz);
  }
}

function mixIn({ sound, startFrame, left, right }: PlacedNote, fromFrame: number, stereo: Float32Array): void {
  const offset = fromFrame - startFrame;
  const first = Math.max(0, offset) | 0;
  const end = Math.min(sound.length, offset + stereo.length / 2) | 0;
  for (let i = first, o = (2 * (first - offset)) | 0; i < end; i++, o += 2) {
    stereo[o] += left * sound[i];
    stereo[o + 1] += right * sound[i];
  }
}
