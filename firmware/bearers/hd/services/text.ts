import { Charset, decodeText, displayable } from '../../../data/charsets.js';

/** Latin-1, or UCS-2 with the low byte first unless a byte-order mark says otherwise. It ends at a zero. */
export function readText(bytes: Uint8Array, wide: boolean): string {
  const units = Buffer.from(bytes.subarray(0, wide ? bytes.length & ~1 : bytes.length));
  if (wide && !(units[0] === 0xfe && units[1] === 0xff)) units.swap16();
  return displayable(decodeText(units, wide ? Charset.ucs2 : Charset.latin1).split('\0')[0]);
}
