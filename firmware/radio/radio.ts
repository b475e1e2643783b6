/** The radio: commands go in, and one state and the sound come out. */
import { every, type Cancel, type Clock } from '../../hal/clock.js';
import { messageOf } from '../../hal/errors.js';
import type { Files } from '../../hal/files.js';
import type { Log } from '../../hal/log.js';
import type { BearerId, Scope } from '../bearers/bearer.js';
import { isAlarm } from './announcements/calls.js';
import { Refusal, type Command, type RadioControl } from './commands.js';
import { Conductor, type Activity } from './conductor.js';
import { Whereabouts, type Place } from './following/whereabouts.js';
import { Gallery } from './gallery.js';
import { Listeners } from './listeners.js';
import { Loudness } from './loudness.js';
import { mayResume, PROVEN_AFTER_MS } from './memory/crash-guard.js';
import { Memory } from './memory/memory.js';
import { record, rememberStation } from './memory/record.js';
import { isPlayable } from './memory/station-list.js';
import type { Output } from './output.js';
import type { Parts } from './parts.js';
import type { BandPlan } from './plan.js';
import type { Receiver, ReceiverEvent } from './receiver.js';
import { receptionOf, sharing } from './snapshot.js';
import type { FileObject, JournalinePage, RadioEvent, RadioState, Station, UpdateStatus } from './state.js';
import { Rack } from './tuning/rack.js';
import type { Signal } from './tuning/signal.js';
import { channelOf } from './tuning/source.js';
import { Survey } from './tuning/survey.js';

/** What changes by itself is published at this pace. A command shows at once. */
const PUBLISH_MS = 100;

export interface RadioOptions {
  receivers: readonly Receiver[];
  plan: BandPlan;
  output: Output;
  files: Files;
  clock: Clock;
  log: Log;
  /** Changes when the board is switched off and on, but not when the process restarts. */
  boot: string;
  place?: Place;
  /** Where a radio that knows no station starts. Without it, it scans. */
  firstStation?: { hz: number; bearer?: BearerId };
}

export class Radio implements RadioControl {
  state: RadioState;
  /** Of all digital sound that has been heard. */
  readonly audioFrames = { good: 0, bad: 0 };
  private readonly parts: Parts;
  private readonly conductor: Conductor;
  private readonly loudness: Loudness;
  private readonly gallery = new Gallery();
  private readonly subscribers: Listeners<RadioEvent>;
  private readonly scopes: Listeners<Scope>;
  private readonly installers: Listeners<void>;
  private readonly notices = new Map<string, string>();
  private readonly timers: Cancel[] = [];
  private update?: UpdateStatus;

  /** Reads the stored state. The radio is silent until `start`. */
  static async load(options: RadioOptions): Promise<Radio> {
    const memory = await Memory.load(options.files, options.clock, options.log);
    return new Radio(options, memory, await mayResume(memory, options.boot));
  }

  private constructor(
    private readonly options: RadioOptions,
    memory: Memory,
    private readonly resumes: boolean,
  ) {
    const { receivers, plan, output, clock, log, place } = options;
    const rack = new Rack(receivers, options);
    [this.subscribers, this.scopes, this.installers] = [new Listeners(log), new Listeners(log), new Listeners(log)];
    this.parts = {
      ...{ clock, plan, output, memory, rack },
      whereabouts: new Whereabouts(clock, place),
      survey: new Survey(rack, plan, memory.list, clock),
      reportSwitch: (reason, from, to) => {
        if (reason !== 'afs' && reason !== 'following') this.gallery.text = undefined;
        this.subscribers.tell({ type: 'switch', reason, from: channelOf(from), to: channelOf(to) });
      },
    };
    this.loudness = new Loudness(memory);
    this.conductor = new Conductor(
      this.parts,
      (before) => this.changeActivity(before),
      (error) => this.recover(error),
    );
    this.state = this.snapshot();
  }

