/** The contracts of the simulated air. The simulator may use floats: it is not on the radio's signal path. */

/** Sound that can be read at any moment of its endless timeline, so that several transmitters can carry it in step. */
export interface Programme {
  /** Fills `stereo` (interleaved, 48 kHz, within ±1) from `startFrame`, which may be negative. Always the same. */
  read(startFrame: number, stereo: Float32Array): void;
}

/** An endless signal of unit mean power, centred on its channel's nominal frequency. */
export interface Transmitter {
  readonly rateHz: number;
  /** All its energy lies within half of this from the centre. */
  readonly bandwidthHz: number;
  /** The width of the band that it really fills, where that is less. S/N is measured inside it. */
  readonly occupiedHz?: number;
  /**
   * Fills `iq` (interleaved) from `startFrame`, counted at `rateHz` from the start of the simulation. A call that
   * continues the last one is cheap. After a jump, frame timing and programme are those of an unbroken transmission,
   * so that a station costs nothing while nobody is tuned to it.
   */
  render(startFrame: number, iq: Float32Array): void;
}
