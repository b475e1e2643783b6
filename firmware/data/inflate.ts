import { gunzipSync, inflateRawSync } from 'node:zlib';

/** Returns nothing if the data is damaged or would grow beyond `limitBytes`. */
export function inflate(format: 'gzip' | 'raw', data: Uint8Array, limitBytes: number): Uint8Array | undefined {
  try {
    return new Uint8Array((format === 'gzip' ? gunzipSync : inflateRawSync)(data, { maxOutputLength: limitBytes }));
  } catch {
    return undefined;
  }
}