  async start(): Promise<void> {
    const { rack, memory, clock } = this.parts;
    const { conductor, options } = this;
    const { power } = memory.preferences;
    await rack.open((signal, event) => this.hear(signal, event));
    this.timers.push(every(clock, PUBLISH_MS, () => this.publish()));
    this.timers.push(clock.after(PROVEN_AFTER_MS, () => memory.change('learnt', { starts: null })));
    if (conductor.activity.is !== 'booting') return;
    if (power === 'standby') conductor.standby();
    else if (!this.resumes) {
      conductor.idle();
      this.setNotice('crash', 'The radio failed several times in a row, so it has not resumed. Choose a station.');
    } else conductor.switchOn(options.firstStation);
  }

  async close(): Promise<void> {
    const { memory, rack } = this.parts;
    this.conductor.stop();
    for (const cancel of this.timers) cancel();
    memory.preferences.starts = null;
    await Promise.all([memory.flush(), rack.close()]);
  }

  send(command: Command): void {
    this.carryOut(command);
    this.publish();
  }

  subscribe(listener: (event: RadioEvent) => void): Cancel {
    return this.subscribers.add(listener);
  }

  watchScope(listener: (scope: Scope) => void): Cancel {
    return this.scopes.add(listener);
  }

  slide(): FileObject | undefined {
    return this.gallery.slide?.file;
  }

  journalinePage(id: number): JournalinePage | undefined {
    return this.gallery.pages.get(id);
  }

  /** For the sound card. */
  fill(period: Int16Array): void {
    this.parts.output.fill(period);
    this.subscribers.tell({ type: 'audio', samples: period });
  }

  /** Time from a satellite receiver, which outranks that of any station. */
  setTime(utcMs: number): void {
    this.parts.whereabouts.setSatelliteTime(utcMs);
  }

  /** Shows a standing fault, until the next call for the same `topic`. */
  setNotice(topic: string, message: string | undefined): void {
    if (message) this.notices.set(topic, message);
    else this.notices.delete(topic);
    this.publish();
  }

  showUpdate(status: UpdateStatus | undefined): void {
    this.update = status;
    this.publish();
  }

  /** Tells the updater that the listener has agreed to restart. */
  onInstall(listener: () => void): Cancel {
    return this.installers.add(listener);
  }

  private carryOut(command: Command): void {
    const { conductor, loudness } = this;
    const { memory, whereabouts } = this.parts;
    const { presets, settings } = memory.preferences;
    switch (command.type) {
      case 'power':
        return this.setPower(command.on);
      case 'tune':
        return conductor.tune(command.hz, command.bearer);
      case 'select':
        return conductor.listen(
          memory.list.find(command.id, presets) ?? refuse('there is no such station: scan, or tune to it'),
        );
      case 'step':
        return conductor.listen(this.neighbour(command.direction) ?? refuse('the station list is empty: scan first'));
      case 'seek':
        return conductor.seek(command.direction);
      case 'scan':
        return conductor.scan(command.bearer);
      case 'cancel':
        return conductor.cancel();
      case 'preset':
        return conductor.listen(
          presets[command.slot - 1] ?? refuse(`button ${command.slot} is empty: hold it to store a station`),
        );
      case 'store': {
        const station = conductor.station ?? refuse('there is no station to store: choose one first');
        return memory.change('deliberate', { presets: presets.with(command.slot - 1, station) });
      }
      case 'volume':
        return loudness.set({ volume: command.level, muted: false });
      case 'mute':
        return loudness.set({ muted: command.on });
      case 'set':
        return memory.change('deliberate', { settings: { ...settings, [command.setting]: command.on } });
      case 'duck':
        return void (loudness.duckDb = command.db);
      case 'speed':
        return void (loudness.speedKmh = command.kmh);
      case 'position':
        return void (whereabouts.place = {
          ...whereabouts.place,
          latitude: command.latitude,
          longitude: command.longitude,
        });
      case 'install':
        return this.update?.phase === 'ready' ? this.installers.tell() : refuse('no update is ready to be installed');
    }
  }

  private setPower(on: boolean): void {
    const { conductor } = this;
    const { activity } = conductor;
    if (on && activity.is === 'listening') activity.woken = false;
    else if (on && activity.is === 'standby') conductor.resume();
    else if (!on && activity.is !== 'standby') conductor.standby();
  }

