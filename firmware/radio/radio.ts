/** The radio: commands go in, and one state and the sound come out. */
import { every, type Cancel, type Clock } from '../../hal/clock.js';
import type { Files } from '../../hal/files.js';
import type { Log } from '../../hal/log.js';
import type { BearerId, Scope } from '../bearers/bearer.js';
import { isAlarm } from './announcements/calls.js';
import type { Command, RadioControl } from './commands.js';
import { Conductor, type Activity } from './conductor.js';
import { Controls, refuse } from './controls.js';
import { Whereabouts, type Place } from './following/whereabouts.js';
import { Gallery } from './gallery.js';
import { Listeners } from './listeners.js';
import { Loudness } from './loudness.js';
import { forgiveCrashes, mayResume, PROVEN_AFTER_MS } from './memory/crash-guard.js';
import { Memory } from './memory/memory.js';
import { record, rememberStation } from './memory/record.js';
import type { Output } from './output.js';
import type { Parts } from './parts.js';
import type { BandPlan } from './plan.js';
import type { Channel, Receiver, ReceiverEvent } from './receiver.js';
import { receptionOf, sharing } from './snapshot.js';
import type { FileObject, JournalinePage, RadioEvent, RadioState, SwitchReason, UpdateStatus } from './state.js';
import { Rack } from './tuning/rack.js';
import { countFrame, type Signal } from './tuning/signal.js';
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
  private readonly controls: Controls;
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
    const whereabouts = new Whereabouts(clock, place);
    const survey = new Survey(rack, plan, memory.list, clock);
    const reportSwitch = this.reportSwitch.bind(this);
    this.parts = { clock, log, plan, output, memory, rack, whereabouts, survey, reportSwitch };
    this.subscribers = new Listeners(log);
    this.scopes = new Listeners(log);
    this.installers = new Listeners(log);
    this.loudness = new Loudness(memory);
    this.conductor = new Conductor(this.parts, (before) => this.changeActivity(before));
    this.controls = new Controls(this.conductor, this.loudness, this.parts);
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
    // Standby is no refuge from a crash: an alarm would wake the radio into the same station.
    if (!this.resumes) {
      conductor.idle();
      this.setNotice('crash', 'The radio failed several times in a row, so it has not resumed. Choose a station.');
    } else if (power === 'standby') conductor.setPower(false);
    else conductor.switchOn(options.firstStation);
  }

  async close(): Promise<void> {
    const { memory, rack } = this.parts;
    this.conductor.stop();
    for (const cancel of this.timers) cancel();
    memory.preferences.starts = null;
    await Promise.all([memory.flush(), rack.close()]);
  }

  send(command: Command): void {
    if (command.type !== 'install') this.controls.carryOut(command);
    else if (this.update?.phase === 'ready') this.installers.tell();
    else refuse('no update is ready to be installed');
    forgiveCrashes(this.parts.memory, command);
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

  private hear(signal: Signal, event: ReceiverEvent): void {
    record(signal, event, this.parts);
    if (event.type === 'alarm' || event.type === 'services') this.conductor.notice(signal);
    if (signal !== this.conductor.signal) return;
    if (event.type === 'scope') this.scopes.tell(event.scope);
    else if (event.type === 'time') this.parts.whereabouts.setBroadcastTime(event.utcMs, event.localOffsetMinutes);
    else if (event.type === 'notice') this.gallery.notice = event.message;
    else if (event.type === 'sound') countFrame(this.audioFrames, event.state);
    else if (event.type === 'object' && event.service === signal.service?.id) {
      this.gallery.add(event.object);
      this.subscribers.tell(event);
    }
  }

  private reportSwitch(reason: SwitchReason, from: Channel, to: Channel): void {
    // An announcement's text is not the programme's.
    if (reason !== 'afs' && reason !== 'following') this.gallery.text = undefined;
    this.subscribers.tell({ type: 'switch', reason, from: channelOf(from), to: channelOf(to) });
  }

  private changeActivity(before: Activity): void {
    // What came while the station was being identified is its own.
    if (before.is !== 'tuning' || this.conductor.signal !== before.tuning.signal) this.gallery.clear();
    this.notices.delete('crash');
    this.publish();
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
    const { text, notice, slide, pageSerial } = this.gallery;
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
      notices: [...this.notices.values(), notice, memory.problem && `Nothing can be stored: ${memory.problem}`].filter(
        (one) => one !== undefined,
      ),
      update: this.update,
    };
  }
}
