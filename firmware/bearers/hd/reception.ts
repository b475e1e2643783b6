import type { BearerSettings, Emit, Quality } from '../bearer.js';
import type { TransferFrame } from './coding/channel-decoder.js';
import { FrameDecoder } from './coding/frame-decoder.js';
import type { Control } from './control.js';
import { Measurements } from './measurements.js';
import { type Mode, modeOf } from './modes.js';
import type { Block } from './ofdm/synchroniser.js';
import { Presenter } from './services/presenter.js';
import { blockSeconds, type Waveform } from './waveforms.js';

/** Checks that must hold before the signal counts as locked. A CRC of 12 bits may do so by chance. */
const PROOFS = 2;
/** Blocks in which no check holds: where FM is strong enough for every PIDS frame, and otherwise. */
const PATIENCE = { strong: 3, weak: 48 };
/** A block that is due is given up for lost only this many blocks later, in case it is just late. */
const GRACE_BLOCKS = 1.5;

interface Current {
  waveform: Waveform;
  mode: Mode;
  control: Control;
  measurements: Measurements;
}

/** From blocks of soft bits to events, for as long as the tuner stays on one channel. */
export class Reception {
  private presenter: Presenter;
  private decoder?: FrameDecoder;
  private current?: Current;
  private proofs = 0;
  private blocksSinceProof = 0;
  private silentSeconds = 0;
  private wanted: BearerSettings['service'];

  constructor(private readonly emit: Emit) {
    this.presenter = new Presenter(emit, undefined);
  }

  get isProven(): boolean {
    return this.proofs >= PROOFS;
  }

  /** The references of FM cannot tell one wrong timing from the right one. Then only a new search helps. */
  get isStuck(): boolean {
    const strong = this.current?.waveform.band === 'FM' && this.current.measurements.quality.marginDb > 0;
    return this.blocksSinceProof > PATIENCE[strong ? 'strong' : 'weak'];
  }

  get quality(): Quality | undefined {
    return this.current?.measurements.quality;
  }

  get wantsHost(): boolean {
    return this.presenter.wantsFirst && (this.current?.mode.blends ?? true);
  }

  select(wanted: BearerSettings['service']): void {
    this.wanted = wanted;
    this.presenter.select(wanted);
  }

  /** Forgets the station. */
  reset(): void {
    this.presenter = new Presenter(this.emit, this.wanted);
    this.current = undefined;
    this.interrupt();
  }

  /** The signal has been lost. */
  interrupt(): void {
    this.proofs = this.blocksSinceProof = 0;
  }

  push(waveform: Waveform, { control, inverted, merDb, reader }: Block): void {
    const mode = modeOf(waveform, control);
    const current = mode.name === this.current?.mode.name ? this.current : this.begin(waveform, mode, control);
    current.control = control;
    current.measurements.add(merDb);
    this.silentSeconds = 0;
    this.blocksSinceProof++;
    // Of an unsupported mode, the control bits are all that can be checked.
    if (mode.decodedAs) this.decoder?.push(reader.soft, control.block, inverted);
    else this.prove();
  }

  /** Tells what the last block has brought. */
  present(): void {
    const { current, decoder } = this;
    if (!current) return;
    const { waveform, mode, control, measurements } = current;
    const { jammed } = measurements;
    const details = {
      band: waveform.band,
      mode: nameOf(mode),
      ...(waveform.band === 'FM' && control.indicator === 1 && { secondary: 'sidebands are unsupported' }),
      ...(jammed && { jammed: `${jammed} sideband` }),
      ...(mode.decodedAs && decoder?.inverted && { spectrum: 'inverted' }),
      codec: 'HDC, proprietary; patents may apply',
    };
    const channels = mode.decodedAs ? (decoder?.channels ?? []) : [];
    this.presenter.describe({ mode, channels, blocksPerFrame: waveform.blocksPerFrame, details });
  }

  /** Keeps the timeline through input that brings no block. */
  wait(seconds: number): void {
    if (!this.current?.mode.decodedAs) return;
    const each = blockSeconds(this.current.waveform);
    for (this.silentSeconds += seconds; this.silentSeconds > (1 + GRACE_BLOCKS) * each; this.silentSeconds -= each)
      this.decoder?.skip();
  }

  flush(): void {
    if (this.current?.mode.decodedAs) this.decoder?.flush();
    this.presenter.flush();
  }

  private begin(waveform: Waveform, mode: Mode, control: Control): Current {
    if (this.current && !(this.current.mode.decodedAs && mode.decodedAs)) this.reset();
    this.decoder ??= new FrameDecoder({
      pids: (bytes, block) => this.pids(bytes, block),
      frame: (frame) => this.frame(frame),
    });
    if (mode.decodedAs) this.decoder.start(waveform, mode, control.block);
    return (this.current = { waveform, mode, control, measurements: new Measurements(waveform) });
  }

  private pids(bytes: Uint8Array | undefined, block: number): void {
    if (bytes) this.prove();
    this.presenter.pids(bytes, block);
  }

  private frame(frame: TransferFrame): void {
    if (frame.channel === 'P1' && this.current) this.current.measurements.bitErrorRatio = frame.bitErrorRatio;
    if (this.presenter.frame(frame)) this.prove(PROOFS);
  }

  private prove(weight = 1): void {
    this.proofs += weight;
    this.blocksSinceProof = 0;
  }
}

function nameOf({ name, decodedAs }: Mode): string {
  if (name === decodedAs) return name;
  return `${name}, unsupported${decodedAs ? `: only its ${decodedAs} part is decoded` : ''}`;
}
