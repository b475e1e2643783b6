import { programmeTypeName } from '../../../data/names.js';
import type { BitReader } from '../../../fec/bits.js';
import { Announcements } from './announcements.js';
import { Database } from './database.js';
import { type Fig0, readFields, readFig0, splitFib } from './fig.js';
import { readLanguage, readLocalOffsetMinutes, readProgrammeType, readUtcMs } from './information.js';
import { Labels } from './labels.js';
import { Linking } from './linking.js';
import { Organisation } from './organisation.js';

/** The lower part of the CIF count, by which a reconfiguration is timed. */
export const CIF_COUNT_LOW = 250;
const INFORMATION_SECONDS = 120;

/** What the FIC says about the ensemble as a whole. */
interface Facts {
  id?: number;
  hasAlarms?: boolean;
  /** From FIG 0/7, which older stations do not send. */
  serviceCount?: number;
}

/** Everything that the fast information channel has said about one ensemble. */
export class Ensemble {
  readonly database = new Database();
  readonly organisation = new Organisation(this.database);
  readonly labels = new Labels(this.database);
  readonly linking = new Linking(this.database);
  readonly announcements = new Announcements(this.database);
  /** By service. */
  readonly programmeTypes = this.database.table<string | undefined>(INFORMATION_SECONDS);
  /** By sub-channel. */
  readonly languages = this.database.table<string | undefined>(INFORMATION_SECONDS);
  utcMs?: number;
  localOffsetMinutes?: number;
  /** Set once FIG 0/0 names another ensemble than before, which voids all of this. */
  isReplaced = false;

  private readonly factTable = this.database.table<Facts>(Infinity);
  private readonly nextOrganisation = new Organisation(this.database);
  /** How many CIFs will begin before the one that a reconfiguration applies to. */
  private cifsUntilChange = Infinity;

  get facts(): Facts {
    return this.factTable.get(0) ?? {};
  }

  /** Takes a FIB whose CRC holds. A frame's FIC comes first, so `cifsAhead` CIFs may begin before the FIB's own. */
  readFib(fib: Uint8Array, cifsAhead: number): void {
    for (const fig of splitFib(fib)) {
      if (this.database.isRepetition(fig)) continue;
      const { type, body } = fig;
      if (type === 0) this.readFig0(readFig0(body), cifsAhead);
      else if (type === 1) this.labels.readFig1(body);
      else if (type === 2) this.labels.readFig2(body);
    }
  }

  /** To be called for every CIF, heard or not. */
  beginCif(): void {
    if (this.cifsUntilChange-- > 0) return;
    this.organisation.adopt(this.nextOrganisation);
    this.cifsUntilChange = Infinity;
  }

  private readFig0(fig: Fig0, cifsAhead: number): void {
    if (fig.extension === 6) this.linking.readLinkage(fig);
    else if (fig.extension === 21) this.linking.readFrequencies(fig);
    else if (fig.extension === 24) this.linking.readOtherEnsembles(fig);
    else if (!fig.otherEnsemble) this.readOwn(fig, cifsAhead);
  }

  private readOwn(fig: Fig0, cifsAhead: number): void {
    const { bits } = fig;
    switch (fig.extension) {
      case 0:
        return this.readEnsembleInformation(bits, cifsAhead);
      case 5:
        for (const { subchannel, language } of readFields(bits, readLanguage))
          this.languages.set(subchannel ?? -1, language);
        return;
      case 7:
        if (!fig.next && bits.remaining > 0) this.factTable.set(0, { ...this.facts, serviceCount: bits.read(6) });
        return;
      case 9:
        this.localOffsetMinutes = readLocalOffsetMinutes(bits);
        return;
      case 10:
        this.utcMs = readUtcMs(bits) ?? this.utcMs;
        return;
      case 17:
        for (const { service, code } of readFields(bits, readProgrammeType))
          this.programmeTypes.set(service, programmeTypeName(code));
        return;
      case 18:
        return this.announcements.readSupport(bits);
      case 19:
        return this.announcements.readSwitching(bits);
      default:
        (fig.next || cifsAhead >= this.cifsUntilChange ? this.nextOrganisation : this.organisation).read(fig);
    }
  }

  /** FIG 0/0 (§6.4). */
  private readEnsembleInformation(bits: BitReader, cifsAhead: number): void {
    const [id, changes, hasAlarms] = [bits.read(16), bits.read(2), bits.flag()];
    bits.skip(5);
    const count = bits.read(8);
    const changeCount = changes ? bits.read(8) : count;
    if (bits.overrun) return;
    if (id !== (this.facts.id ?? id)) this.isReplaced = true;
    this.factTable.set(0, { ...this.facts, id, hasAlarms });
    // Equal counts could mean now, or six seconds from now. If it is now, an earlier FIG has said so.
    const wait = (changeCount - count + 2 * CIF_COUNT_LOW) % CIF_COUNT_LOW;
    if (wait > 0) this.cifsUntilChange = cifsAhead + wait;
  }
}
