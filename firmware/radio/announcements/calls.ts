/** Which announcement, of those on the air, the listener should hear (ES 201 980 §6.4.3.7, annexes F.2 and N). */
import type { AnnouncementKind, AnnouncementSource } from '../../bearers/alternatives.js';
import { VALIDITIES, validityOf, type Circumstances } from '../following/whereabouts.js';
import type { Settings } from '../state.js';
import type { Signal } from '../tuning/signal.js';
import type { Source } from '../tuning/source.js';

/** The most urgent first, each with the setting that allows it. Nothing switches a real alarm off. */
const KINDS: [AnnouncementKind, keyof Settings | undefined][] = [
  ['alarm', undefined],
  ['alarm-test', 'testAlarms'],
  ['traffic', 'traffic'],
  ['news', 'news'],
  ['weather', 'weather'],
];

export interface Call {
  kind: AnnouncementKind;
  /** Undefined while it is on the service that plays, or until an alarm's flag is followed by its details. */
  target?: AnnouncementSource['target'];
}

export const isAlarm = (kind: AnnouncementKind | undefined): boolean => kind === 'alarm' || kind === 'alarm-test';

/** What is on the air for the listeners of `service`, the most urgent first. */
export function callsOn(signal: Signal, service: string | undefined, settings: Settings): Call[] {
  const sources = (signal.announcements ?? []).filter(({ services }) => service && services.includes(service));
  return KINDS.filter(([, setting]) => !setting || settings[setting]).flatMap(([kind]): Call[] => {
    const isActive = ({ active }: AnnouncementSource): boolean => active.includes(kind);
    // An alarm is for everyone on the multiplex, whichever services its source names.
    const source = sources.find(isActive) ?? (kind === 'alarm' ? signal.announcements?.find(isActive) : undefined);
    if (!source) return kind === 'alarm' && signal.alarm.on ? [{ kind }] : [];
    return 'here' in source.target && source.target.here === service ? [{ kind }] : [{ kind, target: source.target }];
  });
}

export function isOnAir(signal: Signal, kind: AnnouncementKind): boolean {
  const announced = signal.announcements?.some(({ active }) => active.includes(kind)) ?? false;
  return announced || (kind === 'alarm' && signal.alarm.on);
}

/** The places where an announcement on another channel can be heard, the likeliest first. */
export function placesOf(
  elsewhere: Extract<AnnouncementSource['target'], { elsewhere: unknown }>['elsewhere'],
  now: Circumstances,
  heardOnHz: (source: Omit<Source, 'hz'>) => number[],
): Source[] {
  return elsewhere
    .map((link) => ({ link, standing: VALIDITIES.indexOf(validityOf(link, now)) }))
    .filter(({ standing }) => VALIDITIES[standing] !== 'invalid')
    .sort((a, b) => a.standing - b.standing)
    .flatMap(({ link: { bearer, id, frequenciesHz } }) =>
      [...new Set([...frequenciesHz, ...heardOnHz({ bearer, id })])].map((hz) => ({ bearer, hz, id })),
    );
}