  private neighbour(direction: 'up' | 'down'): Station | undefined {
    const { list, preferences } = this.parts.memory;
    const key = (this.conductor.station ?? preferences.last)?.key;
    const stations = list.stations.filter((one) => one.key === key || (isPlayable(one) && this.parts.rack.find(one)));
    const index = stations.findIndex((station) => station.key === key);
    return stations.at(direction === 'up' ? (index + 1) % stations.length : Math.max(index, 0) - 1);
  }

  private hear(signal: Signal, event: ReceiverEvent): void {
    record(signal, event, this.parts);
    if (event.type === 'notice') this.setNotice('receiver', event.message);
    if (event.type === 'alarm' || event.type === 'services') this.conductor.notice(signal);
    if (signal !== this.conductor.signal) return;
    if (event.type === 'scope') this.scopes.tell(event.scope);
    else if (event.type === 'time') this.parts.whereabouts.setBroadcastTime(event.utcMs, event.localOffsetMinutes);
    else if (event.type === 'sound' && event.state !== 'analogue')
      this.audioFrames[event.state === 'good' ? 'good' : 'bad']++;
    else if (event.type === 'object' && event.service === signal.service?.id) {
      this.gallery.add(event.object);
      this.subscribers.tell(event);
    }
  }

  private changeActivity(before: Activity): void {
    // What came while the station was being identified is its own.
    if (before.is !== 'tuning' || this.conductor.signal !== before.tuning.signal) this.gallery.clear();
    this.notices.delete('crash');
    this.publish();
  }

  /** A fault of ours must not leave the radio dead. */
  private recover(error: unknown): void {
    this.options.log.error(
      { err: error, problem: messageOf(error) },
      'the radio stumbled, and starts its station again',
    );
    this.conductor.idle();
    this.timers.push(
      this.parts.clock.after(1000, () => this.conductor.activity.is === 'idle' && this.conductor.resume()),
    );
  }

  private publish(): void {
    const { conductor, loudness, gallery } = this;
    const { signal, announcer } = conductor;
    loudness.setAlarm(isAlarm(announcer.kind));
    this.parts.output.setGain(loudness.gain);
    signal?.configure({ scope: this.scopes.any || undefined });
    gallery.text = signal?.text ?? gallery.text;
    rememberStation(conductor.activity, this.parts.memory);
    const before = this.state;
    this.state = sharing(before, this.snapshot());
    if (this.state !== before) this.subscribers.tell({ type: 'state', state: this.state });
  }

  private snapshot(): RadioState {
    const { memory, whereabouts } = this.parts;
    const { activity, signal, station, announcer } = this.conductor;
    const { text, slide, pageSerial } = this.gallery;
    const { utcMs, localOffsetMinutes } = whereabouts;
    const { kind } = announcer;
    const warning = isAlarm(kind) && signal?.alarm.text ? { text: signal.alarm.text } : undefined;
    return {
      power: activity.is === 'listening' ? 'on' : memory.preferences.power,
      ...this.loudness.setting,
      station,
      reception: signal && receptionOf(signal),
      text: warning ?? (text?.text ? text : undefined),
      slide: slide && { name: slide.file.name, mime: slide.file.mime, serial: slide.serial },
      journalineSerial: pageSerial,
      stations: memory.list.stations,
      presets: memory.preferences.presets,
      scan: activity.is === 'searching' ? activity.search.status : undefined,
      following: activity.is === 'listening' ? activity.listening.follower.status : undefined,
      announcement: kind && { kind, label: signal?.service?.label ?? '' },
      time: utcMs === undefined ? undefined : { utcMs: utcMs - (utcMs % 60_000), localOffsetMinutes },
      settings: memory.preferences.settings,
      notices: [...this.notices.values(), ...(memory.problem ? [`Nothing can be stored: ${memory.problem}`] : [])],
      update: this.update,
    };
  }
}

function refuse(reason: string): never {
  throw new Refusal(reason);
}
