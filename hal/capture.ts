/** Where a sound card's input goes: 16-bit interleaved stereo, a whole period at a time. */
export interface CaptureSink {
  /** Room for the next period, which the device fills in place. */
  room(): Int16Array;
  /** The last `room` is full. */
  filled(): void;
  /** The device was not read in time, and an unknown number of frames is lost. */
  overrun(): void;
  /** The device has stopped for good, and is closed. */
  lost(reason: Error): void;
}

export interface CaptureFormat {
  /** An ALSA name, such as `plughw:1,0`. */
  device: string;
  rateHz: number;
  periodFrames: number;
}

/** A running capture. */
export interface PcmCapture {
  /** Frames that the converter has taken and the sink has not yet been given. Never too high. */
  readonly lagFrames: number;
  close(): Promise<void>;
}
