import { applicationName } from '../../data/applications.js';
import { hex } from '../../fec/bits.js';
import { CRC16 } from '../../fec/crc.js';
import { type BearerSettings, chooseService, type Emit, type Service } from '../bearer.js';
import { Ensemble } from './fic/ensemble.js';
import { FIB_BYTES } from './fic/fig.js';
import type { ServiceLayout, Subchannel } from './fic/organisation.js';
import { Reporter } from './reporter.js';
import { type HeardAudio, ServiceDecoder } from './service/service-decoder.js';

/** Most stations send their whole configuration in 96 ms, and all send it, with the labels, in about a second. */
const USUAL_ROUND_CIFS = 4;
const FULL_ROUND_CIFS = 50;
/** A label that has not come in five seconds is not waited for. */
const PATIENCE_CIFS = 210;
const CODECS = { mp2: 'MP2', aac: 'AAC', packets: undefined, other: undefined };

const serviceId = ({ id, kind }: ServiceLayout): string => hex(id, kind === 'audio' ? 4 : 8);

/** From FIBs and logical frames to events: the half of the receiver that an ETI file feeds too. */
export class Multiplex {
  private ensemble = new Ensemble();
  private reporter: Reporter;
  private wanted: BearerSettings['service'];
  private selected?: ServiceDecoder;
  private heard = new Map<string, HeardAudio>();
  /** What was last reported, and when a service last joined the list. */
  private reported = { revision: -1, heardCifs: 0, utcSeconds: NaN };
  private grown = { services: 0, heardCifs: 0 };

  constructor(private readonly emit: Emit) {
    this.reporter = this.newReporter();
  }

  /** The sub-channels of the selected service, with that of its primary component first. */
  get subchannels(): readonly Subchannel[] {
    return this.selected?.subchannels ?? [];
  }

  restart(): void {
    this.ensemble = new Ensemble();
    this.reporter = this.newReporter();
    this.selected = undefined;
    this.heard = new Map();
    this.reported = { revision: -1, heardCifs: 0, utcSeconds: NaN };
    this.grown = { services: 0, heardCifs: 0 };
  }

  select(service: BearerSettings['service']): void {
    if (service === this.wanted) return;
    this.wanted = service;
    this.choose(this.ensemble.organisation.layouts(), true);
  }

  /** Takes the FIBs of one CIF, before which `cifsAhead` others will begin. Returns how many were sound. */
  readFibs(fibs: Uint8Array, cifsAhead: number): number {
    let sound = 0;
    for (let at = 0; at + FIB_BYTES <= fibs.length; at += FIB_BYTES) {
      const fib = fibs.subarray(at, at + FIB_BYTES);
      if (!CRC16.holds(fib)) continue;
      sound++;
      this.ensemble.readFib(fib, cifsAhead);
      if (this.ensemble.isReplaced) this.replaceEnsemble();
    }
    if (sound > 0) this.ensemble.database.countCif();
    return sound;
  }

  /** To be called for every CIF, heard or not, before `subchannels` is looked at. */
  beginCif(): void {
    const { ensemble, reported } = this;
    ensemble.beginCif();
    const { revision, heardCifs } = ensemble.database;
    // While the list is young, time alone can complete it.
    const isYoung = heardCifs - this.grown.heardCifs <= PATIENCE_CIFS + USUAL_ROUND_CIFS;
    if (revision !== reported.revision || (isYoung && heardCifs - reported.heardCifs >= USUAL_ROUND_CIFS)) {
      Object.assign(reported, { revision, heardCifs });
      this.report();
    }
    this.reportTime();
  }

  /** Takes the next logical frame of one of `subchannels`, or word that it was lost. */
  push(subchannel: Subchannel, frame?: Uint8Array): void {
    this.selected?.push(subchannel, frame);
  }

  private newReporter(): Reporter {
    return new Reporter(this.emit, [
      { type: 'services', services: [], complete: false },
      { type: 'announcements', sources: [] },
      { type: 'alarm', on: false },
    ]);
  }

  /** The listener still believes what was said of the old ensemble, so the reporter stays to take it back. */
  private replaceEnsemble(): void {
    const { reporter } = this;
    this.restart();
    this.reporter = reporter;
  }

