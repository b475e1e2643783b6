/**
 * The DRM receiver (ES 201 980):
 *
 *     input tape ─▶ search ─▶ acquisition ─▶ reception: demodulator ─▶ soft cells ─▶ FAC, SDC, MSC ─▶ multiplex
 *
 * Search, acquisition and reception each read the tape from as far back as they like, so that the samples which found
 * a signal are decoded too.
 */
import type { StreamMark } from '../../../hal/ring.js';
import { Arena } from '../../dsp/arena.js';
import type { Bearer, BearerModule, BearerSettings, Emit, Quality, SyncState } from '../bearer.js';
import { Acquisition, type Station } from './acquisition.js';
import { NOTHING_HEARD } from './afs.js';
import { spectrumPicture } from './measurements.js';
import { Multiplex } from './multiplex/multiplex.js';
import { InputTape } from './ofdm/input-tape.js';
import { Search } from './ofdm/search.js';
import { Reception, type Surroundings } from './reception.js';
import { Timeline } from './timeline.js';

/** The input is taken in pieces no longer than this, which is also the finest step of a report. */
const PIECE_SECONDS = 0.1;
const FIRST_SEARCH_SECONDS = 0.5;
const SEARCH_SECONDS = 0.4;
const REPORT_SECONDS = 0.4;
/** How long samples take to get through the baseband's filters, and through the equaliser after that. */
const BASEBAND_DELAY_SECONDS = 0.1;
const FLUSH_SECONDS = 0.5;
/** After a longer gap there is nothing to carry on with. */
const LONGEST_GAP_SECONDS = 3;

type State =
  | { name: 'searching'; atSeconds: number }
  | { name: 'signal'; acquisition: Acquisition }
  | { name: 'locked'; reception: Reception };

class DrmReceiver implements Bearer {
  /** Holds the acquisition or the reception under way. */
  private readonly arena = new Arena();
  private readonly release = this.arena.checkpoint();
  private readonly input: InputTape;
  private readonly search: Search;
  private readonly multiplex: Multiplex;
  private readonly timeline: Timeline;
  private readonly surroundings: Surroundings;
  private settings: BearerSettings = {};
  private state: State = { name: 'searching', atSeconds: FIRST_SEARCH_SECONDS };
  private tunedHz?: number;
  /** How far handovers have moved the channel from there. */
  private shiftHz = 0;
  /** The input before this has been received already. */
  private fromSeconds = 0;
  /** When the last probe started, and when those ended that wait for their verdict. */
  private probeSeconds?: number;
  private probes: { fromSeconds: number; toSeconds: number }[] = [];
  private reported: { sync: SyncState; details?: string; seconds: number; statusSeconds: number } = {
    sync: 'searching',
    seconds: 0,
    statusSeconds: 0,
  };
  private quality?: Quality;

  constructor(
    rateHz: number,
    private readonly emit: Emit,
  ) {
    const input = (this.input = new InputTape(rateHz));
    const multiplex = (this.multiplex = new Multiplex(emit));
    this.search = new Search(input);
    this.timeline = new Timeline(multiplex);
    this.surroundings = { input, multiplex, timeline: this.timeline, emit };
  }

  configure(settings: BearerSettings): void {
    this.settings = settings;
    this.multiplex.configure(settings);
  }

  process(iq: Int16Array): void {
    const piece = 2 * Math.ceil(PIECE_SECONDS * this.input.rateHz);
    for (let at = 0; at < iq.length; at += piece) {
      this.input.write(iq.length > piece ? iq.subarray(at, at + piece) : iq);
      this.advance();
    }
  }

  mark(mark: StreamMark): void {
    const { input } = this;
    switch (mark.kind) {
      case 'tuned':
        return this.retune(mark.offsetHz);
      case 'gap':
        return this.skip(mark.frames);
      case 'probe':
        this.probeSeconds = input.seconds;
        return input.splice('probe', mark.offsetHz - (this.tunedHz ?? 0));
      case 'back':
        this.endProbe();
        return input.splice('seam', this.shiftHz);
      case 'handover':
        this.endProbe();
        this.shiftHz = mark.offsetHz - (this.tunedHz ?? 0);
        return input.splice('jump', this.shiftHz);
    }
  }

  combine(block: Uint8Array): void {
    if (this.state.name === 'locked') this.state.reception.partner.take(block);
  }

  flush(): void {
    const { input } = this;
    const endSeconds = input.seconds;
    input.skip(Math.ceil(FLUSH_SECONDS * input.rateHz));
    while (this.step(endSeconds));
    if (this.state.name === 'locked') this.state.reception.flush();
    this.reportSignal();
  }

