/** An open serial port or TCP connection. */
export interface ByteStream {
  write(bytes: Uint8Array): void;
  /** Written but not yet sent, so that a writer can stop when the other end does not read. */
  readonly queuedBytes: number;
  /** The listener hears nothing after this call. */
  close(): Promise<void>;
}

export interface StreamListener {
  /** Pieces of any size, valid only during the call. */
  data(bytes: Uint8Array): void;
  /** The other end has gone or was unplugged. The stream is closed, and nothing follows. */
  lost(reason: Error): void;
}

/** Eight data bits, no parity, one stop bit. */
export interface SerialAddress {
  path: string;
  baud: number;
}

export interface TcpAddress {
  host: string;
  port: number;
}
