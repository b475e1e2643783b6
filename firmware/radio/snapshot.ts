/** The pieces of the state that listeners see. */
import type { RadioState, Reception } from './state.js';
import type { Signal } from './tuning/signal.js';

/** The margins at which the second to the fifth bar light up. The first shows that there is a signal at all. */
const BAR_MARGINS_DB = [-2, 2, 6, 12];
/** These are replaced whenever they change, and are too long to compare. */
const BY_IDENTITY = ['stations'];

export function receptionOf({ channel, sync, quality, marginDb, details, audioFrames }: Signal): Reception {
  const bars = sync === 'searching' ? 0 : 1 + BAR_MARGINS_DB.filter((db) => marginDb >= db).length;
  return { ...channel, sync, quality, bars, details, audioFrames: { ...audioFrames } };
}

/** `next`, with each part that has not changed taken from `before`. If none has, `before` itself. */
export function sharing(before: RadioState, next: RadioState): RadioState {
  const parts = Object.keys(next) as (keyof RadioState)[];
  const same = parts.filter(
    (part) =>
      before[part] === next[part] ||
      (!BY_IDENTITY.includes(part) && JSON.stringify(before[part]) === JSON.stringify(next[part])),
  );
  if (same.length === parts.length) return before;
  return { ...next, ...Object.fromEntries(same.map((part) => [part, before[part]])) };
}
