/** The xHE-AAC audio super frame (ES 201 980 §5.3.1): a slice of a run of frames, and a directory of their borders. */
import { concatenate } from '../../../../data/fields.js';
import { CRC16, CRC8 } from '../../../../fec/crc.js';
import type { AudioFrame, Deframer, LogicalFrame } from './deframer.js';

const HEADER_BYTES = 2;
const ENTRY_BYTES = 2;
const CRC_BYTES = 2;
const RESERVOIR_STEP_BITS = 384;
/** The bit reservoir of a stereo stream, which no frame can exceed. */
const LONGEST_FRAME_BYTES = (2 * 6144) / 8 + CRC_BYTES;
/** How many measurements the frame clock averages. */
const CLOCK_MEMORY = 16;

interface SuperFrame {
  payload: Uint8Array;
  /** Where frames start in the payload; -2 and -1 lie in the payload before. */
  borders: number[];
  /** Absent if the header is damaged. */
  reservoirLevel?: number;
}

/** The count of borders is in the header and again in each entry of the directory, so either can stand in. */
function readSuperFrame(bytes: Uint8Array): SuperFrame | undefined {
  const headerHolds = CRC8.holds(bytes.subarray(0, HEADER_BYTES));
  const count = headerHolds ? bytes[0] >> 4 : bytes[bytes.length - 1] & 15;
  const directoryStart = bytes.length - ENTRY_BYTES * count;
  if (directoryStart <= HEADER_BYTES) return undefined;

  const entries = Array.from({ length: count }, (_, index) => {
    const at = bytes.length - ENTRY_BYTES * (index + 1);
    return (bytes[at] << 8) | bytes[at + 1];
  });
  const agreeing = entries.filter((entry) => (entry & 15) === count).length;
  if (headerHolds ? 2 * agreeing < count : agreeing < Math.max(2, count)) return undefined;
  return {
    payload: bytes.subarray(HEADER_BYTES, directoryStart),
    borders: entries.map((entry) => (entry >> 4 >= 0xffe ? (entry >> 4) - 0x1000 : entry >> 4)),
    reservoirLevel: headerHolds ? bytes[0] & 15 : undefined,
  };
}

/**
 * Frames are not numbered, and their count varies from one super frame to the next. But the end of a frame, plus what
 * is then left in the bit reservoir, advances by exactly one mean frame each time (§5.3.1.3). So it is a clock, which
 * tells how many frames a loss has taken.
 */
class FrameClock {
  /** In frames: the start of the present super frame, and the latest level of the reservoir. */
  private now = 0;
  private reservoir = 0;
  /** What turns a reading into the number of a frame. */
  private offset = 0;
  private measurements = 0;

  constructor(
    private readonly framesPerSuperFrame: number,
    private readonly channels: number,
  ) {}

  /** A cautious count of the frames that would have been complete before the present super frame. */
  get due(): number {
    return Math.floor(this.now + this.reservoir + this.offset) - 1;
  }

  advance(): void {
    this.now += this.framesPerSuperFrame;
  }

  /** The number of the first frame that starts in a super frame. */
  numberOf(superFrame: SuperFrame): number {
    return Math.round(this.read(superFrame) + this.offset);
  }

  calibrate(superFrame: SuperFrame, number: number): void {
    this.measurements = Math.min(this.measurements + 1, CLOCK_MEMORY);
    this.offset += (number - this.read(superFrame) - this.offset) / this.measurements;
  }

  private read({ payload, borders, reservoirLevel }: SuperFrame): number {
    const framesPerByte = this.framesPerSuperFrame / payload.length;
    if (reservoirLevel !== undefined) {
      this.reservoir = ((reservoirLevel * RESERVOIR_STEP_BITS * this.channels) / 8) * framesPerByte;
    }
    return this.now + Math.min(borders.at(1) ?? Infinity, payload.length) * framesPerByte + this.reservoir;
  }
}

export class XheAacDeframer implements Deframer {
  private readonly clock: FrameClock;
  /** The start of a frame whose end has not come; absent after a loss. */
  private pending?: Uint8Array;
  private delivered = 0;
  /** Whether the decoder has had the frame before, on which a frame may depend. */
  private continuous = false;

  constructor(framesPerSuperFrame: number, channels: number) {
    this.clock = new FrameClock(framesPerSuperFrame, channels);
  }

  push(received?: LogicalFrame): AudioFrame[] {
    const superFrame = received && readSuperFrame(received.bytes);
    const frames = superFrame?.borders.length ? this.cut(superFrame) : [];
    if (!superFrame?.borders.length) this.extend(superFrame?.payload);
    this.clock.advance();
    return this.pending ? frames : this.loseUpTo(this.clock.due);
  }

  /** An encoder ends its last frame with the last super frame before a reconfiguration. */
  finish(): AudioFrame[] {
    return this.pending && CRC16.holds(this.pending) ? [this.check(this.pending)] : [];
  }

  private extend(payload?: Uint8Array): void {
    const { pending } = this;
    const fits = pending && payload && pending.length <= LONGEST_FRAME_BYTES;
    this.pending = fits ? concatenate([pending, payload]) : undefined;
  }

  private cut(superFrame: SuperFrame): AudioFrame[] {
    const carried = this.pending ?? new Uint8Array();
    const run = concatenate([carried, superFrame.payload]);
    const starts = superFrame.borders.map((border) => Math.max(0, carried.length + border));
    const inStep = this.pending !== undefined || this.delivered === 0;
    const before = this.pending
      ? [this.check(run.subarray(0, starts[0]))]
      : this.loseUpTo(inStep ? 0 : this.clock.numberOf(superFrame));

    const firstNumber = this.delivered;
    const within = starts.slice(1).map((end, index) => this.check(run.subarray(starts[index], end)));
    if (inStep && within[0]) this.clock.calibrate(superFrame, firstNumber);
    this.pending = run.subarray(starts.at(-1));
    return [...before, ...within];
  }

  /** After a loss, decoding can start only at a frame whose first bit, the independency flag, is set. */
  private check(frame: Uint8Array): AudioFrame {
    this.delivered++;
    this.continuous = frame.length > CRC_BYTES && CRC16.holds(frame) && (this.continuous || frame[0] >= 0x80);
    return this.continuous ? frame.subarray(0, -CRC_BYTES) : undefined;
  }

  private loseUpTo(number: number): AudioFrame[] {
    const lost = Math.max(0, number - this.delivered);
    this.delivered += lost;
    this.continuous = false;
    return Array.from({ length: lost });
  }
}
