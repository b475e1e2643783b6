/** The wire protocol of `rtl_tcp`: a greeting, then endless unsigned I and Q bytes. No command is acknowledged. */

export const MAGIC = 'RTL0';
/** The magic, the tuner's type and the number of its gains. */
export const GREETING_BYTES = 12;
export const COMMAND_BYTES = 5;
/** The server sends nothing until it has this much. */
export const BUFFER_BYTES = 262_144;

export const OPCODE = {
  frequency: 0x01,
  sampleRate: 0x02,
  manualGain: 0x03,
  gain: 0x04,
  correctionPpm: 0x05,
  digitalAgc: 0x08,
  directSampling: 0x09,
  biasTee: 0x0e,
} as const;

/** The gains of the R820T and R828D in tenths of a decibel. For other tuners, the server takes the nearest it has. */
// prettier-ignore
export const GAINS = [
  0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254, 280, 297, 328, 338, 364, 372, 386, 402, 421, 434,
  439, 445, 480, 496,
];

/** The lowest frequency that the tuner chip reaches. */
export const TUNER_MIN_HZ = 24e6;

export function nearestGain(tenthsDb: number): number {
  return GAINS.reduce((best, gain) => (Math.abs(gain - tenthsDb) < Math.abs(best - tenthsDb) ? gain : best));
}

export function encodeCommand(opcode: number, value: number): Uint8Array {
  return Uint8Array.of(opcode, value >>> 24, value >>> 16, value >>> 8, value);
}
