import { CRC16 } from '../../../fec/crc.js';
import type { AudioFrame, AudioStream, PadField } from './audio-stream.js';
import {
  type AudioParameters,
  fireCode,
  forEachWord,
  FRAMES_PER_SUPER_FRAME,
  OUTER_CODE,
  readAudioParameters,
  splitUnits,
  WORD_BYTES,
  WORD_DATA_BYTES,
} from './super-frame.js';

const DATA_STREAM_ELEMENT = 4;
const CRC_BYTES = 2;

/** PAD is in a data stream element at the start of an access unit (TS 102 563 §5.4). */
function findPad(unit: Uint8Array): PadField | undefined {
  if (unit[0] >> 5 !== DATA_STREAM_ELEMENT) return undefined;
  const start = unit[1] === 255 ? 3 : 2;
  const end = start + unit[1] + (unit[1] === 255 ? unit[2] : 0);
  if (!(end - start >= 2 && end <= unit.length)) return undefined;
  return { extended: unit.subarray(start, end - 2), fixed: unit.subarray(end - 2, end) };
}

/**
 * A DAB+ sub-channel. Super frames have no sync word: the last five logical frames are tried until
 * their checks hold.
 */
export class AacStream implements AudioStream {
  private window = new Uint8Array(0);
  private corrected = new Uint8Array(0);
  /** How many of the latest logical frames were received, and how many have yet to be accounted for as audio. */
  private received = 0;
  private owed = 0;
  private state: 'hunting' | 'in step' = 'hunting';
  private known?: AudioParameters & { byte: number };

  constructor(private readonly deliver: (frame: AudioFrame) => void) {}

  push(frame?: Uint8Array): void {
    this.slide(frame);
    const isDue = ++this.owed >= FRAMES_PER_SUPER_FRAME;
    if (!isDue && this.state === 'in step') return;
    const units = this.received >= FRAMES_PER_SUPER_FRAME ? this.readUnits() : undefined;
    this.state = units ? 'in step' : 'hunting';
    if (!this.known || !(units || isDue)) return;
    this.owed = 0;
    const { format, mode } = this.known;
    for (let index = 0; index < this.known.units; index++) {
      const bytes = units?.[index];
      this.deliver({ format, mode, bytes, pad: bytes && findPad(bytes) });
    }
  }

  private slide(frame?: Uint8Array): void {
    if (!frame || (FRAMES_PER_SUPER_FRAME * frame.length) % WORD_BYTES !== 0) {
      this.received = 0;
      return;
    }
    if (this.window.length !== FRAMES_PER_SUPER_FRAME * frame.length) {
      this.window = new Uint8Array(FRAMES_PER_SUPER_FRAME * frame.length);
      this.corrected = new Uint8Array(this.window.length);
      this.received = 0;
    }
    this.window.copyWithin(0, frame.length).set(frame, this.window.length - frame.length);
    this.received++;
  }

  /** Nothing unless some unit is sound. Since each has its own CRC, even a damaged header is worth a try. */
  private readUnits(): (Uint8Array | undefined)[] | undefined {
    const { corrected } = this;
    corrected.set(this.window);
    forEachWord(corrected, (word) => OUTER_CODE.correct(word));
    const byte = corrected[2];
    const isNew = byte !== this.known?.byte && fireCode(corrected) === ((corrected[0] << 8) | corrected[1]);
    const parameters = isNew ? { ...readAudioParameters(byte), byte } : this.known;
    if (!parameters) return undefined;
    const data = corrected.subarray(0, (corrected.length / WORD_BYTES) * WORD_DATA_BYTES);
    const units = splitUnits(data, parameters.units).map((unit) =>
      unit.length > CRC_BYTES && CRC16.holds(unit) ? unit.subarray(0, -CRC_BYTES) : undefined,
    );
    if (!units.some(Boolean)) return undefined;
    this.known = parameters;
    return units;
  }
}
