/** The text message application (ES 201 980 §6.5): segments, four bytes at the end of each logical frame. */
import { Charset } from '../../../data/charsets.js';
import type { TextMessage } from '../../../data/content.js';
import { DynamicLabel, labelSegmentBytes } from '../../../data/dynamic-label.js';

export const TEXT_BYTES = 4;

export class TextStream {
  private readonly label: DynamicLabel;
  /** Absent between segments. */
  private segment?: number[];

  constructor(deliver: (message: TextMessage) => void) {
    this.label = new DynamicLabel(deliver, Charset.utf8);
  }

  /** Called for every logical frame, without one if it is lost. */
  push(frame?: Uint8Array): void {
    const piece = frame?.subarray(-TEXT_BYTES);
    if (!piece) this.segment = undefined;
    else if (piece.every((byte) => byte === 0xff)) this.segment = [];
    else if (this.segment && this.segment.push(...piece) >= labelSegmentBytes(this.segment)) {
      this.label.push(Uint8Array.from(this.segment));
      this.segment = undefined;
    }
  }
}
