import type { Channel } from '../receiver.js';
import type { Station } from '../state.js';

/** A service on a channel. */
export interface Source extends Channel {
  /** Absent for a station that sends none. */
  id?: string;
}

export const sameChannel = (a: Channel, b: Channel): boolean => a.bearer === b.bearer && a.hz === b.hz;

export const sameSource = (a: Source, b: Source): boolean => sameChannel(a, b) && a.id === b.id;

export const keyOf = ({ bearer, hz, id }: Source): string => `${bearer} ${hz} ${id}`;

export const channelOf = ({ bearer, hz }: Channel): Channel => ({ bearer, hz });

export function sourceOf({ bearer, hz, id, anonymous }: Station): Source {
  return { bearer, hz, id: anonymous ? undefined : id };
}
