/** Wires a board's drivers, the demodulators, the radio and its front panel together. */
import type { Fix } from '../../../drivers/gnss/gnss.js';
import { messageOf } from '../../../hal/errors.js';
import type { Files } from '../../../hal/files.js';
import type { Log } from '../../../hal/log.js';
import type { DisplaySource } from '../../../ui/display-source.js';
import { openFrontPanel, type FrontPanel } from '../../../ui/front/front-panel.js';
import { Playout } from '../../audio/playout/playout.js';
import { bandPlan } from '../../bearers/band-plan.js';
import { Radio } from '../../radio/radio.js';
import type { Board } from '../board/board.js';
import { TunerReceiver } from '../pipeline/tuner-receiver.js';
import { supervise } from './supervisor.js';

export interface AssemblyOptions {
  files: Files;
  log: Log;
  /** Changes when the board is switched off and on. */
  boot: string;
  /** On the virtual board: lifts real-time pacing. */
  fast?: boolean;
  /** On the virtual board: demodulates in this thread. */
  inline?: boolean;
  /** On the virtual board: see `RunOptions`. */
  stepMs?: number;
}

/** A whole radio, for the command, the tests and the benchmarks alike. */
export class Assembly {
  private readonly stops: (() => void)[] = [];
  private endRun?: () => void;

  static async build(board: Board, options: AssemblyOptions): Promise<Assembly> {
    const { files, log, boot, inline } = options;
    const { settings, displays } = board;
    const { clock } = board.hardware;
    const pipelines = board.tuners.map((tuner) => new TunerReceiver(tuner, { clock, log, inline }));
    const radio = await Radio.load({
      files,
      log,
      boot,
      clock,
      receivers: [...pipelines, ...board.receivers],
      plan: bandPlan(settings),
      output: new Playout(),
      place: settings.position && { ...settings.position, cirafZone: settings.cirafZone },
      firstStation: settings.firstStation,
    });
    return new Assembly(board, radio, pipelines, await openFrontPanel({ radio, displays, clock, log }), options);
  }

  private constructor(
    readonly board: Board,
    readonly radio: Radio,
    readonly pipelines: readonly TunerReceiver[],
    readonly front: FrontPanel,
    private readonly options: AssemblyOptions,
  ) {}

  /** On the virtual board, what the display's model holds. */
  get display(): DisplaySource {
    return this.board.simulation?.glasses.at(0) ?? this.front;
  }

  /** Plays until `stop`, or for `seconds` of signal time. Call it once. */
  async run(seconds?: number): Promise<void> {
    const { simulation, hardware } = this.board;
    const drain = async (): Promise<void> => void (await Promise.all(this.pipelines.map((one) => one.drained())));
    const { fast, stepMs } = this.options;
    const ended =
      simulation?.run({ seconds, fast, stepMs, drain }) ??
      new Promise<void>((resolve) => {
        this.endRun = resolve;
        if (seconds) this.stops.push(hardware.clock.after(1000 * seconds, resolve));
      });
    await Promise.race([ended, this.start().then(() => ended)]).finally(() => this.stop());
  }

  stop(): void {
    this.board.simulation?.stop();
    this.endRun?.();
  }

  /** Stores the state, and lets go of every part. */
  async close(): Promise<void> {
    const { board, radio, front } = this;
    board.hardware.watchdog.stopping();
    for (const stop of this.stops) stop();
    front.close();
    const parts = [radio, board.playback, ...board.inputs, ...board.displays, ...(board.gnss ? [board.gnss] : [])];
    await Promise.all(parts.map((part) => part.close().catch((error: unknown) => this.warn('close', error))));
  }

  private async start(): Promise<void> {
    const { board, radio, front } = this;
    await Promise.all([radio.start(), board.playback.start((period) => radio.fill(period))]);
    this.stops.push(supervise(board, radio, [...this.pipelines, ...board.receivers]));
    // A radio whose buttons are dead can still play, and be worked from its links.
    const opening = [
      ...board.inputs.map((input) => input.open((event) => front.input(event))),
      board.gnss?.open((fix) => this.locate(fix)),
    ];
    await Promise.all(
      opening.map((one) => one?.catch((error: unknown) => this.radio.setNotice('input', this.warn('open', error)))),
    );
  }

  private locate({ latitude, longitude, utcMs, speedKmh }: Fix): void {
    this.radio.send({ type: 'position', latitude, longitude });
    if (speedKmh !== undefined) this.radio.send({ type: 'speed', kmh: speedKmh });
    if (utcMs !== undefined) this.radio.setTime(utcMs);
  }

  private warn(verb: string, error: unknown): string {
    const problem = messageOf(error);
    this.options.log.warn({ problem }, `cannot ${verb} a part of the board`);
    return problem;
  }
}
