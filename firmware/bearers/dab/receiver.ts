/**
 * DAB and DAB+ (EN 300 401, TS 102 563).
 *
 *     samples ─ front end ─ demodulator ─┬─ FIC decoder ──────────┬─ multiplex ─ events
 *                                        └─ sub-channel decoders ─┘
 */
import type { StreamMark } from '../../../hal/ring.js';
import { Arena } from '../../dsp/arena.js';
import type { Bearer, BearerModule, BearerSettings, Emit, SyncState } from '../bearer.js';
import { DAB_BANDWIDTH_HZ } from './channels.js';
import { createViterbi } from './coding/block-decoder.js';
import { FicDecoder } from './coding/fic-decoder.js';
import { MscDecoder } from './coding/msc-decoder.js';
import { QualityMeter, scopeOf } from './measurements.js';
import { Multiplex } from './multiplex.js';
import type { SoftBitSink, Span } from './ofdm/demodulator.js';
import type { FrameReader } from './ofdm/frame-reader.js';
import { FrontEnd } from './ofdm/front-end.js';
import { Reporter } from './reporter.js';
import { MAX_COMPONENTS } from './service/service-decoder.js';

/** Random bits pass one FIB's CRC every few minutes, but never two in a frame. */
const FIBS_TO_LOCK = 2;
/** How long a lock outlasts the FIC, and how often the quality is reported. */
const LOCK_HOLD_CIFS = 12;
const REPORT_CIFS = 12;
/** Enough to push the last symbol through the resampler. */
const FLUSH_FRAMES = 512;

class DabReceiver implements Bearer, SoftBitSink {
  private readonly frontEnd: FrontEnd;
  private readonly ficDecoder: FicDecoder;
  private readonly mscDecoder: MscDecoder;
  private readonly multiplex: Multiplex;
  private reporter: Reporter;
  private meter = new QualityMeter();
  private settings: BearerSettings = {};
  private sync: SyncState = 'searching';
  private cifsSinceFic = Infinity;
  private cifsSinceReport = Infinity;

  constructor(
    private readonly rateHz: number,
    private readonly emit: Emit,
  ) {
    const arena = new Arena();
    const viterbi = createViterbi(arena);
    this.frontEnd = new FrontEnd(arena, Math.max(rateHz, DAB_BANDWIDTH_HZ), this);
    this.ficDecoder = new FicDecoder(arena, viterbi);
    this.mscDecoder = new MscDecoder(arena, viterbi, MAX_COMPONENTS);
    this.multiplex = new Multiplex(emit);
    this.reporter = new Reporter(emit, []);
  }

  configure(settings: BearerSettings): void {
    this.settings = settings;
    this.multiplex.select(settings.service);
  }

  process(iq: Int16Array): void {
    if (this.rateHz >= DAB_BANDWIDTH_HZ) this.frontEnd.process(iq, this.sync === 'locked');
  }

  /** DAB offers no pauses, so a probe is nothing but a fade. */
  mark(mark: StreamMark): void {
    if (mark.kind === 'tuned') this.restart(mark.offsetHz);
    else if (mark.kind === 'handover') this.frontEnd.move(mark.offsetHz);
    else if (mark.kind === 'gap') this.frontEnd.bridge(mark.frames);
  }

  flush(): void {
    this.frontEnd.bridge(FLUSH_FRAMES);
  }

  fic(frame: FrameReader): boolean {
    const { mode, ficSoft } = frame;
    let sound = 0;
    for (let cif = 0; cif < mode.cifsPerFrame; cif++)
      sound += this.multiplex.readFibs(this.ficDecoder.decode(ficSoft, mode, cif), cif);
    if (sound >= FIBS_TO_LOCK) this.cifsSinceFic = 0;
    this.setSync(this.cifsSinceFic < LOCK_HOLD_CIFS ? 'locked' : 'signal');
    this.meter.add(frame);
    if (this.cifsSinceReport >= REPORT_CIFS) this.report(frame);
    return sound > 0;
  }

  beginCif(): readonly Span[] {
    this.cifsSinceFic++;
    this.cifsSinceReport++;
    this.multiplex.beginCif();
    return this.multiplex.subchannels;
  }

  endCif(soft?: Int16Array): void {
    this.mscDecoder.decode(soft, this.multiplex.subchannels, this.multiplex);
  }

  nothingFound(): void {
    this.setSync('searching');
  }

  private restart(offsetHz: number): void {
    this.frontEnd.tune(offsetHz);
    this.multiplex.restart();
    this.mscDecoder.reset();
    this.reporter = new Reporter(this.emit, []);
    this.setSync('searching');
  }

  private setSync(state: SyncState): void {
    if (state === this.sync) return;
    this.sync = state;
    this.emit({ type: 'sync', state });
    if (state !== 'searching') return;
    this.cifsSinceFic = this.cifsSinceReport = Infinity;
    this.meter = new QualityMeter();
  }

  private report(frame: FrameReader): void {
    const protection = this.multiplex.subchannels.at(0)?.protection;
    const quality = this.meter.take(frame, protection);
    const offsetHz = this.frontEnd.centreHz + frame.placement.offsetHz;
    this.cifsSinceReport = 0;
    this.emit({ type: 'quality', quality: { ...quality, offsetHz, bitErrorRatio: this.ficDecoder.errorRatio() } });
    if (this.settings.scope) this.emit({ type: 'scope', scope: scopeOf(frame) });

    const details: Record<string, string> = { mode: frame.mode.name };
    if (frame.placement.inverted) details.spectrum = 'inverted';
    if (protection) details.protection = protection.name;
    if (frame.tii.found.length > 0)
      details.TII = frame.tii.found.map(({ main, sub }) => `main ${main} sub ${sub}`).join(', ');
    if (this.sync === 'locked') this.reporter.state({ type: 'signal', details });
  }
}

export default { create: (rateHz, emit) => new DabReceiver(rateHz, emit) } satisfies BearerModule;
