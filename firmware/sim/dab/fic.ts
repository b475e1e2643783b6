/** Schedules the fast information channel, in periods of four CIFs that depend on nothing but their number. */
import { CIF_COUNT_LOW } from '../../bearers/dab/fic/ensemble.js';
import { CIF_SECONDS, MODES } from '../../bearers/dab/ofdm/modes.js';
import { mjdToUtcMs } from '../../data/fields.js';
import { BitWriter } from '../../fec/bits.js';
import { modulo } from '../timeline.js';
import { type Configuration, configurationAt } from './configuration.js';
import type { DabDescription } from './description.js';
import { type Field, fig0, packFibs } from './fibs.js';
import { isAlarm, linkingFigs, supportFigs, switchingFigs } from './following-figs.js';
import {
  componentFigs,
  labelFigs,
  organisationFigs,
  programmeTypeFigs,
  servicesOnAir,
  writeId,
} from './service-figs.js';

export const PERIOD_CIFS = 4;
const CIF_COUNT_HIGH = 20;
const DAY_MS = 86_400_000;
/** Of a period's 12 or 16 FIBs, one is for the ensemble, one for announcements and these for the configuration. */
const ORGANISATION_FIBS = 5;

/** FIG 0/0. `changeCif` is when the next configuration begins, if that is being announced. */
function ensembleFig({ id, announcements }: DabDescription, cif: number, changeCif?: number): Field {
  const bits = writeId(id)
    .write(changeCif === undefined ? 0 : 3, 2)
    .flag(announcements.some(isAlarm));
  bits.write(modulo(Math.floor(cif / CIF_COUNT_LOW), CIF_COUNT_HIGH), 5).write(modulo(cif, CIF_COUNT_LOW), 8);
  return fig0(0, changeCif === undefined ? bits : bits.write(changeCif % CIF_COUNT_LOW, 8));
}

/** FIG 0/9 and 0/10. */
function timeFigs({ ecc, localOffsetMinutes }: DabDescription, utcMs: number): Field[] {
  const country = new BitWriter()
    .write(0, 2)
    .flag(localOffsetMinutes < 0)
    .write(Math.abs(localOffsetMinutes) / 30, 5);
  const date = new Date(utcMs);
  const time = new BitWriter().write(Math.floor((utcMs - mjdToUtcMs(0)) / DAY_MS), 18).write(1, 3);
  time
    .write(date.getUTCHours(), 5)
    .write(date.getUTCMinutes(), 6)
    .write(date.getUTCSeconds(), 6)
    .write(date.getUTCMilliseconds(), 10);
  return [fig0(9, country.write(parseInt(ecc, 16), 8).write(1, 8)), fig0(10, time)];
}

/** The FIBs of one period. */
export function periodFibs(
  description: DabDescription,
  all: Configuration[],
  startUtcMs: number,
  period: number,
): Uint8Array[] {
  const cif = PERIOD_CIFS * period;
  const seconds = cif * CIF_SECONDS;
  const current = configurationAt(all, cif);
  const next = all.find(({ fromCif }) => fromCif > cif && fromCif - cif < CIF_COUNT_LOW);
  const onAir = servicesOnAir(description, current);
  /** This period's share of a carousel. */
  const turn = (fields: Field[], count: number): Uint8Array[] => {
    const fibs = packFibs(fields);
    return Array.from({ length: count }, (_, index) => fibs[modulo(period * count + index, fibs.length)]);
  };

  const count = fig0(7, new BitWriter().write(onAir.length, 6).write(all.indexOf(current), 10));
  const fast = [
    ...turn(
      [
        ensembleFig(description, cif, next?.fromCif),
        count,
        ...timeFigs(description, startUtcMs + Math.round(1000 * seconds)),
      ],
      1,
    ),
    ...turn(switchingFigs(description, onAir, seconds), 1),
    ...turn(
      [...organisationFigs(onAir, false), ...organisationFigs(next ? servicesOnAir(description, next) : [], true)],
      ORGANISATION_FIBS,
    ),
  ];
  const slow = [
    ...labelFigs('ensemble', description),
    ...onAir.flatMap(({ service }) => labelFigs('service', service)),
    ...onAir.flatMap((entry) => [
      ...componentFigs(entry),
      ...programmeTypeFigs(entry),
      ...supportFigs(description, entry),
    ]),
    ...linkingFigs(description, onAir, seconds),
  ];
  return [...fast, ...turn(slow, PERIOD_CIFS * MODES[description.mode].fibsPerCif - fast.length)];
}
