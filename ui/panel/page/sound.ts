import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';

/** How far ahead sound is queued: enough to ride out a busy moment, and never so much that the keys feel late. */
const LEAD_SECONDS = 0.25;
const MAX_LEAD_SECONDS = 1;

/** Plays the radio's sound, each piece starting on the sample after the last. */
export class Sound {
  private readonly context = new AudioContext({ sampleRate: OUTPUT_RATE_HZ });
  private nextFrame = 0;

  play(stereo: Int16Array): void {
    const { context } = this;
    const leadSeconds = this.nextFrame / OUTPUT_RATE_HZ - context.currentTime;
    if (stereo.length === 0 || leadSeconds > MAX_LEAD_SECONDS) return;
    if (leadSeconds <= 0) this.nextFrame = Math.round((context.currentTime + LEAD_SECONDS) * OUTPUT_RATE_HZ);
    const buffer = context.createBuffer(2, stereo.length / 2, OUTPUT_RATE_HZ);
    for (const channel of [0, 1]) {
      const samples = buffer.getChannelData(channel);
      for (let i = 0; i < samples.length; i++) samples[i] = stereo[2 * i + channel] / 32768;
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.nextFrame / OUTPUT_RATE_HZ);
    this.nextFrame += buffer.length;
  }

  close(): void {
    void this.context.close();
  }
}
