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
import type { Bearer, BearerModule, BearerSettings, Emit, Scope } from '../bearer.js';
import { Acquisition, type Station } from './acquisition.js';
import { NOTHING_HEARD } from './afs.js';
import { spectrumPicture } from './measurements.js';
import { Multiplex } from './multiplex/multiplex.js';
import { InputTape } from './ofdm/input-tape.js';
import { Search } from './ofdm/search.js';
import { Reception, type Surroundings } from './reception.js';
import { Reporter, type Subject } from './reporter.js';
import { Timeline } from './timeline.js';

/** The input is taken in pieces no longer than this, which is also the finest step of a report. */
const PIECE_SECONDS = 0.1;
const FIRST_SEARCH_SECONDS = 0.5;
const SEARCH_SECONDS = 0.4;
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
  private readonly reporter: Reporter;
  private readonly surroundings: Surroundings;
  private settings: BearerSettings = {};
  private state: State = { name: 'searching', atSeconds: FIRST_SEARCH_SECONDS };
  private tunedHz?: number;
  /** How far handovers have moved the channel from there. */
  private shiftHz = 0;
  /** The input before this has been received already. */
  private fromSeconds = 0;
  /** When the probe under way started, and the probes that wait for their verdict. */
  private probeSeconds?: number;
  private probes: { fromSeconds: number; toSeconds: number }[] = [];

  constructor(
    rateHz: number,
    private readonly emit: Emit,
  ) {
    const input = (this.input = new InputTape(rateHz));
    const multiplex = (this.multiplex = new Multiplex(emit));
    this.search = new Search(input);
    this.timeline = new Timeline(multiplex);
    this.reporter = new Reporter(emit, multiplex);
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
    this.reporter.reportSignal(this.subject);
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
    this.reporter.restart(0);
  }

  private skip(frames: number): void {
    const { input } = this;
    if (frames > LONGEST_GAP_SECONDS * input.rateHz) {
      input.skip(frames);
      this.timeline.reset();
      this.reporter.restart(input.seconds);
      this.fromSeconds = input.seconds;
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
    const fromSeconds = this.probeSeconds;
    if (fromSeconds !== undefined) this.probes.push({ fromSeconds, toSeconds: this.input.seconds });
    this.probeSeconds = undefined;
  }

  private advance(): void {
    while (this.step());
    this.timeline.pass(this.input.seconds);
    this.judgeProbes();
    this.reporter.pass(this.input.seconds, this.subject, this.settings.scope ? this.spectrum : undefined);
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
  }

  private enter(state: State): void {
    this.state = state;
    this.reporter.reportSync(state.name);
    this.reporter.reportSignal(this.subject);
  }

  private judgeProbes(): void {
    const { state, probes } = this;
    while (probes.length > 0 && this.input.seconds > probes[0].toSeconds + BASEBAND_DELAY_SECONDS) {
      const [{ fromSeconds, toSeconds }] = probes.splice(0, 1);
      const verdict =
        state.name === 'locked' ? state.reception.afs.judge((fromSeconds + toSeconds) / 2) : NOTHING_HEARD;
      this.emit({ type: 'probed', ...verdict });
    }
  }

  private readonly spectrum = (): Scope['spectrum'] => spectrumPicture(this.search.inputSpectrum);

  private get subject(): Subject {
    const { state } = this;
    if (state.name === 'searching') return {};
    return state.name === 'signal' ? state.acquisition : state.reception;
  }
}

export default { create: (rateHz, emit) => new DrmReceiver(rateHz, emit) } satisfies BearerModule;
