import type { CaptureFormat, CaptureSink, PcmCapture } from '../../../hal/capture.js';
import { sleep, systemClock, type Cancel } from '../../../hal/clock.js';
import type { Framebuffer } from '../../../hal/framebuffer.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { I2cAddress, I2cDevice } from '../../../hal/i2c.js';
import type { PcmPlayback } from '../../../hal/pcm.js';
import type { ByteStream, SerialAddress, StreamListener, TcpAddress } from '../../../hal/stream.js';
import type { Watchdog } from '../../../hal/watchdog.js';
import type { Air } from '../air/air.js';
import type { FaultDescription } from '../air/description.js';
import type { FramebufferModel } from './chips/framebuffer.js';
import { FrontPanel } from './front-panel.js';
import { Header } from './header.js';
import { I2cBus } from './i2c-bus.js';
import type { Fault, Glass, RunOptions, Simulation } from './simulation.js';
import type { Socket } from './socket.js';
import { PlaybackCard, type CaptureCard } from './sound-card.js';
import { VirtualClock } from './virtual-clock.js';

const STEP_MS = 10;
/** A paced run that falls further behind than this gives the lost time up. */
const MAX_LATENESS_MS = 500;

/** An empty board, for `fittings.ts` to put parts on. Drivers see it as `Hardware`, and the rest as a `Simulation`. */
export class VirtualBoard implements Hardware, Simulation {
  readonly clock = new VirtualClock();
  readonly gpio = new Header();
  readonly hand = new FrontPanel(this.clock, this.gpio);
  readonly glasses: Glass[] = [];
  /** By ALSA name. */
  readonly cards = new Map<string, CaptureCard>();
  /** By path, or by `host:port`. */
  readonly sockets = new Map<string, Socket>();
  /** By path. */
  readonly screens = new Map<string, FramebufferModel>();
  /** The parts that deliver something at the end of each step. */
  readonly sources: { step(): void }[] = [];
  fedAtMs: number | undefined;
  readonly watchdog: Watchdog;
  private readonly listeners = new Set<(period: Int16Array) => void>();
  private readonly speaker: PlaybackCard;
  private readonly buses = new Map<number, I2cBus>();
  private readonly victims: { fault: Fault; suffer: (active: boolean) => void }[] = [];
  private readonly faultEnds = new Map<Fault, Cancel>();
  private stopped = false;

  /** The `host` lends its service manager, and the serial ports that no model is on. */
  constructor(
    readonly air: Air,
    private readonly host: Pick<Hardware, 'watchdog' | 'serial'>,
  ) {
    this.watchdog = {
      ...host.watchdog,
      feed: () => {
        this.fedAtMs = this.clock.nowMs();
        host.watchdog.feed();
      },
    };
    this.speaker = new PlaybackCard(this.clock, air.clocks.playbackPpm);
  }

  bus(number: number): I2cBus {
    const known = this.buses.get(number);
    if (known) return known;
    const bus = new I2cBus(this.clock);
    this.buses.set(number, bus);
    this.onFault('i2c', (active) => (bus.jammed = active));
    return bus;
  }

  /** `suffer` is called when the fault starts and when it ends. */
  onFault(fault: Fault, suffer: (active: boolean) => void): void {
    this.victims.push({ fault, suffer });
  }

  i2c(chip: string, address: I2cAddress): I2cDevice {
    return this.bus(address.bus).device(chip, address);
  }

  async serial(address: SerialAddress, listener: StreamListener): Promise<ByteStream> {
    const socket = this.sockets.get(address.path);
    if (!socket) return this.host.serial(address, listener);
    return socket.connect(listener) ?? absent(`there is no serial port ${address.path}: plug it in`);
  }

  async connect({ host, port }: TcpAddress, listener: StreamListener): Promise<ByteStream> {
    return this.sockets.get(`${host}:${port}`)?.connect(listener) ?? absent('connection refused');
  }

  async capture(format: CaptureFormat, sink: CaptureSink): Promise<PcmCapture> {
    return this.cards.get(format.device)?.start(format, sink) ?? absent(`there is no sound card "${format.device}"`);
  }

  playback(): PcmPlayback {
    return this.speaker;
  }

  async framebuffer(path: string): Promise<Framebuffer> {
    return this.screens.get(path)?.open(path) ?? absent(`there is no screen at ${path}`);
  }

  async run({ seconds, fast = false, stepMs = STEP_MS, drain }: RunOptions): Promise<void> {
    const endMs = seconds === undefined ? 1000 * (this.air.seconds ?? Infinity) : this.clock.nowMs() + 1000 * seconds;
    let wallDueMs = systemClock.nowMs();
    this.stopped = false;
    for (const bus of this.buses.values()) bus.setTimed(true);
    try {
      while (!this.stopped && this.clock.nowMs() < endMs) {
        await this.clock.advance(stepMs);
        for (const source of this.sources) source.step();
        await drain?.();
        this.speaker.step();
        if (fast) continue;
        wallDueMs = Math.max(wallDueMs + stepMs, systemClock.nowMs() - MAX_LATENESS_MS);
        if (wallDueMs > systemClock.nowMs()) await sleep(systemClock, wallDueMs - systemClock.nowMs());
      }
    } finally {
      for (const bus of this.buses.values()) bus.setTimed(false);
    }
  }

  stop(): void {
    this.stopped = true;
  }

  listen(listener: (period: Int16Array) => void): Cancel {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Passes on a period that has been played, by the board's own card or by the host's. */
  played(period: Int16Array): void {
    for (const listener of this.listeners) listener(period);
  }

  /** Injects a fault of the air file at its times. */
  plan(fault: FaultDescription, inSeconds = fault.atSeconds): void {
    this.clock.after(1000 * inSeconds, () => {
      this.inject(fault.kind, fault.seconds);
      if (fault.repeatSeconds) this.plan(fault, fault.repeatSeconds);
    });
  }

  inject(fault: Fault, seconds: number): void {
    const set = (active: boolean): void => {
      for (const victim of this.victims) if (victim.fault === fault) victim.suffer(active);
    };
    this.faultEnds.get(fault)?.();
    this.faultEnds.set(
      fault,
      this.clock.after(1000 * seconds, () => set(false)),
    );
    set(true);
  }
}

function absent(message: string): never {
  throw new Error(message);
}
