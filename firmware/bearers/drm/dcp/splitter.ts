import { concatenate } from '../../../data/fields.js';

/** What a parser did with the bytes before it: used some, or found that it needs so many to go on. */
export type Step = { used: number } | { needs: number };

/** Holds the pieces of a byte stream until its parser has enough of them. */
export class Splitter {
  private pieces: Uint8Array[] = [];
  private heldBytes = 0;
  private neededBytes = 0;

  /** The parser may keep what it is given. */
  constructor(private readonly parse: (bytes: Uint8Array) => Step) {}

  push(bytes: Uint8Array): void {
    this.pieces.push(new Uint8Array(bytes));
    this.heldBytes += bytes.length;
    if (this.heldBytes >= this.neededBytes) this.drain(false);
  }

  /** What is still incomplete was cut short, so the parser is offered what lies within it. */
  flush(): void {
    this.drain(true);
  }

  private drain(ended: boolean): void {
    let rest = concatenate(this.pieces);
    this.neededBytes = 0;
    while (rest.length > 0 && this.neededBytes === 0) {
      const step = this.parse(rest);
      if ('used' in step) rest = rest.subarray(step.used);
      else if (ended) rest = rest.subarray(1);
      else this.neededBytes = step.needs;
    }
    this.pieces = [rest];
    this.heldBytes = rest.length;
  }
}
