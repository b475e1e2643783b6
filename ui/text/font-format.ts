/**
 * The file that the build makes from Unifont. It has one record for each code point of the basic plane: the glyph's
 * width, or 0 if there is none, then little-endian columns of 16 pixels whose lowest bit is at the top.
 */
export const FONT_FILE = 'unifont-1.bin';
export const RECORD_COLUMNS = 16;
export const RECORD_BYTES = 1 + 2 * RECORD_COLUMNS;
