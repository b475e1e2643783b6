/** One run of one version of the radio, as a child process under a watchdog. */
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { Cancel, Clock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import type { UpdateStatus } from '../../radio/state.js';
import { ENTRY_POINT } from '../slots.js';
import type { FromRadio, ToRadio } from './heartbeat.js';

/** The time that a radio has to store its state and go. */
const STOP_MS = 8000;
const POLITE_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export type Ending =
  /** Because `stop` was called. */
  | { is: 'stopped' }
  /** By itself, without a fault. */
  | { is: 'finished' }
  | { is: 'failed'; cause: string; exitCode: number };

export class RadioProcess {
  readonly ended: Promise<Ending>;
  private readonly child: ChildProcess;
  /** Set once the end has been brought about from here. */
  private verdict?: Ending;
  private stopTimer?: Cancel;

  /** A radio that neither works nor stands by for `patienceMs` has hung. To start, it has twice as long. */
  constructor(
    folder: string,
    runArguments: string[],
    private readonly clock: Clock,
    patienceMs: number,
    hear: (message: FromRadio) => void,
  ) {
    // The launcher alone speaks to systemd.
    const env = { ...process.env, SKYWAVE_LAUNCHER: '1', NOTIFY_SOCKET: undefined };
    this.child = fork(join(folder, ENTRY_POINT), ['run', ...runArguments], { env, execArgv: [] });
    this.killAfter(2 * patienceMs);
    this.child.on('message', (message: FromRadio | null) => {
      if (this.verdict || message?.v !== 1) return;
      if (message.type === 'beat' && (message.working || message.standby)) this.killAfter(patienceMs);
      hear(message);
    });
    this.ended = new Promise<Ending>((resolve) => {
      this.child.on('error', (error) => resolve({ is: 'failed', cause: messageOf(error), exitCode: 1 }));
      this.child.on('exit', (code, signal) => resolve(this.verdict ?? endingOf(code, signal)));
    }).finally(() => this.stopTimer?.());
  }

  show(update: UpdateStatus | undefined): void {
    if (this.child.connected) this.child.send({ v: 1, update } satisfies ToRadio, () => undefined);
  }

  /** By hanging up. A signal might be the radio's second, which would end it before it has stored its state. */
  stop(): void {
    if (this.verdict || !this.child.connected) return;
    this.verdict = { is: 'stopped' };
    this.child.disconnect();
    this.killAfter(STOP_MS);
  }

  private killAfter(ms: number): void {
    this.stopTimer?.();
    this.stopTimer = this.clock.after(ms, () => {
      this.verdict ??= { is: 'failed', cause: `it hung, or received no samples, for ${ms / 1000} s`, exitCode: 1 };
      this.child.kill('SIGKILL');
    });
  }
}

function endingOf(code: number | null, signal: string | null): Ending {
  if (code === 0 || POLITE_SIGNALS.includes(signal ?? '')) return { is: 'finished' };
  return { is: 'failed', cause: `it crashed with ${signal ?? `exit status ${code}`}`, exitCode: code ?? 1 };
}
