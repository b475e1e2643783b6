import type { InputEvent } from '../../drivers/inputs/input.js';
import type { Clock } from '../../hal/clock.js';
import type { DisplaySource } from '../display-source.js';

export interface TerminalOptions {
  display: DisplaySource;
  clock: Clock;
  input(event: InputEvent): void;
  quit(): void;
}

export interface TerminalView {
  print(line: string): void;
  close(): void;
}

export function openTerminalView(options: TerminalOptions): TerminalView {
  void options;
  return { print: (line) => console.log(line), close: () => {} };
}
