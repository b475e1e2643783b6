/** The I2C protocol of NXP's TEF6686 to TEF6689, with firmware V102. */
import type { Band } from '../tuner.js';

export const Module = { fm: 32, am: 33, audio: 48, application: 64 } as const;
/** Of the modules FM and AM. */
export const RadioCommand = {
  tune: 1,
  bandwidth: 10,
  deemphasis: 31,
  rdsMode: 81,
  quality: 128,
  rds: 131,
  signal: 133,
} as const;
export const AudioCommand = { mute: 11, digitalOutput: 22 } as const;
export const ApplicationCommand = { standby: 1, reference: 4, activate: 5, state: 128, identity: 130 } as const;
/** The first bytes of the messages that the boot loader takes. */
export const Boot = { start: 0x14, data: 0x1b, select: 0x1c, reset: 0x1e } as const;
export const Memory = { none: 0x00, patch: 0x74, table: 0x75 } as const;
export const STATES = ['boot', 'idle', 'standby', 'fm', 'am'] as const;

/** The tuning action that also lifts the mute when it is done. */
export const PRESET = 1;
/** Pin I2S_SD_1 as an output, 32-bit slots, the tuner as master, 48 kHz. */
export const I2S_OUTPUT = [33, 2, 32, 256, 4800];
/** The clock that comes from outside instead of from a crystal. */
export const EXTERNAL_CLOCK_HZ = 55_466_670;
export const REFERENCES_HZ = [4e6, 9.216e6, 12e6, EXTERNAL_CLOCK_HZ];
/** The age of a quality reading once the detectors have settled. */
export const SETTLED = 1000;
export const RdsStatus = { available: 0x8000, piOnly: 0x2000, synchronised: 0x200 } as const;
export const STEREO_PILOT = 0x8000;

export type Mode = 'fm' | 'am';

export const TUNING_STEP_HZ: Record<Mode, number> = { fm: 10_000, am: 1000 };
export const TUNING_RANGES: Record<Mode, Band[]> = {
  fm: [{ fromHz: 65e6, toHz: 108e6 }],
  am: [
    { fromHz: 144e3, toHz: 288e3 },
    { fromHz: 522e3, toHz: 1710e3 },
    { fromHz: 2300e3, toHz: 27e6 },
  ],
};

/** What the chip's detectors say. Shares run from 0 to 1, and can exceed it. */
export interface Detectors {
  levelDbuv: number;
  noise: number;
  /** FM only. */
  multipath: number;
  offsetHz: number;
  modulation: number;
  stereo: boolean;
}

/** Blocks A to D, each with 0 for no error, 1 and 2 for a small and a large correction, or 3 if it is unusable. */
export type RdsBlocks = { word: number; errors: number }[];

/** A command with its parameters, or the request for a reading. */
export function message(module: number, command: number, ...words: number[]): Uint8Array {
  return Uint8Array.of(module, command, 1, ...toBytes(words));
}

export function toBytes(words: readonly number[]): number[] {
  return words.flatMap((word) => [(word >> 8) & 0xff, word & 0xff]);
}

export function toWords(bytes: Uint8Array): number[] {
  return Array.from({ length: bytes.length >> 1 }, (_, i) => (bytes[2 * i] << 8) | bytes[2 * i + 1]);
}
