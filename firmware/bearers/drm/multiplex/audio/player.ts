import { isDeepStrictEqual } from 'node:util';
import { concatenate } from '../../../../data/fields.js';
import type { Emit } from '../../../bearer.js';
import type { AudioEntity } from '../sdc.js';
import { TEXT_BYTES } from '../text.js';
import { createCoding, type Coding } from './coding.js';
import type { AudioFrame, LogicalFrame } from './deframer.js';

function withoutText({ bytes, partABytes }: LogicalFrame): LogicalFrame {
  return { bytes: bytes.subarray(0, -TEXT_BYTES), partABytes };
}

/** Part A of both comes before part B of both. */
function join(first: LogicalFrame, second: LogicalFrame): LogicalFrame {
  const partsA = [first, second].map(({ bytes, partABytes }) => bytes.subarray(0, partABytes));
  const partsB = [first, second].map(({ bytes, partABytes }) => bytes.subarray(partABytes));
  return { bytes: concatenate([...partsA, ...partsB]), partABytes: first.partABytes + second.partABytes };
}

/** Turns the logical frames of one service into `audio` events. It outlives reconfigurations, so none makes a gap. */
export class Player {
  /** Whether the latest super frame lost no audio frame. */
  intact = false;
  private config?: Uint8Array;
  private coding?: Coding;
  /** In mode E, a super frame takes an even logical frame and the odd one after it (§5.2). */
  private firstHalf?: LogicalFrame;
  /** The timeline begins with the first frame that may be good. */
  private started = false;

  constructor(
    private readonly emit: Emit,
    private readonly modeE: boolean,
  ) {}

  /** Without an entity, the frame's time passes in the format of before. */
  push(index: number, entity?: AudioEntity, frame?: LogicalFrame): void {
    if (entity && !isDeepStrictEqual(entity.config, this.config)) this.changeCoding(entity);
    let superFrame = entity?.text ? frame && withoutText(frame) : frame;
    if (this.modeE) {
      const { firstHalf } = this;
      this.firstHalf = index % 2 === 0 ? superFrame : undefined;
      if (index % 2 === 0) return;
      superFrame = firstHalf && superFrame && join(firstHalf, superFrame);
    }
    const frames = this.coding?.deframer.push(superFrame);
    this.intact = superFrame !== undefined && frames !== undefined && frames.every(Boolean);
    this.deliver(frames);
  }

  private changeCoding(entity: AudioEntity): void {
    this.deliver(this.coding?.deframer.finish?.());
    this.config = entity.config;
    this.coding = createCoding(entity, this.modeE);
  }

  private deliver(frames: AudioFrame[] = []): void {
    for (const bytes of frames) {
      this.started ||= bytes !== undefined;
      if (this.started && this.coding) this.emit({ type: 'audio', format: this.coding.format, bytes });
    }
  }
}
