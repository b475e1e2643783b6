import { Arena } from '../../../dsp/arena.js';
import type { Mode } from '../modes.js';
import { pidsHolds } from '../transport/checks.js';
import { BLOCK_PLACES, type Waveform } from '../waveforms.js';
import { ChannelDecoder, type History, type TransferFrame } from './channel-decoder.js';
import type { ChannelName } from './logical-channel.js';

interface FrameSink {
  /** Once for every block, without bytes if their CRC has failed. */
  pids(bytes: Uint8Array | undefined, block: number): void;
  frame(frame: TransferFrame): void;
}

/** This many more good PIDS frames in one spectrum sense than in the other settle the matter. */
const SURE_VOTES = 3;

/** From blocks of soft bits to the transfer frames of all logical channels. It keeps time through losses. */
export class FrameDecoder {
  private readonly arena = new Arena();
  private readonly free = this.arena.checkpoint();
  private plan?: { name: string; waveform: Waveform; pids: ChannelDecoder; others: ChannelDecoder[]; history: History };
  /** The number of the next block. */
  private block = 0;
  /** Positive for an inverted spectrum. */
  private votes = 0;

  constructor(private readonly sink: FrameSink) {}

  get inverted(): boolean {
    return this.votes > 0;
  }

  get channels(): ChannelName[] {
    return this.plan?.others.map(({ channel }) => channel.name) ?? [];
  }

  /** Forgets all blocks so far. The next will be `block` of its frame. The mode must be one that can be decoded. */
  start(waveform: Waveform, mode: Mode, block: number): void {
    if (this.plan?.name !== mode.name) {
      const { arena } = this;
      this.free();
      const channels = mode.channels((length) => arena.int32(length));
      const [pids, ...others] = channels.map((channel) => new ChannelDecoder(arena, channel, waveform.blocksPerFrame));
      const depth = 2 ** Math.ceil(Math.log2(Math.max(...others.map((decoder) => decoder.depth))));
      const history = { ring: arena.int8(depth * BLOCK_PLACES), firstBlock: 0, lastBlock: 0 };
      this.plan = { name: mode.name, waveform, pids, others, history };
    }
    Object.assign(this.plan.history, { firstBlock: block, lastBlock: Infinity }).ring.fill(0);
    this.block = block;
    this.votes = 0;
  }

  /** Takes block `block` of a frame, after passing over any that are missing. FM cannot tell `inverted`. */
  push(soft: Int8Array, block: number, inverted?: boolean): void {
    if (!this.plan) return;
    while (this.block % this.plan.waveform.blocksPerFrame !== block) this.advance();
    if (inverted !== undefined) this.votes = inverted ? SURE_VOTES : -SURE_VOTES;
    this.advance(soft);
  }

  /** A block's time has passed with no signal. What returns may come through another tuner's spectrum sense. */
  skip(): void {
    this.votes = Math.sign(this.votes);
    this.advance();
  }

  /** Decodes what can be had of the frames that have begun. */
  flush(): void {
    if (!this.plan) return;
    const { history } = this.plan;
    history.lastBlock = this.block - 1;
    for (let left = history.ring.length / BLOCK_PLACES; left > 0; left--) this.advance();
  }

  private advance(soft?: Int8Array): void {
    if (!this.plan) return;
    const { waveform, pids, others, history } = this.plan;
    const block = this.block++;
    const at = (block * BLOCK_PLACES) % history.ring.length;
    if (soft) history.ring.set(soft, at);
    else history.ring.fill(0, at, at + BLOCK_PLACES);

    const decode = (decoder: ChannelDecoder, inverted = this.inverted): TransferFrame | undefined =>
      decoder.decode(history, block, inverted ? waveform.mirror : 0);
    this.sink.pids(
      this.findSense((inverted) => decode(pids, inverted)?.bytes),
      block % waveform.blocksPerFrame,
    );
    for (const decoder of others) {
      const frame = decode(decoder);
      if (frame) this.sink.frame(frame);
    }
  }

  /** FM's reference subcarriers are the same in a mirror, so only a CRC can tell the sense. */
  private findSense(decodePids: (inverted: boolean) => Uint8Array | undefined): Uint8Array | undefined {
    const senses = Math.abs(this.votes) < SURE_VOTES ? [this.inverted, !this.inverted] : [this.inverted];
    for (const inverted of senses) {
      const bytes = decodePids(inverted);
      if (!bytes || !pidsHolds(bytes)) continue;
      this.votes = Math.max(-SURE_VOTES, Math.min(SURE_VOTES, this.votes + (inverted ? 1 : -1)));
      return bytes;
    }
    return undefined;
  }
}
