import { printable } from '../../../hal/printable.js';
import type { Quality, Service } from '../../bearers/bearer.js';
import { BEARERS } from '../../bearers/registry.js';
import type { Summary } from './summary.js';

type Part = string | false | undefined;

const listed = (...parts: Part[]): string => parts.filter(Boolean).join(', ');
const figure = (name: string, value: number | undefined, digits: number, unit: string): Part =>
  value !== undefined && `${name} ${Number(value.toFixed(digits)).toFixed(digits)} ${unit}`;

function qualityLine(quality: Quality): string {
  return listed(
    figure('S/N', quality.snrDb, 1, 'dB'),
    figure('MER', quality.merDb, 1, 'dB'),
    quality.bitErrorRatio !== undefined && `BER ${quality.bitErrorRatio.toExponential(1)}`,
    figure('Doppler', quality.dopplerHz, 1, 'Hz'),
    figure('delay', quality.delayMs, 1, 'ms'),
    figure('offset', quality.offsetHz, 0, 'Hz'),
    figure('clock', quality.clockPpm, 0, 'ppm'),
  );
}

function timeLine({ utcMs, localOffsetMinutes: offset }: NonNullable<Summary['time']>): string {
  const stamp = (ms: number): string => new Date(ms).toISOString().slice(0, 16).replace('T', ' ');
  return listed(`${stamp(utcMs)} UTC`, !!offset && `${stamp(utcMs + 60_000 * offset)} local`);
}

function audioLine({ audioSeconds, firstAudioSeconds, audioFrames: { good, bad } }: Summary): string {
  if (firstAudioSeconds === null) return 'none';
  const frames = good > 0 && `${good} good frames, ${bad} concealed`;
  return listed(`${audioSeconds.toFixed(1)} s, first heard at ${firstAudioSeconds.toFixed(1)} s`, frames);
}

function serviceLines(service: Service, selected: boolean): string[] {
  const { id, label, kind, codec, audioMode, kbps, language, country, programmeType, applications = [] } = service;
  const rate = kbps !== undefined && `${Number(kbps.toFixed(1))} kbit/s`;
  const facts = listed(
    codec ?? kind,
    audioMode,
    rate,
    ...applications,
    programmeType,
    language,
    country,
    service.test && 'test',
  );
  const remark = service.unplayable ? `; cannot be played: ${service.unplayable}` : '';
  const name = `${selected ? '>' : ' '} ${service.anonymous ? '-' : id}  `;
  return [name + (printable(label) || '(no label)'), ' '.repeat(name.length) + printable(facts + remark)];
}

/** The signal and its services, for people. */
export function report(summary: Summary): string {
  const { bearer, signal = {}, ensemble, quality, time } = summary;
  const rows: [string, Part][] = [
    ['Input', `${summary.input}, ${summary.inputSeconds.toFixed(1)} s`],
    [
      'Signal',
      listed(bearer !== null && BEARERS[bearer].name, ...Object.entries(signal).map((detail) => detail.join(' '))),
    ],
    ['Quality', quality && qualityLine(quality)],
    ['Ensemble', ensemble && `${ensemble.id}  ${ensemble.label}`],
    ['Time', time && timeLine(time)],
    ['Audio', audioLine(summary)],
  ];
  return [
    ...rows.flatMap(([name, value]) => (value ? [name.padEnd(10) + printable(value)] : [])),
    '',
    ...summary.services.flatMap((service) => serviceLines(service, service.id === summary.selected)),
  ].join('\n');
}
