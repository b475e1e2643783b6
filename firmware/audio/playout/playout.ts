/** From the bursts of several sources to the steady stream that a sound card wants. */
import { Arena } from '../../dsp/arena.js';
import { Aligner } from './aligner.js';
import { clamp, DriftCorrector } from './drift.js';
import { SPLICE_FRAMES, splicePoint } from './splice.js';
import { framesIn, LATENESS_WINDOW, Track, TRACK_FRAMES } from './track.js';
import { Voice } from './voice.js';

const BLOCK_FRAMES = framesIn(5);
/** What is kept in hand just before a burst arrives. It absorbs jitter, and is the warning that a failing source gives. */
const CUSHION = framesIn(250);
const HEADROOM = {
  /** Below this the sound is slowed down. */
  floor: framesIn(170),
  /** Below these, for another source and for the one that plays, it is stretched until the cushion is back. */
  other: framesIn(150),
  own: framesIn(70),
  /** With less, a source cannot be joined in step. */
  least: framesIn(50),
  most: TRACK_FRAMES - framesIn(2000),
  /** How far it may grow before the sound is sped up. */
  slack: framesIn(60),
};
/** A voice's headroom is known once the first burst, which may have been a backlog, is forgotten. */
const SETTLING_FRAMES = 3 * LATENESS_WINDOW;
const FADE = { shortest: framesIn(10), unaligned: framesIn(40), aligned: framesIn(250) };
/** Each splice adds about 20 ms, so these stretch the sound by about 5 % and 20 %. */
const SPLICE_EVERY = { calm: framesIn(400), hurried: framesIn(100) };
/** A cross-fade that can wait keeps this far from a splice, and the next splice keeps twice as far from it. */
const SPLICE_REST = framesIn(600);
/** Loudness is matched within 12 dB, and returns to the source's own level over some minutes. */
const MAX_TRIM = 4;
const TRIM_DECAY = 1 - 1e-5;
/** The volume moves by at most this in a frame: all the way in 20 ms. */
const GAIN_STEP = 1 / framesIn(20);

export class Playout {
  private readonly aligner: Aligner;
  private readonly drift: DriftCorrector;
  private readonly mix = new Float32Array(2 * BLOCK_FRAMES);
  private readonly tracks = new Map<Int16Array, Track>();
  private pending: Int16Array = new Int16Array(0);
  /** The sound card's time, in frames. */
  private now = 0;
  private wanted?: Track;
  private others: readonly Track[] = [];
  private voice?: Voice;
  private leaving: Voice[] = [];
  private voiceSince = 0;
  private trackSince = 0;
  private usualHeadroom = CUSHION;
  private stretching = false;
  private hurried = false;
  private gain = 0;
  private targetGain = 1;

  constructor() {
    const arena = new Arena();
    this.aligner = new Aligner(arena);
    this.drift = new DriftCorrector(arena, BLOCK_FRAMES);
  }

  get cleanAheadMs(): number {
    return (this.voice?.track.cleanAfter(this.voice.position) ?? 0) / framesIn(1);
  }

  open(): Track {
    const inUse = (track: Track): boolean =>
      !track.closed || [this.voice, ...this.leaving].some((voice) => voice?.track === track);
    const spare = [...this.tracks.values()].find((track) => !inUse(track));
    if (spare === this.wanted) this.wanted = undefined;
    const track = new Track(spare?.samples ?? new Int16Array(2 * TRACK_FRAMES), () => this.now);
    this.tracks.set(track.samples, track);
    return track;
  }

  play(track: Track | undefined): void {
    this.wanted = track;
    if (track) this.startWanted();
    else this.retire(FADE.unaligned);
  }

  align(others: readonly Track[], hurried: boolean): void {
    this.others = others;
    this.hurried = hurried;
  }

  match(track: Track): 'unknown' | 'same' | 'ready' {
    if (!this.voice || !this.aligner.fit(this.voice.track, track)) return 'unknown';
    const calm = !this.stretching && this.now - this.voiceSince >= SPLICE_REST;
    return calm && this.alignedWith(track) ? 'ready' : 'same';
  }

  setGain(gain: number): void {
    this.targetGain = gain;
  }

  fill(period: Int16Array): void {
    for (let done = 0; done < period.length;) {
      if (this.pending.length === 0) this.pending = this.nextBlock();
      const piece = this.pending.subarray(0, period.length - done);
      period.set(piece, done);
      this.pending = this.pending.subarray(piece.length);
      done += piece.length;
      this.now += piece.length / 2;
    }
  }

  private nextBlock(): Int16Array {
    this.startWanted();
    if (this.voice) this.tend(this.voice);
    if (this.voice) this.aligner.want(this.voice.track, this.others);
    this.aligner.step(this.now);
    this.mix.fill(0);
    this.voice?.addTo(this.mix);
    for (const voice of this.leaving) voice.addTo(this.mix);
    if (this.leaving.length > 0) this.leaving = this.leaving.filter((voice) => !voice.ended);
    this.applyGain(this.drift.input);
    return this.drift.process();
  }

