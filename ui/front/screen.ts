import type { Command } from '../../firmware/radio/commands.js';
import type { RadioView } from '../../firmware/radio/state.js';
import type { PageView, Row, View } from '../view.js';

/** Every screen can be worked with the knob alone. */
export interface Screen {
  view(): View;
  turn(detents: number): void;
  push(): void;
  /** Stays up while nobody touches the radio. Other screens give way to what is playing. */
  readonly stays?: boolean;
}

/** What a screen may do. */
export interface Controls {
  readonly radio: RadioView;
  /** How far the longest page on any display can scroll. */
  lastLine(): number;
  /** A refusal is shown to the listener, and returns false. */
  send(command: Command): boolean;
  open(screen: Screen): void;
  back(): void;
  home(): void;
  /** Shows a view for a moment, over whatever is there. */
  flash(view: View): void;
}

export interface Entry extends Row {
  /** Keeps the cursor on an entry while others come and go. The default is the label. */
  key?: string;
  choose(): void;
}

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** A list that wraps round and ends in a way out, which is therefore one click left of the top. */
export function listScreen(controls: Controls, title: () => string, entries: () => Entry[], startKey?: string): Screen {
  const keyOf = (entry: Entry): string => entry.key ?? entry.label;
  let chosenKey = startKey;
  const current = (): { all: Entry[]; cursor: number } => {
    const all = [...entries(), { label: 'Back', choose: () => controls.back() }];
    return { all, cursor: Math.max(0, all.map(keyOf).indexOf(chosenKey ?? '')) };
  };
  return {
    view() {
      const { all, cursor } = current();
      return { kind: 'list', title: title(), rows: all.map(({ label, value }) => ({ label, value })), cursor };
    },
    turn(detents) {
      const { all, cursor } = current();
      chosenKey = keyOf(all[(cursor + (detents % all.length) + all.length) % all.length]);
    },
    push() {
      const { all, cursor } = current();
      all[cursor].choose();
    },
  };
}

/** Text that the knob scrolls, and a push leaves. */
export function pageScreen(controls: Controls, content: () => Omit<PageView, 'kind' | 'line'>): Screen {
  let line = 0;
  return {
    stays: true,
    view: () => ({ kind: 'page', ...content(), line }),
    turn: (detents) => void (line = clamp(line + detents, 0, controls.lastLine())),
    push: () => controls.back(),
  };
}
