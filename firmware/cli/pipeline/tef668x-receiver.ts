import type { Detectors, Mode, RdsBlocks } from '../../../drivers/tuners/tef668x/protocol.js';
import { Tef668x, type Tef668xOptions } from '../../../drivers/tuners/tef668x/tef668x.js';
import type { Clock } from '../../../hal/clock.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import { AM } from '../../bearers/am/system.js';
import type { BearerEvent, BearerSettings } from '../../bearers/bearer.js';
import { FmChannel } from '../../bearers/fm/channel.js';
import { AnalogueChannel, type Reading } from '../../data/analogue-channel.js';
import type { Channel, Receiver, ReceiverEvent, ReceiverListener } from '../../radio/receiver.js';

/**
 * The detectors give shares, not decibels. On FM, 12 % of noise or 23 % of multipath is commonly taken as the limit of
 * a good station, and is put at our own limit of 16 dB. On AM the noise is given against the carrier.
 */
const SCALES = {
  fm: { noise: 0.76, multipath: 1.45, leastDb: 5, maxErrorHz: 25_000 },
  am: { noise: 1, multipath: 1, leastDb: 3, maxErrorHz: 2000 },
};
const FINEST_SHARE = 0.001;
const LEAST_MODULATION = 0.03;
/** A chip that is down settles on nothing. */
const MEASURE_LIMIT_MS = 2000;

function readingOf(mode: Mode, { noise, multipath, offsetHz, modulation, stereo }: Detectors): Reading {
  const scale = SCALES[mode];
  const snrDb = -20 * Math.log10(Math.max(FINEST_SHARE, noise / scale.noise, multipath / scale.multipath));
  const carrier = snrDb > scale.leastDb && Math.abs(offsetHz) < scale.maxErrorHz;
  return { carrier, programme: stereo || modulation > LEAST_MODULATION, snrDb, offsetHz };
}

type Activity =
  | { kind: 'idle' }
  | { kind: 'receive'; mode: Mode; settings: BearerSettings }
  | { kind: 'measure'; mode: Mode; done(aboveNoiseDb: number): void };

/** The TEF668x as one more source of FM and AM services. Its RDS groups go through the FM bearer's decoder. */
export class Tef668xReceiver implements Receiver {
  readonly name: string;
  readonly tuner: Tef668x;
  private readonly clock: Clock;
  private readonly fm = new FmChannel((event) => this.pass(event));
  private readonly am = new AnalogueChannel(AM, (event) => this.pass(event));
  private listener?: ReceiverListener;
  private activity: Activity = { kind: 'idle' };
  private tunedAtMs = 0;
  private observedAtMs = 0;

  constructor(hardware: Hardware, log: Log, options: Tef668xOptions) {
    this.name = options.name;
    this.clock = hardware.clock;
    this.tuner = new Tef668x(hardware, log, options, {
      sound: (samples) => this.hearSound(samples),
      detectors: (detectors) => this.hearDetectors(detectors),
      group: (blocks) => this.hearGroup(blocks),
    });
  }

  get progress(): number {
    return this.tuner.frames;
  }

  canReceive({ bearer, hz }: Channel): boolean {
    return (bearer === 'fm' || bearer === 'am') && this.tuner.reaches(bearer, hz);
  }

  async open(listener: ReceiverListener): Promise<void> {
    this.listener = listener;
  }

  async tune(channel: Channel, settings: BearerSettings): Promise<void> {
    const mode = modeOf(channel);
    this.begin({ kind: 'receive', mode, settings });
    const tuning = this.tuner.tune({ mode, hz: channel.hz, deemphasisUs: settings.deemphasisUs ?? 50 });
    this.configure(settings);
    await tuning;
  }

  configure(settings: BearerSettings): void {
    if (this.activity.kind !== 'receive') return;
    this.activity.settings = this.am.settings = settings;
    this.fm.configure(settings);
    this.tuner.setDeemphasis(settings.deemphasisUs ?? 50);
  }

  measure(channel: Channel): Promise<number> {
    return new Promise((resolve, reject) => {
      const mode = modeOf(channel);
      const cancel = this.clock.after(MEASURE_LIMIT_MS, () => resolve(0));
      const done = (aboveNoiseDb: number): void => {
        cancel();
        resolve(aboveNoiseDb);
      };
      this.begin({ kind: 'measure', mode, done });
      this.tuner.tune({ mode, hz: channel.hz, deemphasisUs: 50 }).catch(reject);
    });
  }

  idle(): void {
    void this.close();
  }

  close(): Promise<void> {
    this.begin({ kind: 'idle' });
    return this.tuner.close();
  }

  private begin(activity: Activity): void {
    if (this.activity.kind === 'measure') this.activity.done(0);
    this.activity = activity;
    this.tunedAtMs = this.observedAtMs = this.clock.nowMs();
    this.fm.reset();
    this.am.reset();
  }

  private hearSound(samples: Int16Array): void {
    if (this.activity.kind !== 'receive' || this.activity.settings.service === null) return;
    this.deliver({ type: 'sound', samples: samples.slice(), state: 'analogue' });
  }

  private hearDetectors(detectors: Detectors): void {
    const { activity } = this;
    if (activity.kind === 'idle') return;
    const reading = readingOf(activity.mode, detectors);
    const seconds = (this.clock.nowMs() - this.observedAtMs) / 1000;
    this.observedAtMs = this.clock.nowMs();
    if (activity.kind === 'measure') activity.done(reading.carrier ? reading.snrDb : 0);
    else if (activity.mode === 'fm') this.fm.observe(seconds, reading, detectors.stereo);
    else if (this.am.observe(seconds, reading)) this.am.describe(undefined, { codec: 'AM', audioMode: 'mono' });
  }

  /** The chip's large corrections are wrong too often to be of use. */
  private hearGroup(blocks: RdsBlocks): void {
    if (this.activity.kind !== 'receive') return;
    const [a, b, c, d] = blocks.map(({ word, errors }) => (errors > 1 ? undefined : { word, sure: errors === 0 }));
    this.fm.addGroup([a, b, c, d]);
  }

  private pass(event: BearerEvent): void {
    if (event.type !== 'audio' && event.type !== 'pcm') this.deliver(event);
  }

  private deliver(event: ReceiverEvent): void {
    this.listener?.(event, (this.clock.nowMs() - this.tunedAtMs) / 1000);
  }
}

const modeOf = ({ bearer }: Channel): Mode => (bearer === 'fm' ? 'fm' : 'am');
