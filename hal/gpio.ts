export interface GpioInput {
  readonly high: boolean;
  close(): void;
}

export interface GpioOutput {
  set(high: boolean): void;
  close(): void;
}

/** The pins of the header, by their BCM numbers. */
export interface Gpio {
  /** `onEdge` gets the level as it is read after each edge, so a short pulse may give the same level twice. */
  input(pin: number, onEdge: (high: boolean) => void): Promise<GpioInput>;
  /** Starts low. */
  output(pin: number): Promise<GpioOutput>;
}
