import { covers } from '../../../../drivers/tuners/bands.js';
import {
  ApplicationCommand,
  AudioCommand,
  Boot,
  I2S_OUTPUT,
  Memory,
  type Mode,
  Module,
  PRESET,
  RadioCommand,
  RdsStatus,
  SETTLED,
  STATES,
  STEREO_PILOT,
  toBytes,
  toWords,
  TUNING_RANGES,
  TUNING_STEP_HZ,
} from '../../../../drivers/tuners/tef668x/protocol.js';
import type { Clock } from '../../../../hal/clock.js';
import { OUTPUT_RATE_HZ } from '../../../../hal/pcm.js';
import type { Antenna } from '../../air/antenna.js';
import type { I2cChip } from '../i2c-bus.js';
import { CaptureCard } from '../sound-card.js';
import { Tef668xRadio } from './tef668x-radio.js';

type State = (typeof STATES)[number];

const DEFAULT_REFERENCE_HZ = 9.216e6;
/** How long it takes to get into each state. A preset stays muted for as long. */
const ENTRY_MS: Record<State, number> = { boot: 0, idle: 40, standby: 80, fm: 32, am: 60 };
/** A TEF6686 with firmware 2.0. */
const IDENTITY = [0x090e, 0x0100, 0x0200];
const Refusal = { command: 0xffff, module: 0xfffe, state: 0xfffa } as const;

/** All that a reset clears. */
class Registers {
  state: State = 'boot';
  /** The state that it still reports, until `readyAtMs`. */
  before: State = 'boot';
  readyAtMs = 0;
  loading: number = Memory.none;
  readonly loaded = new Set<number>();
  referenceHz = DEFAULT_REFERENCE_HZ;
  muted = true;
  sendsI2s = false;
  decodesRds = false;
}

/** A TEF6686. Any bytes will do for its patch and table, but it does not start without both. */
export class Tef668xModel implements I2cChip {
  readonly card: CaptureCard;
  private readonly radio: Tef668xRadio;
  private chip = new Registers();
  private powered = true;
  private reply: number[] = [];

  /** A reference that is declared as other than `crystalHz` puts every frequency out by as much. */
  constructor(
    private readonly clock: Clock,
    antenna: Antenna,
    private readonly crystalHz: number,
  ) {
    this.radio = new Tef668xRadio(antenna);
    this.card = new CaptureCard(clock, OUTPUT_RATE_HZ, { render: (stereo, seconds) => this.render(stereo, seconds) });
  }

  /** Without its supply it is held in reset. */
  setPowered(powered: boolean): void {
    this.card.catchUp();
    this.powered = powered;
    this.reset();
  }

  write(bytes: Uint8Array): void {
    this.card.catchUp();
    this.reply = [];
    if (bytes[0] === Boot.reset) this.reset();
    else if (this.chip.state === 'boot') this.load(bytes);
    else this.reply = this.obey(bytes[0], bytes[1], toWords(bytes.subarray(3)));
  }

  read(length: number): Uint8Array {
    const bytes = toBytes(this.reply);
    return Uint8Array.from({ length }, (_, i) => bytes[i] ?? 0);
  }

  private get ready(): boolean {
    return this.clock.nowMs() >= this.chip.readyAtMs;
  }

  private get state(): State {
    return this.ready ? this.chip.state : this.chip.before;
  }

  private reset(): void {
    this.chip = new Registers();
    this.radio.fm.stereo.deemphasisUs = 50;
  }

  private enter(state: State, before = this.state): void {
    Object.assign(this.chip, { state, before, readyAtMs: this.clock.nowMs() + ENTRY_MS[state] });
  }

  private load(bytes: Uint8Array): void {
    const { chip } = this;
    if (!this.powered) return;
    if (bytes[0] === Boot.select) chip.loading = bytes[2];
    if (bytes[0] === Boot.data && bytes.length % 2 === 1) chip.loaded.add(chip.loading);
    const patched = chip.loaded.has(Memory.patch) && chip.loaded.has(Memory.table) && chip.loading === Memory.none;
    if (bytes[0] === Boot.start && patched) this.enter('idle');
  }

  private obey(module: number, command: number, words: number[]): number[] {
    if (this.state === 'boot') return [];
    if (module === Module.application) return this.manage(command, words);
    if (this.state === 'idle') return [Refusal.state];
    if (module === Module.fm || module === Module.am)
      return this.receive(module === Module.fm ? 'fm' : 'am', command, words);
    if (module !== Module.audio) return [Refusal.module];
    if (command === AudioCommand.mute) this.chip.muted = words[0] !== 0;
    if (command === AudioCommand.digitalOutput) this.chip.sendsI2s = words.join() === I2S_OUTPUT.join();
    return [];
  }

  private manage(command: number, words: number[]): number[] {
    const idle = this.state === 'idle';
    if (command === ApplicationCommand.state) return [STATES.indexOf(this.state)];
    if (command === ApplicationCommand.identity) return IDENTITY;
    if (command === ApplicationCommand.reference && idle) this.chip.referenceHz = words[0] * 2 ** 16 + words[1];
    if (command === ApplicationCommand.activate && idle) this.enter('standby');
    if (command === ApplicationCommand.standby && !idle) this.enter('standby', 'standby');
    return [];
  }

  private receive(mode: Mode, command: number, words: number[]): number[] {
    const { chip, radio } = this;
    if (command >= RadioCommand.quality && this.state !== mode) return [Refusal.state];
    if (command === RadioCommand.quality) return this.ready ? [SETTLED, ...radio.quality] : [];
    if (command === RadioCommand.signal) return [mode === 'fm' && radio.fm.meter.hasPilot ? STEREO_PILOT : 0];
    if (command === RadioCommand.rds) return this.nextGroup();
    if (command === RadioCommand.tune && words[0] === PRESET) this.tune(mode, words[1] * TUNING_STEP_HZ[mode]);
    if (command === RadioCommand.deemphasis) radio.fm.stereo.deemphasisUs = words[0] / 10;
    if (command === RadioCommand.rdsMode) chip.decodesRds = words[0] === 1;
    return command < RadioCommand.quality ? [] : [Refusal.command];
  }

  private tune(mode: Mode, hz: number): void {
    if (!TUNING_RANGES[mode].some((band) => covers(band, hz))) return;
    this.radio.tune(mode, (hz * this.crystalHz) / this.chip.referenceHz);
    this.enter(mode, mode);
  }

  private nextGroup(): number[] {
    const group = this.chip.decodesRds ? this.radio.groups.shift() : undefined;
    if (!group) return [];
    const errors = group.reduce((bits, block) => 4 * bits + (block ? Number(!block.sure) : 3), 0);
    return [RdsStatus.available | RdsStatus.synchronised, ...group.map((block) => block?.word ?? 0), errors << 8];
  }

  private render(stereo: Int16Array, startSeconds: number): void {
    const { state, muted, sendsI2s, readyAtMs } = this.chip;
    const tuned = state === 'fm' || state === 'am';
    if (tuned) this.radio.render(stereo, startSeconds);
    if (!tuned || muted || !sendsI2s || 1000 * startSeconds < readyAtMs) stereo.fill(0);
  }
}
