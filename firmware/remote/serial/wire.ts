/** A serial port as the protocol sees it. What is written while it is unplugged is lost. */
export interface Wire {
  readonly baud: number;
  readonly queuedBytes: number;
  write(bytes: Uint8Array): void;
}
