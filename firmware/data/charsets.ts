/** The character sets of DAB and DRM (TS 101 756 §5.2), and what is done to all text before it is shown. */

/** The four-bit codes by which labels and content names give their character set. */
export const Charset = { ebuLatin: 0, latin1: 4, ucs2: 6, utf8: 15 } as const;

/** The complete EBU Latin based repertoire (TS 101 756 annex C), 32 codes to a line. */
export const EBU_LATIN = [
  '\0ĘĮŲĂĖĎȘȚĊ\n\vĠĹŻŃąęįųăėďșțċŇĚġĺż\x1f',
  ' !"#ł%&\'()*+,-./0123456789:;<=>?',
  '@ABCDEFGHIJKLMNOPQRSTUVWXYZ[Ů]Ł_',
  'Ąabcdefghijklmnopqrstuvwxyz«ů»ĽĦ',
  'áàéèíìóòúùÑÇŞß¡Ÿâäêëîïôöûüñçşğıÿ',
  'ĶŅ©ĢĞěňőŐ€£$ĀĒĪŪķņĻģļİńűŰ¿ľ°āēīū',
  'ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿÂÄÊËÎÏÔÖÛÜřčšžđŀ',
  'ÃÅÆŒŷÝÕØÞŊŔĆŚŹŤðãåæœŵýõøþŋŕćśźťħ',
].join('');

const UTF8 = new TextDecoder();

/** Bytes that are not valid become U+FFFD. A character set that is not known is read as EBU Latin. */
export function decodeText(bytes: Uint8Array, charset: number): string {
  switch (charset) {
    case Charset.utf8:
      return UTF8.decode(bytes);
    case Charset.ucs2: {
      const units = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
      return units.toString('utf16le').replace(/\p{Surrogate}/gu, '\ufffd');
    }
    case Charset.latin1:
      return Buffer.from(bytes).toString('latin1');
    default:
      return Array.from(bytes, (code) => EBU_LATIN[code]).join('');
  }
}

/** 0x0A is a preferred line break, and 0x0B ends a headline. */
const LINE_BREAKS = / *[\n\v\r\u2028\u2029][\n\v\r\u2028\u2029 ]*/g;
/** Control codes other than the line feed, and the embeddings and overrides that ES 201 980 §6.7.4.3 forbids. */
const HIDDEN = /[^\P{Cc}\n]|[\u202a-\u202e\ufeff]/gu;

/** Leaves no control code but `\n`. Directional isolates stay, since bidirectional text depends on them. */
export function displayable(text: string): string {
  return text.replaceAll('\t', ' ').replace(LINE_BREAKS, '\n').replace(HIDDEN, '').trim();
}

/** The base direction in a text control field (ES 201 980 §6.7.2). Stations older than that field send zero. */
export function textDirection(textControl: number): 'ltr' | 'rtl' | undefined {
  if (textControl === 0) return undefined;
  return textControl & 0b0100 ? 'rtl' : 'ltr';
}
