export type Cancel = () => void;

/** The firmware's only source of time. On the virtual board the sample count drives it. */
export interface Clock {
  /** Milliseconds since an arbitrary start. Never steps. */
  nowMs(): number;
  after(ms: number, action: () => void): Cancel;
}

export const systemClock: Clock = {
  nowMs: () => performance.now(),
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, ms: number): Promise<void> {
  return new Promise((resolve) => clock.after(ms, resolve));
}

export function every(clock: Clock, ms: number, action: () => void): Cancel {
  const tick = (): void => {
    cancel = clock.after(ms, tick);
    action();
  };
  let cancel = clock.after(ms, tick);
  return () => cancel();
}
