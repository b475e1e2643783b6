import type { BearerEvent, BearerSettings, Emit } from '../../bearer.js';
import type { TransferFrame } from '../coding/channel-decoder.js';
import type { ChannelName } from '../coding/logical-channel.js';
import type { Mode } from '../modes.js';
import { Blend } from '../transport/audio-pdu.js';
import { FRAME_SECONDS, PACKETS_PER_FRAME } from '../waveforms.js';
import { Multiplex } from './multiplex.js';
import { Player } from './player.js';
import { choose, MAX_PROGRAMMES, slotNamed } from './roster.js';
import { Parameter, readSis, type SisFrame } from './sis.js';
import { StationClock } from './station-clock.js';
import { Station } from './station.js';

/** A station that has not named itself within this many frames is listed without a name. */
const NAMING_FRAMES = 2;
/** The time is told about once a minute. */
const TIME_EVERY_MS = 40 * 1000 * FRAME_SECONDS;

/** What layer 1 knows of the signal. */
export interface Carrier {
  mode: Mode;
  channels: ChannelName[];
  blocksPerFrame: number;
  details: Record<string, string>;
}

/** Everything above layer 1: PIDS and transfer frames go in, and the events of one station come out. */
export class Presenter {
  private station = new Station();
  private multiplex = new Multiplex();
  private readonly clock = new StationClock();
  private carrier?: Carrier;
  private player?: Player;
  private frames = 0;
  private toldTimeMs = -Infinity;
  /** The latest event of each type, as JSON. */
  private readonly told = new Map<BearerEvent['type'], string>([
    ['alarm', JSON.stringify({ type: 'alarm', on: false })],
  ]);

  constructor(
    private readonly emit: Emit,
    private wanted: BearerSettings['service'],
  ) {}

  /** Whether the first programme is the one to play, as far as that can be told yet. */
  get wantsFirst(): boolean {
    const { wanted, player } = this;
    return wanted !== null && (player?.slot ?? slotNamed(wanted ?? '') ?? 0) === 0;
  }

  select(wanted: BearerSettings['service']): void {
    this.wanted = wanted;
    this.present();
  }

  /** Nothing is told before this is called, which is once the signal has proved to be HD Radio. */
  describe(carrier: Carrier): void {
    this.carrier = carrier;
    const { name, decodedAs } = carrier.mode;
    if (!decodedAs)
      this.multiplex.roster.programmes.set(0, {
        programmeType: 0,
        restricted: false,
        unplayable: `unsupported service mode ${name}`,
      });
    this.present();
  }

  pids(bytes: Uint8Array | undefined, block: number): void {
    const sis = bytes && readSis(bytes);
    if (sis) this.hear(sis);
    if (block === 0) this.frames++;
    const utcMs = this.clock.push(sis, block, this.carrier?.blocksPerFrame ?? Infinity);
    if (utcMs === undefined || Math.abs(utcMs - this.toldTimeMs) < TIME_EVERY_MS) return;
    const { localOffsetMinutes } = this.station;
    this.emit({ type: 'time', utcMs, localOffsetMinutes });
    // It is told again as soon as the time zone is known.
    if (localOffsetMinutes !== undefined || this.frames > 8) this.toldTimeMs = utcMs;
  }

  /** Returns whether a check in the frame has held. */
  frame(frame: TransferFrame): boolean {
    const held = this.multiplex.push(frame);
    const carried = this.player && this.multiplex.carried.get(this.player.slot);
    if (carried?.channel !== frame.channel) return held;
    if (carried.pdu) this.play();
    else if (!frame.partial) this.player?.miss(PACKETS_PER_FRAME / frame.perFrame);
    return held;
  }

  /** The input has ended, so nothing more is worth waiting for. */
  flush(): void {
    this.frames = Infinity;
    this.present();
  }

  private get isBallGame(): boolean {
    return this.carrier?.mode.blends === true && this.multiplex.carried.get(0)?.pdu?.blend === Blend.select;
  }

  private hear({ messages }: SisFrame): void {
    if (messages.some((message) => this.station.contradicts(message))) {
      [this.station, this.multiplex, this.player, this.frames] = [new Station(), new Multiplex(), undefined, 0];
    }
    this.station.hear(messages);
    this.clock.leapSeconds = (this.station.parameters.get(Parameter.leapSeconds) ?? this.clock.leapSeconds) & 0xff;
    const { programmes } = this.multiplex.roster;
    for (const message of messages) {
      if (message.kind === 'programme' && message.programme < MAX_PROGRAMMES && !programmes.has(message.programme))
        programmes.set(message.programme, message);
    }
  }

  private present(): void {
    const { carrier, station, multiplex } = this;
    if (!carrier) return;
    const { alert } = station.texts;
    const ballGame = this.isBallGame && { blend: 'off for a live event: HD1 is analogue' };
    this.tell({ type: 'signal', details: { ...carrier.details, ...station.details, ...ballGame } });
    this.tell({ type: 'alarm', on: alert !== undefined, text: alert });

    const waited = this.frames > NAMING_FRAMES || !carrier.mode.decodedAs;
    const services = waited || station.id ? multiplex.roster.services(station) : [];
    if (services.length === 0) return;
    const complete =
      (waited || station.name !== undefined) && carrier.channels.every((channel) => multiplex.heard.has(channel));
    this.tell({
      type: 'services',
      services,
      complete,
      ensemble: station.id ? { id: station.id, label: station.name ?? '' } : undefined,
    });
    // HD2 may well be heard of before HD1.
    const early = this.wanted === undefined && !complete && slotNamed(services[0].id) !== 0;
    const service = early ? undefined : choose(services, this.wanted);
    this.playService(service?.id);
  }

  private playService(id?: string): void {
    const slot = id === undefined ? undefined : slotNamed(id);
    if (id === undefined || slot === undefined) return (this.player = undefined);
    if (id !== this.player?.id) this.emit({ type: 'selected', service: id });
    if (slot !== this.player?.slot) {
      this.player = new Player(id, slot, this.emit);
      this.play();
    }
    this.player.id = id;
    const { roster, files, carried } = this.multiplex;
    const [song, entry] = [carried.get(slot)?.song, roster.entry(slot)];
    if (song) this.player.tell(song);
    if (entry) this.player.show(files.finished, entry, song?.picture);
  }

  /** Plays the latest PDU. During a ball game the host has no delay, and must not be left for the digital sound. */
  private play(): void {
    const { player } = this;
    const pdu = player && this.multiplex.carried.get(player.slot)?.pdu;
    if (pdu) player.push(pdu, pdu.restricted || (player.slot === 0 && this.isBallGame));
  }

  private tell(event: BearerEvent): void {
    const json = JSON.stringify(event);
    if (json === this.told.get(event.type)) return;
    this.told.set(event.type, json);
    this.emit(event);
  }
}
