import type { AudioFormat } from '../../../audio/format.js';

export interface AudioFrame {
  format: AudioFormat;
  /** For people, such as `stereo, 48 kHz, SBR`. */
  mode: string;
  /** Absent if the frame is damaged or lost. */
  bytes?: Uint8Array;
  pad?: PadField;
}

/** Programme-associated data, as it lies at the end of an audio frame (EN 300 401 §7.4). */
export interface PadField {
  /** Ends with the X-PAD, which runs backwards. Only the X-PAD itself says how far. */
  extended: Uint8Array;
  /** The two bytes of the F-PAD. */
  fixed: Uint8Array;
}

/** Cuts a sub-channel into audio frames. From its first frame on, it delivers one for every frame's worth of time. */
export interface AudioStream {
  /** One logical frame of 24 ms, or nothing if that was lost. */
  push(frame?: Uint8Array): void;
}
