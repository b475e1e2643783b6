import { RBDS_PROGRAMME_TYPES } from '../../../data/names.js';
import { hex } from '../../../fec/bits.js';
import { type BearerSettings, chooseService, type Service } from '../../bearer.js';
import { times } from '../coding/logical-channel.js';
import type { GuideService } from './guide.js';
import type { Station } from './station.js';

export const MAX_PROGRAMMES = 8;
/** A service's slot is its programme, or 8 and more for data. Its id ends in one more than that, as a hex digit. */
const SLOTS = 15;
const NO_STATION = '00000000';
const STEREO_BLOCKS = [2, 7];
const LATER_TYPES: Partial<Record<number, string>> = {
  30: 'Emergency Test',
  31: 'Emergency',
  65: 'Traffic',
  76: 'Reading Service',
};

export interface Programme {
  programmeType: number;
  restricted: boolean;
  /** The first three bits of its packets. */
  blockType?: number;
  /** An enhanced stream may add to it. */
  layered?: boolean;
  unplayable?: string;
}

/** Says what is heard of it, and what is not. */
function audioModeOf({ blockType, layered }: Programme): string | undefined {
  if (blockType === undefined) return undefined;
  const stereo = STEREO_BLOCKS.includes(blockType);
  const undecoded = [...(stereo ? [] : ['parametric stereo']), ...(layered ? ['enhanced stream'] : [])];
  return (stereo ? 'stereo' : 'mono') + (undecoded.length > 0 ? `; not decoded: ${undecoded.join(', ')}` : '');
}

/** The slot that a service id names, if it is one of HD Radio's, or that a name such as `HD2` does. */
export function slotNamed(wanted: string): number | undefined {
  const digit = /^(?:HD-?|[\dA-F]{8})([1-9A-F])$/i.exec(wanted.trim())?.[1];
  return digit === undefined ? undefined : parseInt(digit, 16) - 1;
}

/** The services of a station, from all that its channels have said. */
export class Roster {
  readonly programmes = new Map<number, Programme>();
  guide: GuideService[] = [];

  /** The guide's entry for a slot. */
  entry(slot: number): GuideService | undefined {
    const { guide } = this;
    if (slot < MAX_PROGRAMMES) return guide.find(({ programme }) => programme === slot);
    return guide
      .filter(({ programme, ports }) => programme === undefined && ports.length > 0)
      .at(slot - MAX_PROGRAMMES);
  }

  services(station: Station): Service[] {
    return times(SLOTS, (slot) => this.service(station, slot)).filter((service) => service !== undefined);
  }

  private service({ id, name, identity }: Station, slot: number): Service | undefined {
    const programme = this.programmes.get(slot);
    const entry = this.entry(slot);
    if (!programme && slot < MAX_PROGRAMMES) return undefined;
    const common = {
      id: (id ?? NO_STATION) + hex(slot + 1, 1),
      anonymous: id ? undefined : true,
      country: identity?.country,
    };
    if (!programme) return entry && { ...common, label: entry.name, kind: 'data', applications: ['LOT'] };
    return {
      ...common,
      label: name === undefined ? '' : name + (slot > 0 ? ` HD${slot + 1}` : ''),
      kind: 'audio',
      codec: 'HDC',
      audioMode: audioModeOf(programme),
      programmeType:
        LATER_TYPES[programme.programmeType] ?? (RBDS_PROGRAMME_TYPES[programme.programmeType - 1] || undefined),
      applications: entry?.ports.length ? ['SlideShow'] : undefined,
      unplayable: programme.unplayable ?? (programme.restricted ? 'scrambled' : undefined),
    };
  }
}

/** Beside an id or a label, `wanted` may be `HD2`. Until a station has named itself, any id of the same slot will do. */
export function choose(services: Service[], wanted: BearerSettings['service']): Service | undefined {
  const slot = typeof wanted === 'string' ? slotNamed(wanted) : undefined;
  const bySlot = services.find(
    ({ id, anonymous }) => slotNamed(id) === slot && (anonymous || /^HD/i.test(wanted ?? '')),
  );
  return chooseService(services, wanted) ?? bySlot;
}
