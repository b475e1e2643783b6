/** A benchmark is a file `NAME.bench.ts` in this folder, whose default export is a `Section`. */
import { spawnSync } from 'node:child_process';

export interface BenchOptions {
  /** `--peer NAME=COMMAND`: shell commands to time beside ours, in which `{}` stands for the input file. */
  peers: Record<string, string>;
  /** `--full`: the long form, where there is one. */
  full: boolean;
  /** An empty folder, removed afterwards. */
  scratch: string;
}

export interface Section {
  title: string;
  /** Runs only when it is named. */
  slow?: boolean;
  /** Returns the rows of a table; the keys are its headings. */
  run(options: BenchOptions): Promise<Record<string, string | number>[]>;
}

/** The CPU seconds that `work` takes in this process. */
export function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Runs a whole command under GNU time. */
export function measureCommand(command: string[]) {
  const run = spawnSync('/usr/bin/time', ['-f', '\n%U %S %M', ...command], { encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (run.error) throw new Error('the benchmark needs GNU time: install the package "time"');
  const [user, system, peakKiB] = run.stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { cpuSeconds: user + system, peakMiB: peakKiB / 1024, stdout: run.stdout, status: run.status };
}

export const peerCommand = (template: string, file: string) => ['sh', '-c', template.replaceAll('{}', `'${file}'`)];
