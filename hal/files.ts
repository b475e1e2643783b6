/** A folder of small files, with just the steps that an update safe against power cuts is made of. */
export interface Files {
  /** Undefined if there is no such file. */
  read(name: string): Promise<Uint8Array | undefined>;
  /** Returns once the bytes are on the medium. A power cut before that may leave any part of them. */
  write(name: string, bytes: Uint8Array): Promise<void>;
  /** Replaces `to` atomically, and returns once that is on the medium. False if there is no `from`. */
  rename(from: string, to: string): Promise<boolean>;
}
