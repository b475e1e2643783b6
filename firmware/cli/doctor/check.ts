import { messageOf } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';

/** With a `warning` the radio works, but lacks something. */
export interface Verdict {
  status: 'ok' | 'warning' | 'failed';
  message: string;
}

export interface Check {
  part: string;
  /** Throwing is a way to fail. */
  run(): Promise<Verdict>;
}

export const ok = (message: string): Verdict => ({ status: 'ok', message });
export const warning = (message: string): Verdict => ({ status: 'warning', message });
export const failed = (message: string): Verdict => ({ status: 'failed', message });

/** Drivers do not throw when their part fails: they log the cause and the cure. This log keeps what they say. */
export class Complaints implements Log {
  private readonly messages = new Set<string>();
  readonly debug = (): void => undefined;
  readonly info = this.debug;
  readonly warn = (fields: unknown, message?: string): void => void this.messages.add(message ?? String(fields));
  readonly error = this.warn;

  get any(): boolean {
    return this.messages.size > 0;
  }

  /** Runs one check. What the drivers say meanwhile explains more than the check itself can. */
  async judge(check: Check): Promise<Verdict> {
    this.messages.clear();
    const verdict = await check.run().catch((error) => failed(messageOf(error)));
    if (!this.any) return verdict;
    return { status: verdict.status === 'ok' ? 'failed' : verdict.status, message: [...this.messages].join('\n') };
  }
}
