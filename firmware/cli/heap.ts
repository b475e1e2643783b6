import { setFlagsFromString } from 'node:v8';

/**
 * Left to itself, V8 grows the nursery of the main thread to 32 MiB in any long run, and never gives it back. The
 * setting holds for the whole process, but V8 undoes it whenever a thread starts, so each thread must call this.
 */
export function keepNurserySmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}

/** V8 would let 10 MiB of old garbage gather in every thread. Collecting it sooner costs a radio next to no time. */
export function keepHeapsSmall(): void {
  setFlagsFromString('--optimize-for-size');
}
