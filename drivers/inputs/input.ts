// prettier-ignore
export const KEYS = [
  'power', 'menu', 'back', 'select', 'up', 'down', 'next', 'previous', 'volume-up', 'volume-down', 'mute', 'scan', 'info',
  'preset-1', 'preset-2', 'preset-3', 'preset-4', 'preset-5', 'preset-6', 'preset-7', 'preset-8',
] as const;

export type Key = (typeof KEYS)[number];

export type InputEvent =
  /** `press` comes on release; `hold` comes while the key is still down, and then no `press` follows. */
  | { type: 'press' | 'hold'; key: Key }
  /** Clockwise is positive. */
  | { type: 'turn'; detents: number };

export interface Input {
  open(listener: (event: InputEvent) => void): Promise<void>;
  close(): Promise<void>;
}
