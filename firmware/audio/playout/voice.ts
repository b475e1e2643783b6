import type { Track } from './track.js';

/** A read head on a track. Every start, stop, splice and change of source is one voice fading in as another fades out. */
export class Voice {
  private level = 0;
  private levelStep: number;

  /** `trim` matches this source's loudness, and its polarity, to what was heard before. */
  constructor(
    readonly track: Track,
    public position: number,
    public trim: number,
    fadeFrames: number,
  ) {
    this.levelStep = 1 / fadeFrames;
  }

  /** How long it could go on if the next burst came as late as the latest so far. */
  get headroom(): number {
    return this.track.edge - this.position;
  }

  get framesLeft(): number {
    return this.track.written - this.position;
  }

  get ended(): boolean {
    return this.level === 0 && this.levelStep <= 0;
  }

  fadeOut(frames: number): void {
    this.levelStep = -this.level / frames;
  }

  addTo(stereo: Float32Array): void {
    const { track, trim, levelStep } = this;
    const count = Math.min(stereo.length / 2, this.framesLeft);
    let level = this.level;
    for (let frame = 0; frame < count; frame++) {
      level = Math.min(1, Math.max(0, level + levelStep));
      const at = track.indexOf(this.position + frame);
      stereo[2 * frame] += level * trim * track.samples[at];
      stereo[2 * frame + 1] += level * trim * track.samples[at + 1];
    }
    this.level = count < stereo.length / 2 ? 0 : level;
    this.position += count;
    track.playedTo = Math.max(track.playedTo, this.position);
  }
}
