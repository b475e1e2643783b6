/** The service modes, by the number that the control bits give (layer 1 FM §6.2, AM §6.2). */
import { amChannels, type AmLayout, MA1, MA3 } from './coding/am-channels.js';
import { fmChannels, type FmLayout } from './coding/fm-channels.js';
import type { Allocate, LogicalChannel } from './coding/logical-channel.js';
import type { Control } from './control.js';
import type { Waveform } from './waveforms.js';

const OUTER_PAIRS = [10, 11, 16, 17];

const FM_LAYOUTS: Partial<Record<number, FmLayout>> = {
  1: { partitions: 10 },
  2: { partitions: 11, P3: [10, 17] },
  3: { partitions: 12, P3: OUTER_PAIRS },
  5: { partitions: 14, backup: 'MP5', P3: OUTER_PAIRS },
  6: { partitions: 14, backup: 'MP6' },
  11: { partitions: 14, P3: OUTER_PAIRS, P4: [12, 13, 14, 15] },
};
const ADVANCED_NAMES: Partial<Record<number, string>> = { 14: 'MP6OV', 20: 'MP1X', 25: 'MP1XOV' };

/** The standard mode that any other but 0 stays compatible with (table 6-5). */
const compatibleWith = (mode: number): number => (mode % 16 === 11 ? 11 : [6, 1, 2, 3, 1, 5, 6, 5][mode % 8]);

export function fmLayoutOf(mode: number): FmLayout | undefined {
  const layout = mode > 0 ? FM_LAYOUTS[compatibleWith(mode)] : undefined;
  return layout && { ...layout, backupOnly: (mode + 1) % 8 < 2 };
}

export const amLayoutOf = (mode: number): AmLayout | undefined => [undefined, MA1, MA3].at(mode);

export interface Mode {
  name: string;
  /** The mode as which it is decoded: itself, another that it includes, or none. */
  decodedAs?: string;
  /** Whether an analogue host carries the first programme too. */
  blends: boolean;
  channels(allocate: Allocate): LogicalChannel[];
}

export function modeOf({ band }: Waveform, { mode, options }: Pick<Control, 'mode' | 'options'>): Mode {
  if (band === 'AM') {
    const layout = amLayoutOf(mode);
    if (!layout) return { name: `AM mode ${mode}`, blends: true, channels: () => [] };
    const name = layout === MA1 ? 'MA1' : 'MA3';
    return { name, decodedAs: name, blends: layout === MA1, channels: (allocate) => amChannels(layout, allocate) };
  }
  const layout = fmLayoutOf(mode);
  if (!layout) return { name: options & 1 ? 'DSB1OV' : 'DSB1', blends: false, channels: () => [] };
  return {
    name: ADVANCED_NAMES[mode] ?? `MP${mode}`,
    decodedAs: `MP${compatibleWith(mode)}`,
    blends: !layout.backup,
    channels: (allocate) => fmChannels(layout, allocate),
  };
}
