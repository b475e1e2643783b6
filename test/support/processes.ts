import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { MAIN } from './skywave.js';

/** Waits for something that happens in real time, on a machine that may be very busy. Gives the truthy value. */
export async function eventually(probe, seconds = 180) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await delay(25)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`this never came true: ${probe}`);
}

/** Starts the real command, and leaves this process free to be its peer. `output` grows while it runs. */
export function startSkywave(args: string[], { node = [], env = {}, main = MAIN } = {}) {
  const child = spawn(process.execPath, [...node, main, ...args], { env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...output }));
  const logs = (text: string) =>
    eventually(() => {
      if (child.exitCode !== null) throw new Error(`it has ended: ${output.stderr}`);
      return output.stderr.includes(text);
    });
  return { child, output, ended, logs, stop: () => (child.kill(), ended) };
}

/** Runs it to its end. `json` is what it printed, if it succeeded. */
export async function finishSkywave(args: string[], options = {}) {
  const result = await startSkywave(args, options).ended;
  return { ...result, json: result.status === 0 ? JSON.parse(result.stdout) : undefined };
}
