/** Announcement support and switching: FIG 0/18 and 0/19 (EN 300 401 §8.1.6). */
import { type BitReader, hex } from '../../../fec/bits.js';
import type { AnnouncementKind, AnnouncementSource } from '../../alternatives.js';
import type { Database, Table } from './database.js';
import { readFields, repeat } from './fig.js';
import type { ServiceLayout } from './organisation.js';

/** The bit of each kind in the flags (TS 101 756 table 14). Bit 2, transport news, counts as traffic too. */
export const ANNOUNCEMENT_BITS = { alarm: 0, traffic: 1, other: 3, news: 4, weather: 5 } as const;
/** These two clusters reach every service without being named in FIG 0/18. */
export const ALARM_CLUSTERS = { alarm: 0xff, 'alarm-test': 0xfe } as const;

const KIND_OF_BIT: AnnouncementKind[] = ['alarm', 'traffic', 'traffic', 'other', 'news', 'weather'];
const SUPPORT_SECONDS = 300;
/** Switching is repeated every second while it lasts, and an old station ends it by falling silent. */
const SWITCHING_SECONDS = 3;

interface Support {
  service: number;
  flags: number;
  clusters: number[];
}

interface Switching {
  cluster: number;
  flags: number;
  subchannel: number;
}

function readSupport(bits: BitReader): Support {
  return { service: bits.read(16), flags: bits.read(16), clusters: repeat(bits.read(8) & 31, () => bits.read(8)) };
}

function readSwitching(bits: BitReader): Switching {
  const [cluster, flags] = [bits.read(8), bits.read(16)];
  bits.skip(1);
  const [hasRegion, subchannel] = [bits.flag(), bits.read(6)];
  if (hasRegion) bits.skip(8);
  return { cluster, flags, subchannel };
}

function kindsOf(flags: number): AnnouncementKind[] {
  const bits = Array.from({ length: 16 }, (_, bit) => bit).filter((bit) => (flags >> bit) & 1);
  return [...new Set(bits.map((bit) => KIND_OF_BIT[bit] ?? 'other'))];
}

export class Announcements {
  private readonly support: Table<Support>;
  /** By cluster: the flags that are set now, and the sub-channel that was named last. */
  private readonly flags: Table<number>;
  private readonly subchannels: Table<number>;

  constructor(database: Database) {
    this.support = database.table(SUPPORT_SECONDS);
    this.flags = database.table(SWITCHING_SECONDS);
    this.subchannels = database.table(Infinity);
  }

  readSupport(bits: BitReader): void {
    for (const field of readFields(bits, readSupport)) this.support.set(field.service, field);
  }

  readSwitching(bits: BitReader): void {
    for (const { cluster, flags, subchannel } of readFields(bits, readSwitching)) {
      this.flags.set(cluster, flags);
      this.subchannels.set(cluster, subchannel);
    }
  }

  /** `hasAlarms` is the flag of FIG 0/0, without which a receiver does not act on alarms. */
  sources(layouts: ServiceLayout[], hasAlarms: boolean): AnnouncementSource[] {
    const programmes = layouts.filter(({ kind }) => kind === 'audio');
    return [...this.clusterSources(programmes), ...(hasAlarms ? this.alarmSources(programmes) : [])];
  }

  /** The members of a cluster make one source, as far as they support the same kinds. */
  private clusterSources(programmes: ServiceLayout[]): AnnouncementSource[] {
    const sources = new Map<string, AnnouncementSource>();
    for (const { id } of programmes) {
      const { flags = 0, clusters = [] } = this.support.get(id) ?? {};
      for (const cluster of new Set(clusters)) {
        if (cluster >= ALARM_CLUSTERS['alarm-test']) continue;
        const active = kindsOf(flags & (this.flags.get(cluster) ?? 0));
        const source = sources.get(`${cluster} ${flags}`) ?? {
          services: [],
          supported: kindsOf(flags),
          active,
          target: this.target(cluster, programmes),
        };
        source.services.push(hex(id, 4));
        sources.set(`${cluster} ${flags}`, source);
      }
    }
    return [...sources.values()];
  }

  private alarmSources(programmes: ServiceLayout[]): AnnouncementSource[] {
    return (['alarm', 'alarm-test'] as const).map((kind) => ({
      services: programmes.map(({ id }) => hex(id, 4)),
      supported: [kind],
      active: (this.flags.get(ALARM_CLUSTERS[kind]) ?? 0) & (1 << ANNOUNCEMENT_BITS.alarm) ? [kind] : [],
      target: this.target(ALARM_CLUSTERS[kind], programmes),
    }));
  }

  /** DAB names the target only once an announcement begins. Until then it is nowhere. */
  private target(cluster: number, programmes: ServiceLayout[]): AnnouncementSource['target'] {
    const subchannel = this.subchannels.get(cluster) ?? -1;
    const carrier = programmes.find(({ components }) => components[0].subchannel?.id === subchannel);
    return carrier ? { here: hex(carrier.id, 4) } : { elsewhere: [] };
  }
}