  private retune(offsetHz: number): void {
    this.input.reset();
    this.multiplex.reset();
    this.timeline.reset();
    this.tunedHz = offsetHz;
    this.shiftHz = this.fromSeconds = 0;
    this.probeSeconds = undefined;
    this.probes = [];
    this.enter({ name: 'searching', atSeconds: FIRST_SEARCH_SECONDS });
    this.reported = { sync: 'searching', seconds: 0, statusSeconds: 0 };
  }

  private skip(frames: number): void {
    const { input } = this;
    if (frames > LONGEST_GAP_SECONDS * input.rateHz) {
      input.skip(frames);
      this.timeline.reset();
      this.fromSeconds = this.reported.statusSeconds = input.seconds;
      return this.enter({ name: 'searching', atSeconds: input.seconds + FIRST_SEARCH_SECONDS });
    }
    const piece = Math.ceil(PIECE_SECONDS * input.rateHz);
    for (let left = frames; left > 0; left -= piece) {
      input.skip(Math.min(left, piece));
      this.advance();
    }
    if (this.probeSeconds === undefined) input.splice('jump', this.shiftHz);
  }

  private endProbe(): void {
    if (this.probeSeconds !== undefined)
      this.probes.push({ fromSeconds: this.probeSeconds, toSeconds: this.input.seconds });
    this.probeSeconds = undefined;
  }

  private advance(): void {
    while (this.step());
    this.timeline.pass(this.input.seconds);
    this.judgeProbes();
    this.reportQuality();
  }

  /** Does what the present state can with the input so far. True if that led to another state. */
  private step(untilSeconds?: number): boolean {
    const { state } = this;
    if (state.name === 'searching') {
      if (this.input.seconds >= state.atSeconds) this.look();
    } else if (state.name === 'signal') {
      const result = state.acquisition.advance();
      if (result === 'failed') this.enter({ name: 'searching', atSeconds: this.input.seconds + PIECE_SECONDS });
      else if (result !== 'waiting') this.receive(result);
    } else {
      state.reception.sharing = this.settings.soft === true;
      const ending = state.reception.advance(untilSeconds);
      if (!ending) return false;
      this.fromSeconds = ending.fromSeconds;
      if (ending.successor) this.receive(ending.successor);
      else this.enter({ name: 'searching', atSeconds: this.input.seconds });
    }
    return this.state !== state && this.state.name !== 'searching';
  }

  private look(): void {
    const fix = this.search.attempt(this.tunedHz);
    if (!fix) return this.enter({ name: 'searching', atSeconds: this.input.seconds + SEARCH_SECONDS });
    this.release();
    this.enter({ name: 'signal', acquisition: new Acquisition(this.arena, this.input, fix, this.fromSeconds) });
  }

  private receive(station: Station): void {
    this.release();
    this.enter({ name: 'locked', reception: new Reception(this.arena, this.surroundings, station, this.fromSeconds) });
    this.reportSignal();
  }

  private enter(state: State): void {
    this.state = state;
    if (state.name !== this.reported.sync) this.emit({ type: 'sync', state: state.name });
    this.reported.sync = state.name;
  }

  private judgeProbes(): void {
    const { state, probes } = this;
    while (probes.length > 0 && this.input.seconds > probes[0].toSeconds + BASEBAND_DELAY_SECONDS) {
      const [{ fromSeconds, toSeconds }] = probes.splice(0, 1);
      this.emit({
        type: 'probed',
        ...(state.name === 'locked' ? state.reception.afs.judge((fromSeconds + toSeconds) / 2) : NOTHING_HEARD),
      });
    }
  }

  private reportSignal(): void {
    if (this.state.name !== 'locked') return;
    const { details } = this.state.reception;
    const text = JSON.stringify(details);
    if (text !== this.reported.details) this.emit({ type: 'signal', details });
    this.reported.details = text;
  }

  private reportQuality(): void {
    const { state, reported, input } = this;
    const reception = state.name === 'locked' ? state.reception : undefined;
    if (input.seconds >= reported.seconds) {
      reported.seconds = Math.max(reported.seconds + REPORT_SECONDS, input.seconds + REPORT_SECONDS / 2);
      this.quality = state.name === 'signal' ? state.acquisition.quality : reception?.quality;
      this.reportSignal();
      if (this.quality) this.emit({ type: 'quality', quality: this.quality });
      if (this.settings.scope)
        this.emit({
          type: 'scope',
          scope: { spectrum: spectrumPicture(this.search.inputSpectrum), ...reception?.scope },
        });
    }
    const mode = reception?.demodulator.geometry.mode;
    for (; reported.statusSeconds <= input.seconds; reported.statusSeconds += mode === 'E' ? 0.1 : 0.4) {
      this.multiplex.status(mode && { mode, quality: this.quality });
    }
  }
}

export default { create: (rateHz, emit) => new DrmReceiver(rateHz, emit) } satisfies BearerModule;
