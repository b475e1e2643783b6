/** Finds and binds Fraunhofer's FDK-AAC, which Skywave uses but may not ship. */
import { homedir } from 'node:os';
import { join } from 'node:path';

export const FDK_FILE = 'libfdk-aac.so.2';

type Handle = bigint;

export interface Fdk {
  open(transport: number, layers: number): Handle;
  configure(decoder: Handle, buffers: BigUint64Array, lengths: Uint32Array): number;
  setParameter(decoder: Handle, parameter: number, value: number): number;
  fill(decoder: Handle, buffers: BigUint64Array, lengths: Uint32Array, unread: Uint32Array): number;
  decodeFrame(decoder: Handle, pcm: Int16Array, capacity: number, flags: number): number;
  /** The rate, the frame length and the channel count of the latest output. Valid until the next call. */
  streamInfo(decoder: Handle): Int32Array;
  close(decoder: Handle): void;
  addressOf(bytes: Uint8Array): bigint;
}

/** Where `skywave setup` puts its own copy. systemd names a service's cache folder in CACHE_DIRECTORY. */
export function privateFdkFolder(): string {
  const { CACHE_DIRECTORY, XDG_CACHE_HOME } = process.env;
  return join(CACHE_DIRECTORY || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'skywave'), `fdk-${process.arch}`);
}

async function bind(path: string): Promise<Fdk> {
  const { default: koffi } = await import('koffi');
  const library = koffi.load(path);
  const streamInfo = library.func('void *aacDecoder_GetStreamInfo(void *)');
  const copy = library.func('void memcpy(void *, void *, size_t)');
  const threeWords = new Int32Array(3);
  return {
    open: library.func('void *aacDecoder_Open(int, uint32_t)'),
    configure: library.func('int aacDecoder_ConfigRaw(void *, void *, void *)'),
    setParameter: library.func('int aacDecoder_SetParam(void *, int, int)'),
    fill: library.func('int aacDecoder_Fill(void *, void *, void *, void *)'),
    decodeFrame: library.func('int aacDecoder_DecodeFrame(void *, void *, int, uint32_t)'),
    // A copy. Each view would hold native memory until the event loop turns, which in a demodulator's thread is never.
    streamInfo(decoder) {
      copy(threeWords, streamInfo(decoder), threeWords.byteLength);
      return threeWords;
    },
    close: library.func('void aacDecoder_Close(void *)'),
    addressOf: (bytes) => koffi.address(bytes),
  };
}

let bound: Fdk | undefined;

/** The file that SKYWAVE_FDK names, or else the system's library, or else the private copy. */
export async function loadFdk(): Promise<Fdk> {
  const named = process.env.SKYWAVE_FDK;
  for (const path of named ? [named] : [FDK_FILE, join(privateFdkFolder(), FDK_FILE)]) {
    bound ??= await bind(path).catch(() => undefined);
  }
  if (bound) return bound;
  if (named) throw new Error(`no AAC audio: SKYWAVE_FDK names ${named}, which cannot be loaded`);
  throw new Error(
    `no AAC audio: ${FDK_FILE} is missing; run "skywave setup", or install libfdk-aac2 (Debian non-free)`,
  );
}
