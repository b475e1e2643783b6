/** The DAB blocks of Band III (EN 50248), in order of frequency. */
interface DabChannel {
  /** As a listener knows it, such as `11D`. */
  name: string;
  hz: number;
}

/** 1536 carriers at 1 kHz; every transmission mode fills the same width. */
export const DAB_BANDWIDTH_HZ = 1_536_000;

/** Blocks A to D (to F in channel 13) of each television channel, in kHz. */
const BLOCKS_KHZ: Record<number, number[]> = {
  5: [174_928, 176_640, 178_352, 180_064],
  6: [181_936, 183_648, 185_360, 187_072],
  7: [188_928, 190_640, 192_352, 194_064],
  8: [195_936, 197_648, 199_360, 201_072],
  9: [202_928, 204_640, 206_352, 208_064],
  10: [209_936, 211_648, 213_360, 215_072],
  11: [216_928, 218_640, 220_352, 222_064],
  12: [223_936, 225_648, 227_360, 229_072],
  13: [230_784, 232_496, 234_208, 235_776, 237_488, 239_200],
};

/** The 38 blocks from 5A to 13F. */
export const BAND_III: readonly DabChannel[] = Object.entries(BLOCKS_KHZ).flatMap(([channel, blocks]) =>
  blocks.map((khz, block) => ({ name: `${channel}${'ABCDEF'[block]}`, hz: 1000 * khz })),
);
