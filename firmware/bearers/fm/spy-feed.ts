/** Logs of RDS Spy: a group to a line, as four words in hex with `----` for a lost one, and often a time after them. */
import type { BearerSettings, Emit, FeedModule, FeedReader } from '../bearer.js';
import { FmChannel } from './channel.js';
import { GROUP_SECONDS } from './rds/blocks.js';

const GROUP_LINE = /^\W*?((?:(?:[\dA-F]{4}|-{4})(?:\s+|$)){4})/i;
/** What follows in a line is of no use, so a file without line ends costs no memory. */
const LINE_START_CHARACTERS = 40;

class SpyReader implements FeedReader {
  private readonly channel: FmChannel;
  private unfinished = '';
  private groups = 0;

  constructor(emit: Emit) {
    this.channel = new FmChannel(emit);
  }

  get seconds(): number {
    return this.groups * GROUP_SECONDS;
  }

  configure(settings: BearerSettings): void {
    this.channel.configure(settings);
  }

  push(bytes: Uint8Array): void {
    const lines = (this.unfinished + Buffer.from(bytes).toString('latin1')).split(/[\r\n]/);
    this.unfinished = (lines.pop() ?? '').slice(0, LINE_START_CHARACTERS);
    for (const line of lines) this.readLine(line.slice(0, LINE_START_CHARACTERS));
  }

  flush(): void {
    this.readLine(this.unfinished);
    this.unfinished = '';
    this.channel.flush();
  }

  private readLine(line: string): void {
    const words = GROUP_LINE.exec(line)?.[1].trim().split(/\s+/);
    if (!words) return;
    this.groups++;
    const [a, b, c, d] = words.map((word) => (word === '----' ? undefined : { word: parseInt(word, 16), sure: true }));
    this.channel.addGroup([a, b, c, d]);
  }
}

export default { create: (emit) => new SpyReader(emit) } satisfies FeedModule;
