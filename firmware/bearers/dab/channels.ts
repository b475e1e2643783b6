/** 1536 carriers at 1 kHz; every transmission mode fills the same width. */
export const DAB_BANDWIDTH_HZ = 1_536_000;
