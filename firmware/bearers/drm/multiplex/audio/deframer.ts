/** Bytes of a stream, of which the first `partABytes` had the higher protection. */
export interface LogicalFrame {
  bytes: Uint8Array;
  partABytes: number;
}

/** An audio frame as the codec takes it, or nothing in the place of one that is lost. */
export type AudioFrame = Uint8Array | undefined;

/** Cuts audio super frames into audio frames. */
export interface Deframer {
  /** Called for every super frame, without one if it is lost. */
  push(superFrame?: LogicalFrame): AudioFrame[];
  /** The stream has ended: returns what is still held. */
  finish?(): AudioFrame[];
}
