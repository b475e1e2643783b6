import type { Pcm } from './format.js';

export interface Decoded {
  /** Valid until the next call. Absent if the codec has nothing to offer in place of a damaged frame. */
  pcm?: Pcm;
  good: boolean;
}

/** A decoder for one audio format. */
export interface FrameCodec {
  /** Without `bytes`, conceals a lost frame. */
  decode(bytes?: Uint8Array): Decoded;
  close(): void;
}