  private report(): void {
    const { organisation, announcements, linking, facts } = this.ensemble;
    const layouts = organisation.layouts();
    this.reportServices(layouts);
    this.choose(layouts, false);
    const sources = announcements.sources(layouts, facts.hasAlarms ?? false);
    this.reporter.state({ type: 'announcements', sources });
    this.reporter.state({ type: 'alarm', on: sources.some(({ active }) => active.includes('alarm')) });
    const programmes = layouts.filter(({ kind }) => kind === 'audio').map(({ id }) => id);
    if (facts.id !== undefined) this.reporter.alternatives(linking.lists(facts.id, programmes));
  }

  private reportServices(layouts: ServiceLayout[]): void {
    const { facts, labels, database } = this.ensemble;
    const services = layouts.map((layout) => this.describe(layout));
    if (services.length > this.grown.services) this.grown.heardCifs = database.heardCifs;
    this.grown.services = services.length;
    const quietCifs = database.heardCifs - this.grown.heardCifs;
    const ensemble =
      facts.id === undefined ? undefined : { id: hex(facts.id, 4), label: labels.of('ensemble', facts.id) ?? '' };
    const areAllListed = services.length >= (facts.serviceCount || Infinity) || quietCifs >= FULL_ROUND_CIFS;
    const areAllLabelled = Boolean(ensemble?.label) && services.every(({ label }) => label);
    const complete = (areAllListed && areAllLabelled) || quietCifs >= PATIENCE_CIFS;
    this.reporter.state({ type: 'services', services, complete, ...(ensemble && { ensemble }) });
  }

  private describe(layout: ServiceLayout): Service {
    const { labels, programmeTypes, languages } = this.ensemble;
    const [{ content, scrambled, subchannel }] = layout.components;
    const applications = layout.components.flatMap((component) =>
      component.applications.map(({ type }) => applicationName(type)),
    );
    const details: Partial<Service> = {
      codec: CODECS[content],
      ...this.heard.get(serviceId(layout)),
      kbps: subchannel?.protection.kbps,
      language: subchannel && languages.get(subchannel.id),
      programmeType: programmeTypes.get(layout.id),
      applications: applications.length > 0 ? [...new Set(applications)] : undefined,
      unplayable: scrambled
        ? 'scrambled'
        : layout.kind === 'audio' && !CODECS[content]
          ? 'unsupported audio type'
          : undefined,
    };
    const known = Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined));
    return { id: serviceId(layout), label: labels.of('service', layout.id) ?? '', kind: layout.kind, ...known };
  }

  /** A choice stands for as long as its service does, whatever becomes of its label or its place in the list. */
  private choose(layouts: ServiceLayout[], isNewWish: boolean): void {
    const standing = isNewWish ? undefined : layouts.find((layout) => serviceId(layout) === this.selected?.id);
    const isTooEarly = this.wanted === undefined && this.ensemble.database.heardCifs < USUAL_ROUND_CIFS;
    const id = standing
      ? serviceId(standing)
      : chooseService(
          layouts.map((layout) => this.describe(layout)),
          this.wanted,
        )?.id;
    const layout = layouts.find((entry) => serviceId(entry) === id);
    if (!id || !layout || isTooEarly) {
      this.selected = undefined;
      return;
    }
    if (id !== this.selected?.id) {
      this.selected = new ServiceDecoder(id, this.emit, (audio) => this.hear(id, audio));
      this.emit({ type: 'selected', service: id });
    }
    this.selected.arrange(layout.components);
  }

  private hear(id: string, audio: HeardAudio): void {
    const earlier = this.heard.get(id);
    if (earlier?.codec === audio.codec && earlier.audioMode === audio.audioMode) return;
    this.heard.set(id, audio);
    this.reported.revision = -1;
  }

  private reportTime(): void {
    const { utcMs, localOffsetMinutes } = this.ensemble;
    if (utcMs === undefined || Math.floor(utcMs / 1000) === this.reported.utcSeconds) return;
    this.reported.utcSeconds = Math.floor(utcMs / 1000);
    this.emit({ type: 'time', utcMs, localOffsetMinutes });
    this.selected?.setTime(utcMs);
  }
}
