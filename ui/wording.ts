/** The words for the radio's state, which the display and the browser panel share. */
import type {
  AnnouncementKind,
  RadioState,
  Reception,
  Settings,
  Source,
  UpdateStatus,
} from '../firmware/radio/state.js';
import { formatFrequency } from '../hal/frequency.js';

export const SETTING_NAMES: Record<keyof Settings, string> = {
  following: 'Follow station',
  followRelated: 'Follow related',
  traffic: 'Traffic',
  news: 'News',
  weather: 'Weather',
  testAlarms: 'Test alarms',
  speedVolume: 'Speed volume',
};

export const ANNOUNCEMENT_NAMES: Record<AnnouncementKind, string> = {
  alarm: 'EMERGENCY',
  'alarm-test': 'TEST ALARM',
  traffic: 'Traffic',
  news: 'News',
  weather: 'Weather',
  other: 'Announcement',
};

export const isAlarm = ({ announcement }: RadioState): boolean => announcement?.kind.startsWith('alarm') ?? false;

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

export const sourceName = ({ bearer, hz }: Source): string => `${bearer.toUpperCase()} ${formatFrequency(hz)}`;

export const stationName = (station: { label: string; hz: number }): string =>
  station.label.trim() || formatFrequency(station.hz);

/** The name of what is being heard. */
export function headline({ announcement, station, reception }: RadioState): string {
  if (announcement?.label) return announcement.label;
  if (station) return stationName(station);
  return reception ? formatFrequency(reception.hz) : 'No station';
}

/** The station's codec, unless the sound comes from elsewhere or the name of the system has said it all. */
export function codecText({ station, reception, announcement }: RadioState): string {
  if (!station?.codec || announcement || (reception && reception.bearer !== station.bearer)) return '';
  return station.codec === station.bearer.toUpperCase() ? '' : station.codec;
}

/** The station's text, or else why there is nothing to hear. */
export function subline({ station, reception, text, stations }: RadioState): string {
  if (station?.unplayable) return `Cannot play: ${station.unplayable}`;
  if (text?.text) return text.text;
  if (!reception) return stations.length > 0 ? 'Choose a station' : 'Scan to begin';
  if (reception.sync !== 'locked') return reception.sync === 'signal' ? 'Tuning in...' : 'No signal';
  return station?.programmeType ?? '';
}

/** Local time if the broadcast has given its offset, otherwise UTC and marked so. Empty until a time is known. */
export function clockText({ time }: RadioState): string {
  if (!time) return '';
  const shown = new Date(time.utcMs + 60_000 * (time.localOffsetMinutes ?? 0));
  const digits = [shown.getUTCHours(), shown.getUTCMinutes()].map((part) => String(part).padStart(2, '0')).join(':');
  return time.localOffsetMinutes === undefined ? `${digits} UTC` : digits;
}

/** Empty while the station plays where the listener chose it. */
export function followingText({ following, reception }: RadioState): string {
  if (following?.phase === 'searching') return 'Finding station';
  return following?.phase === 'away' && reception ? `Following on ${reception.bearer.toUpperCase()}` : '';
}

export function updateText({ phase, version, progress }: UpdateStatus): string {
  return `Update ${version} ${phase === 'downloading' ? percent(progress) : phase}`;
}

/** Names and values for the reception details. What is not known is left out. */
export function receptionFacts(state: RadioState): [string, string][] {
  const { reception, station } = state;
  if (!reception) return [];
  const facts: [string, string | undefined][] = [
    [reception.bearer.toUpperCase(), formatFrequency(reception.hz)],
    ...measurements(reception),
    ...Object.entries(reception.details).map(([name, value]): [string, string] => [capitalised(name), value]),
    ['Codec', codecText(state)],
    ['Audio', station?.audioMode],
    ['Bit rate', figure(station?.kbps, 1, 'kbit/s')],
    ['Service', station?.anonymous ? undefined : station?.id],
    ['Language', station?.language],
    ['Country', station?.country],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function measurements({ sync, quality, audioFrames: { good, bad } }: Reception): [string, string | undefined][] {
  return [
    ['Sync', sync],
    ['S/N', figure(quality?.snrDb, 1, 'dB')],
    ['Margin', figure(quality?.marginDb, 1, 'dB')],
    ['MER', figure(quality?.merDb, 1, 'dB')],
    ['BER', quality?.bitErrorRatio?.toExponential(1).replace('0.0e+0', '0')],
    ['Doppler', figure(quality?.dopplerHz, 2, 'Hz')],
    ['Delay', figure(quality?.delayMs, 2, 'ms')],
    ['Offset', figure(quality?.offsetHz, 0, 'Hz')],
    ['Clock', figure(quality?.clockPpm, 1, 'ppm')],
    ['Frames lost', good + bad > 0 ? `${bad} of ${good + bad}` : undefined],
  ];
}

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

function figure(value: number | undefined, decimals: number, unit: string): string | undefined {
  return Number.isFinite(value) ? `${value?.toFixed(decimals)} ${unit}` : undefined;
}
