import { setFlagsFromString } from 'node:v8';

const SHORT_RUN_MS = 1500;

/**
 * Left to itself, V8 grows the nursery of the main thread to 32 MiB in any long run, and never gives it back. The
 * setting holds for the whole process, but V8 undoes it whenever a thread starts, so each thread must call this.
 */
export function keepNurserySmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}

/** V8 would also let 10 MiB of old garbage gather in every thread. Only a short run is better off without the cure. */
export function keepHeapsSmall(): void {
  keepNurserySmall();
  setTimeout(() => setFlagsFromString('--optimize-for-size'), SHORT_RUN_MS).unref();
}
