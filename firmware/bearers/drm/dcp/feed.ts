/** MDI and RSCI as input: a multiplex that a content server has built, or that another receiver has demodulated. */
import { concatenate } from '../../../data/fields.js';
import type { BearerSettings, Emit, FeedModule, FeedReader } from '../../bearer.js';
import type { Tags } from './af.js';
import { CaptureReader, isCapture } from './capture.js';
import { describesFrame, readMdiFrame } from './mdi.js';
import { MdiReceiver } from './mdi-receiver.js';
import { PacketScanner } from './scanner.js';
import { Sequencer } from './sequencer.js';
import type { Splitter } from './splitter.js';

const MAGIC_BYTES = 4;

/** Takes UDP datagrams, or a file of bare packets, of DCP's file framing or of captured network traffic. */
class DcpFeed implements FeedReader {
  private readonly receiver: MdiReceiver;
  private readonly sequencer = new Sequencer((tags: Tags = new Map()) => this.receiver.push(readMdiFrame(tags)));
  private readonly scanner = new PacketScanner((packet) => {
    if (describesFrame(packet.tags)) this.sequencer.push(packet);
  });
  /** Absent until the first bytes have shown what kind of input it is. */
  private input?: Splitter;
  private start: Uint8Array = new Uint8Array();

  constructor(emit: Emit) {
    this.receiver = new MdiReceiver(emit);
  }

  get seconds(): number {
    return this.receiver.seconds;
  }

  configure(settings: BearerSettings): void {
    this.receiver.multiplex.configure(settings);
  }

  push(bytes: Uint8Array): void {
    if (this.input) return this.input.push(bytes);
    const start = concatenate([this.start, bytes]);
    this.start = start.slice(0, MAGIC_BYTES);
    if (start.length < MAGIC_BYTES) return;
    this.input = isCapture(start) ? new CaptureReader((payload) => this.scanner.push(payload)) : this.scanner;
    this.input.push(start);
  }

  flush(): void {
    this.input?.flush();
    this.scanner.flush();
    this.sequencer.flush();
  }
}

export default { create: (emit) => new DcpFeed(emit) } satisfies FeedModule;
