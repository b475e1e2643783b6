import { type Clock, sleep } from '../../../hal/clock.js';
import type { I2cDevice } from '../../../hal/i2c.js';
import type { Patch } from './patch.js';
import {
  ApplicationCommand,
  AudioCommand,
  Boot,
  type Detectors,
  EXTERNAL_CLOCK_HZ,
  I2S_OUTPUT,
  Memory,
  message,
  type Mode,
  Module,
  PRESET,
  RadioCommand,
  type RdsBlocks,
  RdsStatus,
  SETTLED,
  STATES,
  STEREO_PILOT,
  toWords,
  TUNING_STEP_HZ,
} from './protocol.js';

export interface Station {
  mode: Mode;
  hz: number;
  deemphasisUs: number;
}

const PATCH_MESSAGE_BYTES = 24;
const RESET_MS = 100;
const START_MS = 50;
const ACTIVATION_MS = 100;
const DEVICES: Partial<Record<number, string>> = {
  0x90e: 'TEF6686',
  0x901: 'TEF6687',
  0x909: 'TEF6688',
  0x903: 'TEF6689',
};
/** Automatic up to 236 kHz on FM, with the usual sensitivities; a fixed 8 kHz on AM. */
const BANDWIDTHS: Record<Mode, number[]> = { fm: [1, 2360, 1000, 1000], am: [0, 80] };
/** Whole groups, decoded afresh after each tuning, and no interrupt pin. */
const RDS_MODE = [1, 2, 0];
/** Replies from here up are the chip's error codes. */
const FIRST_ERROR = 0xfff8;

const signed = (word: number): number => (word << 16) >> 16;

/** The chip's commands. Each rejects if the bus fails, or if the chip is not in the state that it should be in. */
export class Tef668xChip {
  constructor(
    private readonly device: I2cDevice,
    private readonly clock: Clock,
  ) {}

  /** Whether it is past its boot loader, and ready to tune. */
  async isActive(): Promise<boolean> {
    const state = await this.state();
    return state === 'standby' || state === 'fm' || state === 'am';
  }

  /** From any state to standby. */
  async boot(patch: Patch, referenceHz: number): Promise<void> {
    await this.send(Boot.reset, 0x5a, 1, 0x5a, 0x5a);
    await sleep(this.clock, RESET_MS);
    await this.load(Memory.patch, patch.code);
    await this.load(Memory.table, patch.table);
    await this.send(Boot.select, 0, Memory.none);
    await this.send(Boot.start, 0, 1);
    await this.expect('idle', START_MS, 'check that the patch is the one for its silicon (V102 or V205)');
    const external = Number(referenceHz === EXTERNAL_CLOCK_HZ);
    await this.set(
      Module.application,
      ApplicationCommand.reference,
      referenceHz >>> 16,
      referenceHz & 0xffff,
      external,
    );
    await this.set(Module.application, ApplicationCommand.activate, 1);
    await this.expect('standby', ACTIVATION_MS, 'check its supply, and the "crystal" in the board file');
    for (const mode of ['fm', 'am'] as const) await this.set(Module[mode], RadioCommand.bandwidth, ...BANDWIDTHS[mode]);
    await this.set(Module.fm, RadioCommand.rdsMode, ...RDS_MODE);
    await this.set(Module.audio, AudioCommand.digitalOutput, ...I2S_OUTPUT);
    await this.set(Module.audio, AudioCommand.mute, 0);
  }

  /** Such as `TEF6686`. */
  async identify(): Promise<string> {
    const [device] = await this.get(Module.application, ApplicationCommand.identity, 3);
    return DEVICES[device] ?? `TEF668x of the unknown type 0x${device.toString(16)}`;
  }

  async tune({ mode, hz, deemphasisUs }: Station): Promise<void> {
    await this.setDeemphasis(deemphasisUs);
    await this.set(Module[mode], RadioCommand.tune, PRESET, Math.round(hz / TUNING_STEP_HZ[mode]));
  }

  setDeemphasis(us: number): Promise<void> {
    return this.set(Module.fm, RadioCommand.deemphasis, 10 * us);
  }

  standBy(): Promise<void> {
    return this.set(Module.application, ApplicationCommand.standby, 1);
  }

  /** Nothing until they have settled after tuning. A chip that has lost its supply answers everything with zeros. */
  async detectors(mode: Mode): Promise<Detectors | undefined> {
    const [status, level, noise, multipath, offset, , modulation] = await this.get(
      Module[mode],
      RadioCommand.quality,
      7,
    );
    if ((status === 0 || status >= FIRST_ERROR) && (await this.state()) !== mode) {
      throw new Error(`the TEF668x at ${this.device.place} has reset itself: check that its supply does not dip`);
    }
    if ((status & 0x3ff) !== SETTLED) return undefined;
    const [signal] = mode === 'fm' ? await this.get(Module.fm, RadioCommand.signal, 1) : [0];
    return {
      levelDbuv: signed(level) / 10,
      noise: noise / 1000,
      multipath: mode === 'fm' ? multipath / 1000 : 0,
      offsetHz: 100 * signed(offset),
      modulation: modulation / 1000,
      stereo: (signal & STEREO_PILOT) !== 0,
    };
  }

  /** The oldest group in the chip's queue, if there is one. */
  async nextGroup(): Promise<RdsBlocks | undefined> {
    const [status, ...words] = await this.get(Module.fm, RadioCommand.rds, 6);
    if (!(status & RdsStatus.available) || status >= FIRST_ERROR) return undefined;
    return words.slice(0, 4).map((word, place) => {
      const missing = place > 0 && status & RdsStatus.piOnly;
      return { word, errors: missing ? 3 : (words[4] >> (14 - 2 * place)) & 3 };
    });
  }

  private async state(): Promise<(typeof STATES)[number] | undefined> {
    const [state] = await this.get(Module.application, ApplicationCommand.state, 1);
    return STATES.at(state);
  }

  private async expect(wanted: (typeof STATES)[number], ms: number, cure: string): Promise<void> {
    await sleep(this.clock, ms);
    if ((await this.state()) !== wanted) throw new Error(`the TEF668x at ${this.device.place} does not start: ${cure}`);
  }

  private async load(memory: number, bytes: Uint8Array): Promise<void> {
    await this.send(Boot.select, 0, Memory.none);
    await this.send(Boot.select, 0, memory);
    for (let at = 0; at < bytes.length; at += PATCH_MESSAGE_BYTES) {
      await this.send(Boot.data, ...bytes.subarray(at, at + PATCH_MESSAGE_BYTES));
    }
  }

  private send(...bytes: number[]): Promise<void> {
    return this.device.write(Uint8Array.from(bytes));
  }

  private set(module: number, command: number, ...words: number[]): Promise<void> {
    return this.device.write(message(module, command, ...words));
  }

  private async get(module: number, command: number, words: number): Promise<number[]> {
    return toWords(await this.device.query(message(module, command), 2 * words));
  }
}
