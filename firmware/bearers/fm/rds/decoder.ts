import { Changes } from '../../../data/analogue-channel.js';
import type { Alternative } from '../../alternatives.js';
import type { Emit, Service } from '../../bearer.js';
import { type Group, versionOf } from './blocks.js';
import { ALARM_PTY } from './codes.js';
import { alternativesOf, announcementsOf, serviceOf } from './signalling.js';
import { Station } from './station.js';

/** Groups that have lost their PI are trusted for so many after the last that had it. */
const TRUSTED_GROUPS = 12;
/** A known PI gives way only to this much evidence, since errors in it repeat when a station is interfered with. */
const EVIDENCE = { first: 2, change: 5 };
/** Lists are costly to compare, and in no hurry. */
const LIST_GROUPS = 6;

const placeKeys = (entries: Alternative[]): string[] =>
  entries.flatMap(({ bearer, id, relation, frequenciesHz }) =>
    [0, ...frequenciesHz].map((hz) => `${bearer} ${id} ${relation} ${hz}`),
  );

/** From groups to events, whether they come from our demodulator, a tuner chip or a log. */
export class RdsDecoder {
  /** Chooses the names of programme types, for stations that do not tell their country. */
  northAmerica = false;
  private station?: Station;
  private rival?: { pi: number; evidence: number; groups: Group[] };
  private groupsSincePi = Infinity;
  private groups = 0;
  private readonly changes: Changes;
  private readonly lists = new Map<string, { version: number; keys: string[] }>();

  /** `identified` is called as soon as a PI is certain, and again after each of that station's groups. */
  constructor(
    private readonly emit: Emit,
    private readonly identified: () => void,
  ) {
    this.changes = new Changes(emit);
  }

  /** Absent until the PI is certain. */
  get service(): Service | undefined {
    return this.station && serviceOf(this.station, this.northAmerica);
  }

  /** What the name shows now, if the station rolls words through it. */
  get rollingName(): string | undefined {
    const name = this.station?.name;
    return name?.shown && name.shown !== name.label ? name.shown : undefined;
  }

  reset(): void {
    this.station = this.rival = undefined;
    this.groupsSincePi = Infinity;
    this.changes.reset();
    this.lists.clear();
  }

  push(group: Group): void {
    const [a, b, c] = group;
    const pi = a ?? (b && versionOf(b.word) ? c : undefined);
    this.groupsSincePi++;
    if (pi && pi.word === this.station?.pi) {
      this.groupsSincePi = 0;
      this.rival = undefined;
      this.accept(this.station, group);
    } else if (pi) {
      this.weighRival(pi.word, pi.sure, group);
    } else if (b && this.station && !this.rival && this.groupsSincePi <= TRUSTED_GROUPS) {
      this.accept(this.station, group);
    }
  }

  /** Emits what is not yet told of the lists. */
  flush(): void {
    if (this.station) this.reportLists(this.station);
  }

  /** A PI is certain when it comes twice, or in a group that has no error at all. */
  private weighRival(pi: number, sure: boolean, group: Group): void {
    const rival = this.rival?.pi === pi ? this.rival : { pi, evidence: 0, groups: [] };
    const flawless = group.length === 4 && group.every((block) => block?.sure);
    rival.evidence += flawless ? 2 : sure ? 1 : 0.7;
    rival.groups.push(group);
    this.rival = rival;
    if (rival.evidence < (this.station ? EVIDENCE.change : EVIDENCE.first)) return;
    const station = new Station(pi, this.emit);
    this.station = station;
    this.rival = undefined;
    this.groupsSincePi = 0;
    this.lists.clear();
    this.identified();
    for (const held of rival.groups) this.accept(station, held);
  }

  private accept(station: Station, group: Group): void {
    station.add(group);
    this.identified();
    const on = station.programmeType.value === ALARM_PTY;
    if (on || this.changes.has('alarm')) this.changes.emit({ type: 'alarm', on });
    this.changes.emit({ type: 'announcements', sources: announcementsOf(station) });
    if (++this.groups % LIST_GROUPS === 0) this.reportLists(station);
  }

  /** RDS has no list versions, so a list gets a new one whenever something has gone from it. */
  private reportLists(station: Station): void {
    for (const [list, entries] of Object.entries(alternativesOf(station))) {
      const before = this.lists.get(list);
      if (!before && entries.length === 0) continue;
      const keys = placeKeys(entries);
      const version = (before?.version ?? 0) + Number(before?.keys.some((key) => !keys.includes(key)) ?? false);
      this.lists.set(list, { version, keys });
      this.changes.emit({ type: 'alternatives', list, version, entries }, list);
    }
  }
}