  /** The voice before goes on until the wanted track can take over. */
  private startWanted(): void {
    const { wanted, voice } = this;
    if (!wanted || voice?.track === wanted) return;
    const aligned = this.alignedWith(wanted);
    const clean = voice?.track.cleanAfter(voice.position) ?? Infinity;
    const fade = Math.max(FADE.shortest, Math.min(aligned ? FADE.aligned : FADE.unaligned, clean));
    if (aligned) return this.replace(new Voice(wanted, aligned.position, aligned.trim, fade), fade);
    const live = wanted.edge - CUSHION;
    const cannotWait = voice !== undefined && voice.framesLeft < 2 * FADE.shortest;
    const position = Math.max(live, wanted.playedTo, wanted.oldest);
    if ((position === live || cannotWait) && wanted.written - position >= 2 * FADE.shortest) {
      this.replace(new Voice(wanted, position, 1, fade), fade);
    }
  }

  /** Where `track` has the sound that is being heard, if it can be played from there. */
  private alignedWith(track: Track): { position: number; trim: number } | undefined {
    const fit = this.voice && this.aligner.fit(this.voice.track, track);
    if (!this.voice || !fit) return undefined;
    const position = this.voice.position + fit.offset;
    if (Math.min(track.edge - position, track.cleanAfter(position)) < HEADROOM.least) return undefined;
    const trim = this.voice.trim * fit.gain;
    return { position, trim: Math.sign(trim) * Math.min(MAX_TRIM, Math.max(1 / MAX_TRIM, Math.abs(trim))) };
  }

  private tend(voice: Voice): void {
    const { framesLeft } = voice;
    if (framesLeft < BLOCK_FRAMES + FADE.shortest || framesLeft > TRACK_FRAMES - CUSHION) {
      return this.retire(Math.min(FADE.shortest, Math.max(1, framesLeft)));
    }
    voice.trim = Math.sign(voice.trim) * Math.abs(voice.trim) ** TRIM_DECAY;
    const { headroom } = voice;
    const least = Math.min(headroom, ...this.others.map((other) => this.headroomOf(other, voice)));
    // Whatever delay a voice turns out to have is kept: only its drift from there is corrected.
    if (this.now - this.voiceSince <= SETTLING_FRAMES) this.usualHeadroom = Math.max(CUSHION, headroom);
    const spare = headroom - this.usualHeadroom - HEADROOM.slack;
    this.drift.steer(
      this.stretching ? 0 : Math.max(0, Math.min(spare, least - CUSHION)) + Math.min(0, least - HEADROOM.floor),
    );
    const isShort =
      headroom < HEADROOM.own || this.others.some((other) => this.headroomOf(other, voice) < HEADROOM.other);
    this.stretching = (this.stretching ? least < CUSHION : isShort) && headroom < HEADROOM.most;
    if (this.stretching) this.splice(voice);
  }

  /** What `other` would have in hand if it took over in step. Infinity if it is not aligned, or is failing. */
  private headroomOf(other: Track, voice: Voice): number {
    const fit = this.aligner.fit(voice.track, other);
    return fit && other.cleanTo === other.written ? other.edge - voice.position - fit.offset : Infinity;
  }

  /** A source that comes later than the one that plays can be joined in step only once enough delay is built up. */
  private splice(voice: Voice): void {
    const interval = this.hurried ? SPLICE_EVERY.hurried : SPLICE_EVERY.calm;
    const isDue = this.now - this.voiceSince >= interval && this.now - this.trackSince >= 2 * SPLICE_REST;
    if (!isDue || this.leaving.length > 0) return;
    const position = splicePoint(voice.track, voice.position);
    if (position !== undefined)
      this.replace(new Voice(voice.track, position, voice.trim, SPLICE_FRAMES), SPLICE_FRAMES);
  }

  private replace(voice: Voice, fadeFrames: number): void {
    if (voice.track !== this.voice?.track) this.trackSince = this.now;
    this.retire(fadeFrames);
    this.voice = voice;
    this.voiceSince = this.now;
  }

  private retire(fadeFrames: number): void {
    this.voice?.fadeOut(Math.max(1, Math.min(fadeFrames, this.voice.framesLeft)));
    if (this.voice && !this.voice.ended) this.leaving.push(this.voice);
    this.voice = undefined;
  }

  private applyGain(output: Int16Array): void {
    const { mix, targetGain } = this;
    let gain = this.gain;
    for (let at = 0; at < mix.length; at += 2) {
      gain += clamp(targetGain - gain, GAIN_STEP);
      output[at] = clamp(Math.round(gain * mix[at]), 32767);
      output[at + 1] = clamp(Math.round(gain * mix[at + 1]), 32767);
    }
    this.gain = gain;
  }
}
