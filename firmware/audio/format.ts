export type Codec = 'AAC' | 'HE-AAC' | 'HE-AAC v2' | 'xHE-AAC' | 'MP2' | 'HDC';

/** What a decoder must know before the first frame. A bearer passes the same object until the format changes. */
export interface AudioFormat {
  codec: Codec;
  /**
   * - `drm`: `config` is the body of SDC entity 9 after the short and stream ids. An AAC frame has its CRC byte in
   *   front; an xHE-AAC frame is bare.
   * - `mpeg4`: `config` is an AudioSpecificConfig, and a frame is a raw data block.
   * - `mpeg1`: layer II frames, which describe themselves.
   * - `hdc`: the audio packets of HD Radio's core stream, which do too.
   */
  transport: 'drm' | 'mpeg4' | 'mpeg1' | 'hdc';
  config: Uint8Array;
  /** The length of a frame, which keeps the timeline while nothing can be decoded. */
  frameSeconds: number;
}

/** Sound that needs no decoder: 16-bit samples, interleaved if stereo. */
export interface Pcm {
  rateHz: number;
  channels: 1 | 2;
  samples: Int16Array;
}
