/** A radio whose receivers follow a script instead of demodulating, so that minutes of policy run in a moment. */
import { pino } from 'pino';
import { Playout } from '../../../firmware/audio/playout/playout.js';
import { bandPlan } from '../../../firmware/bearers/band-plan.js';
import { filesInMemory } from '../../../firmware/cli/run/storage.js';
import { Radio } from '../../../firmware/radio/radio.js';
import { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { Random } from '../../../firmware/sim/random.js';
import { every, sleep } from '../../../hal/clock.js';

const PLAN = bandPlan({ region: 'europe', bearers: ['drm', 'dab', 'fm', 'am'] });
/** Seconds from tuning until lock and until sound, and between bursts. */
const TIMING = {
  drm: { lock: 0.7, sound: 2, burst: 0.4 },
  dab: { lock: 0.3, sound: 1, burst: 0.12 },
  hd: { lock: 0.5, sound: 4, burst: 1.48 },
  fm: { lock: 0.2, sound: 0.04, burst: 0.04 },
  am: { lock: 0.3, sound: 0.04, burst: 0.04 },
};
const STEP_MS = 40;
const NOISE_FRAMES = 48_000 * 19;
const MARKER = 1000;

const random = new Random(1);
let smooth = 0;
const NOISE = Int16Array.from({ length: NOISE_FRAMES }, () => (smooth += 0.1 * (random.uniform(-15e3, 15e3) - smooth)));

/** Noise on the left, different for each programme, and the programme's number on the right. */
export function sound(programme: number, fromSeconds: number, seconds: number): Int16Array {
  const stereo = new Int16Array(2 * Math.round(48_000 * seconds)).fill(MARKER * programme);
  const from = Math.round(48_000 * (fromSeconds + 100));
  for (let at = 0; at < stereo.length / 2; at++) stereo[2 * at] = NOISE[((from + at) * programme) % NOISE_FRAMES];
  return stereo;
}

const valueAt = (value, seconds: number) => (typeof value === 'function' ? value(seconds) : value);

/** A margin that goes in straight lines through `[seconds, dB]` points. */
export const ramp =
  (...points: number[][]) =>
  (seconds: number) => {
    const next = points.findIndex(([time]) => time > seconds);
    if (next <= 0) return points.at(next)![1];
    const [[fromTime, from], [toTime, to]] = points.slice(next - 1);
    return from + ((to - from) * (seconds - fromTime)) / (toTime - fromTime);
  };

export const until = (end: number, db = 20) => ramp([end, db], [end + 0.001, -50]);
export const from = (start: number, db = 20) => ramp([start, -50], [start + 0.001, db]);

/** An alternative, with the usual values for whatever is not given. */
export const link = (service: string, bearer: string, id: string | undefined, frequenciesHz: number[], more = {}) => ({
  ...{ service, bearer, id, frequenciesHz, relation: 'same', active: true, schedules: [], regions: [] },
  ...more,
});

/**
 * A transmitter is `{ bearer, hz, id, programme, margin, delay, links, announcements, alarm, utcMs, others }`, where
 * `others` are further `{ id, programme }` services. `margin` to `alarm` may be functions of time.
 */
class ScriptedReceiver {
  name = 'scripted';
  progress = 0;
  readonly log: { seconds: number; action: string; hz?: number }[] = [];
  combined = 0;
  private listener;
  private stay;

  constructor(
    private readonly air,
    private readonly clock,
    private readonly bearers?: string[],
  ) {}

  get isIdle() {
    return !this.stay;
  }

  canReceive = ({ bearer }) => this.bearers?.includes(bearer) ?? true;
  combine = () => void this.combined++;
  close = async () => this.idle();

  async open(listener) {
    this.listener = listener;
    every(this.clock, STEP_MS, () => this.stay && this.step(this.stay));
  }

  async tune(channel, settings) {
    this.note('tune', channel.hz);
    this.stay = { channel, settings, since: this.seconds, tunedAt: this.seconds, sent: {} };
  }

  configure(settings) {
    if (this.stay) this.stay.settings = settings;
  }

  async measure({ hz }) {
    this.note('measure', hz);
    this.stay = undefined;
    await sleep(this.clock, 40);
    return this.energyAt(hz);
  }

  async measureAround(channel, othersHz: number[]) {
    await this.measure(channel);
    const near = othersHz.filter((hz) => Math.abs(hz - channel.hz) <= 10e3);
    return new Map([channel.hz, ...near].map((hz) => [hz, this.energyAt(hz)]));
  }

  private energyAt(hz: number) {
    const energy = (one) => valueAt(one.margin ?? 20, this.seconds) + PLAN.systems[one.bearer].needsDb;
    const near = this.air.filter((one) => Math.abs(one.hz - hz) <= 5000);
    return Math.max(0, ...near.map((one) => energy(one) - (one.hz === hz ? 0 : 3)));
  }

  idle() {
    this.stay = undefined;
  }

  private get seconds() {
    return this.clock.nowMs() / 1000;
  }

  private note(action: string, hz: number) {
    this.log.push({ seconds: this.seconds, action, hz });
  }

  private step(stay) {
    const { seconds } = this;
    const { channel, settings, sent } = stay;
    const emit = (event) => stay === this.stay && this.listener(event, seconds - stay.tunedAt);
    const change = (event) => {
      if (sent[event.type] !== JSON.stringify(event)) emit(event);
      sent[event.type] = JSON.stringify(event);
    };
    this.progress++;
    const onAir = this.air.filter(({ bearer, hz }) => bearer === channel.bearer && hz === channel.hz);
    const station = onAir.find((one) => valueAt(one.margin ?? 20, seconds) > -10);
    if (!station) stay.since = seconds;
    const locked = station && seconds - stay.since >= TIMING[channel.bearer].lock;
    change({ type: 'sync', state: locked ? 'locked' : 'searching' });
    if (station?.hostMarker) {
      const samples = sound(1, seconds, STEP_MS / 1000).map((value, at) =>
        at & 1 ? station.hostMarker * value : value,
      );
      emit({ type: 'sound', samples, state: 'analogue', host: true });
    }
    if (!locked) return void (stay.soundAt = undefined);

    const marginDb = valueAt(station.margin ?? 20, seconds);
    const services = [station, ...(station.others ?? [])];
    emit({ type: 'quality', quality: { snrDb: marginDb + 14, marginDb } });
    change({ type: 'services', services: services.map(serviceOf), complete: true });
    const { links, version, announcements, alarm, utcMs, text } = station;
    if (links)
      change({
        type: 'alternatives',
        list: 'all',
        version: valueAt(version ?? 0, seconds),
        entries: valueAt(links, seconds),
      });
    if (announcements) change({ type: 'announcements', sources: valueAt(announcements, seconds) });
    if (alarm) change({ type: 'alarm', on: valueAt(alarm, seconds) });
    if (utcMs) change({ type: 'time', utcMs: utcMs + 1000 * Math.floor(seconds) });
    if (settings.soft) emit({ type: 'soft', block: new Uint8Array(1) });

    const { analogue } = PLAN.systems[channel.bearer];
    const service = services.find(({ id }) => analogue || id === (settings.service ?? station.id));
    if (!service || service.kind === 'data' || settings.service === null) return;
    change({ type: 'selected', service: serviceOf(service).id });
    if (service.text ?? text) change({ type: 'text', service: service.id, text: service.text ?? text });
    const { burst, sound: soundAfter } = TIMING[channel.bearer];
    if (seconds - stay.since < soundAfter) return;
    stay.soundAt ??= seconds;
    if (seconds < stay.soundAt - 1e-6) return;
    const good = analogue || marginDb >= 0;
    const samples = sound(good ? (service.programme ?? 1) : 0, stay.soundAt - burst - (station.delay ?? 0), burst);
    emit({ type: 'sound', samples, state: analogue ? 'analogue' : good ? 'good' : 'concealed' });
    stay.soundAt += burst;
  }
}

const serviceOf = ({ id, label, test, kind = 'audio' }) =>
  id ? { id, label: label ?? `Radio ${id}`, kind, test } : { id: '0000', label: '', kind, anonymous: true };

export const silentLog = pino({ level: 'silent' });

/** `tuners` lists the systems of each; undefined is all of them. */
export async function scriptedRadio(
  air,
  { tuners = [undefined], files = filesInMemory(), boot = 'a', startSeconds = 0, ...more } = {},
) {
  const clock = new VirtualClock(1000 * startSeconds);
  const receivers = tuners.map((bearers) => new ScriptedReceiver(air, clock, bearers));
  const errors = [];
  const log = { ...silentLog, debug() {}, info() {}, warn() {}, error: (fields) => errors.push(fields) };
  const firstStation = air[0] && { hz: air[0].hz, bearer: air[0].bearer };
  const radio = await Radio.load({
    receivers,
    plan: more.hybrid ? bandPlan({ region: 'europe' }) : PLAN,
    output: new Playout(),
    files,
    clock,
    log,
    boot,
    firstStation,
    ...more,
  });
  const switches = [];
  /** For each 20 ms: the programme's number times the gain. */
  const markers: number[] = [];
  const period = new Int16Array(2 * 960);
  radio.subscribe((event) => event.type === 'switch' && switches.push({ ...event, seconds: clock.nowMs() / 1000 }));
  every(clock, 20, () => {
    radio.fill(period);
    markers.push(period[961] / MARKER);
  });
  await radio.start();
  const between = (start: number, end = Infinity) =>
    markers.slice(50 * (start - startSeconds), 50 * (end - startSeconds));
  return {
    ...{ radio, receivers, switches, files, clock },
    /** Runs until that many seconds from the start of the air. */
    async to(seconds: number) {
      await clock.advance(1000 * seconds - clock.nowMs());
      if (errors.length > 0 && !more.mayLog) throw errors[0].err ?? new Error(JSON.stringify(errors[0]));
      return radio.state;
    },
    /** The programme that is heard, at full volume; otherwise less. */
    level: () => markers.at(-1)!,
    route: () => switches.map(({ reason, to }) => `${reason} ${to.hz / 1000}`),
    silentSeconds: (start: number, end?: number) =>
      between(start, end).filter((marker) => Math.abs(marker) < 0.1).length / 50,
    /** The programmes heard for more than a fade, in order. The volume must be full. */
    heard(start = startSeconds, end?: number) {
      const whole = between(start, end).map((marker) =>
        Math.abs(marker - Math.round(marker)) < 0.15 ? Math.round(marker) : 0,
      );
      const steady = whole.filter((marker, at) => marker > 0 && marker === whole[at + 1] && marker === whole[at + 2]);
      return steady.filter((marker, at) => marker !== steady[at - 1]);
    },
  };
}

/** The same, at full volume and with these settings switched on. */
export async function loudRadio(air, { settings = [], ...options } = {}) {
  const world = await scriptedRadio(air, options);
  world.radio.send({ type: 'volume', level: 100 });
  for (const setting of settings) world.radio.send({ type: 'set', setting, on: true });
  return world;
}
