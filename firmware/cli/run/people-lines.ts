import { formatFrequency } from '../../../hal/frequency.js';
import { printable } from '../../../hal/printable.js';
import { BEARERS } from '../../bearers/registry.js';
import type { Source } from '../../radio/state.js';
import type { Entry } from './journal.js';

const REASONS = {
  afs: 'Better frequency',
  following: 'Following',
  announcement: 'Announcement',
  alarm: 'Alarm',
  return: 'Back',
};

const nameOf = ({ bearer, hz }: Source): string => `${BEARERS[bearer].name} ${formatFrequency(hz)}`;

function words(entry: Entry): string | undefined {
  switch (entry.event) {
    case 'station':
      return `Playing ${entry.label || entry.id} on ${nameOf(entry)}`;
    case 'text':
      return `“${entry.text}”`;
    case 'switch':
      return `${REASONS[entry.reason]}: ${nameOf(entry.from)} to ${nameOf(entry.to)}`;
    case 'announcement':
      return `${entry.on ? 'Start' : 'End'} of the ${entry.kind} announcement`;
    case 'scan':
      return entry.on ? 'Searching the bands' : `Stations in the list: ${entry.stations}`;
    case 'power':
      return entry.on ? 'On' : 'Standby';
    case 'notice':
      return entry.message;
    case 'object':
      return undefined;
  }
}

/** One line for the terminal, if the entry is worth one. */
export function peopleLine(entry: Entry): string | undefined {
  const line = words(entry);
  return line && `${entry.t.toFixed(1).padStart(7)} s  ${printable(line)}`;
}

/** A record of the log, as pino writes it, without its bookkeeping. */
export function logLine(record: string): string {
  const { msg, err, ...fields } = JSON.parse(record) as { msg: string; err?: { message: string } };
  const details = Object.entries(err ? { ...fields, cause: err.message } : fields)
    .filter(([name]) => name !== 'level' && name !== 'time')
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`);
  return printable([msg, ...details].join('; '));
}
