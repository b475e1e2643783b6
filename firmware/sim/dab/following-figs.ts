/** The FIGs that send a listener elsewhere: links, frequencies and announcements (EN 300 401 §8.1). */
import { ALARM_CLUSTERS, ANNOUNCEMENT_BITS } from '../../bearers/dab/fic/announcements.js';
import { Qualifier, RANGE_CODES } from '../../bearers/dab/fic/linking-figs.js';
import { BitWriter } from '../../fec/bits.js';
import type { DabDescription, ServiceDescription } from './description.js';
import { type Field, fig0 } from './fibs.js';
import { type OnAir, writeId } from './service-figs.js';

type Link = ServiceDescription['alternatives'][number];
type Announcement = DabDescription['announcements'][number];

/** The end of an announcement is signalled for this long (TS 103 176). */
const ENDING_SECONDS = 2;
/** A frequency list has seven bytes. */
const FREQUENCIES_PER_LIST = { dab: 2, fm: 7, drm: 3, am: 3 };
const QUALIFIERS = { dab: Qualifier.dab, fm: Qualifier.rds, drm: Qualifier.drmOrAmss, am: Qualifier.drmOrAmss };

/** FIG 0/21. */
function frequencyFigs(
  bearer: Link['bearer'],
  hexId: string,
  frequenciesHz: number[],
  otherEnsemble: boolean,
): Field[] {
  const [id, most] = [parseInt(hexId, 16), FREQUENCIES_PER_LIST[bearer]];
  return Array.from({ length: Math.ceil(frequenciesHz.length / most) }, (_, index) => {
    const list = new BitWriter();
    if (bearer === 'drm' || bearer === 'am') list.write(id >> 16, 8);
    for (const hz of frequenciesHz.slice(index * most, (index + 1) * most)) {
      if (bearer === 'dab') list.write(hz / 16_000, 24);
      else if (bearer === 'fm') list.write((hz - 87_500_000) / 100_000, 8);
      else list.write(hz < 32_768_000 ? hz / 1000 : 0x8000 | (hz / 10_000), 16);
    }
    const bytes = list.toBytes();
    const bits = new BitWriter()
      .write(3 + bytes.length, 16)
      .write(id, 16)
      .write(RANGE_CODES[bearer], 4)
      .write(bytes.length, 4);
    return fig0(21, bits.bytes(bytes), { next: index > 0, otherEnsemble });
  });
}

/** FIG 0/6: a linkage set of its own for each link. An id of 24 bits needs the international form. */
function linkageFig(ecc: string, key: string, link: Link, setNumber: number, seconds: number): Field {
  const { bearer, id, related, fromSeconds = -Infinity, toSeconds = Infinity } = link;
  const international = id.length === 6;
  const bits = new BitWriter()
    .flag(true)
    .flag(seconds >= fromSeconds && seconds < toSeconds)
    .flag(!related)
    .flag(international);
  bits.write(setNumber, 12).write(QUALIFIERS[bearer], 3).write(2, 5);
  return fig0(6, bits.bytes(writeId(international ? ecc + key : key).toBytes()).bytes(writeId(id).toBytes()));
}

export function linkingFigs(description: DabDescription, onAir: OnAir[], seconds: number): Field[] {
  const fields = frequencyFigs('dab', description.id, description.frequencies, false);
  const links = description.services.flatMap((service) => service.alternatives.map((link) => ({ service, link })));
  for (const [index, { service, link }] of links.entries()) {
    if (!service.programme || !onAir.some((entry) => entry.service === service)) continue;
    const { bearer, id, ensemble, frequencies, related } = link;
    const isItself = bearer === 'dab' && id === service.id;
    if (!isItself) fields.push(linkageFig(description.ecc, service.id, link, index + 1, seconds));
    if (bearer !== 'dab') fields.push(...frequencyFigs(bearer, id, frequencies, related));
    else if (ensemble) {
      fields.push(fig0(24, writeId(id).write(1, 8).bytes(writeId(ensemble).toBytes()), { otherEnsemble: !isItself }));
      fields.push(...frequencyFigs(bearer, ensemble, frequencies, ensemble !== description.id));
    }
  }
  return fields;
}

export const isAlarm = ({ kind }: Announcement): boolean => kind.startsWith('alarm');

/** Each announcement has a cluster of its own. */
function signalOf({ kind }: Announcement, index: number): { cluster: number; flags: number } {
  if (kind === 'alarm' || kind === 'alarm-test')
    return { cluster: ALARM_CLUSTERS[kind], flags: 1 << ANNOUNCEMENT_BITS.alarm };
  return { cluster: index + 1, flags: 1 << ANNOUNCEMENT_BITS[kind] };
}

/** FIG 0/18. */
export function supportFigs({ announcements }: DabDescription, { service }: OnAir): Field[] {
  const signals = announcements.flatMap((announcement, index) => {
    const isMember = announcement.services.length === 0 || announcement.services.includes(service.id);
    return isMember && !isAlarm(announcement) ? [signalOf(announcement, index)] : [];
  });
  if (!service.programme || signals.length === 0) return [];
  const bits = writeId(service.id).write(
    signals.reduce((all, { flags }) => all | flags, 0),
    16,
  );
  return [fig0(18, bits.write(signals.length, 8).bytes(signals.map(({ cluster }) => cluster)))];
}

/** FIG 0/19. */
export function switchingFigs({ announcements }: DabDescription, onAir: OnAir[], seconds: number): Field[] {
  const byCluster = new Map<number, Field>();
  for (const [index, announcement] of announcements.entries()) {
    const { target, fromSeconds, toSeconds } = announcement;
    const carrier = onAir.find(({ service }) => service.id === target);
    const { cluster, flags } = signalOf(announcement, index);
    const isOver = seconds >= toSeconds;
    if (
      !carrier ||
      seconds < fromSeconds ||
      seconds >= toSeconds + ENDING_SECONDS ||
      (isOver && byCluster.has(cluster))
    )
      continue;
    const bits = new BitWriter().write(cluster, 8).write(isOver ? 0 : flags, 16);
    byCluster.set(cluster, fig0(19, bits.flag(true).flag(false).write(carrier.components[0].id, 6)));
  }
  return [...byCluster.values()];
}
