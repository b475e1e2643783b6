/** Where else the services of an ensemble can be heard, by the rules of TS 103 176. */
import { hex } from '../../../fec/bits.js';
import type { Alternative, BearerId, Relation } from '../../alternatives.js';
import type { Database, Table } from './database.js';
import { type Fig0, readFields } from './fig.js';
import {
  type FrequencyField,
  type OtherEnsemblesField,
  Qualifier,
  readFrequencyBlock,
  readLinkage,
  readOtherEnsembles,
} from './linking-figs.js';

/** These databases go round once in two minutes. */
const LIFE_SECONDS = 600;

/** One field of a linkage set. Only the first names the key service: the one in this ensemble. */
interface LinkagePiece {
  set: number;
  hard: boolean;
  key?: number;
  qualifier: number;
  ids: number[];
}

interface LinkageSet {
  name: string;
  key: number;
  hard: boolean;
  active: boolean;
  pieces: LinkagePiece[];
}

type Place = Pick<Alternative, 'bearer' | 'id' | 'frequenciesHz'>;

const unique = <Item>(items: Item[]): Item[] => [...new Set(items)];

function alternative(service: number, place: Place, relation: Relation = 'same', active = true): Alternative {
  return { service: hex(service, 4), ...place, relation, active, schedules: [], regions: [] };
}

export class Linking {
  private readonly pieces: Table<LinkagePiece>;
  private readonly actuators: Table<boolean>;
  private readonly frequencies: Table<FrequencyField>;
  private readonly otherEnsembles: Table<OtherEnsemblesField>;

  constructor(database: Database) {
    this.pieces = database.table(LIFE_SECONDS);
    this.actuators = database.table(LIFE_SECONDS);
    this.frequencies = database.table(LIFE_SECONDS);
    this.otherEnsembles = database.table(LIFE_SECONDS);
  }

  /** The short form gives the state of the actuator if C/N is set, and otherwise says that the set has changed. */
  readLinkage({ next: isContinuation, otherEnsemble, idBits, bits }: Fig0): void {
    if (otherEnsemble || idBits !== 16) return;
    for (const { set, active, hard, list } of readFields(bits, readLinkage)) {
      this.actuators.set(set, active);
      if (list && isContinuation) this.pieces.add({ set, hard, ...list });
      else if (list?.ids.length)
        this.pieces.add({ set, hard, key: list.ids[0] & 0xffff, ...list, ids: list.ids.slice(1) });
      else if (!isContinuation) this.pieces.remove((piece) => piece.set === set);
    }
  }

  readFrequencies({ bits }: Fig0): void {
    for (const field of readFields(bits, readFrequencyBlock).flat()) {
      // The notice of a change has no room for the top byte of a DRM id.
      const isSame = ({ bearer, id }: FrequencyField): boolean =>
        bearer === field.bearer && ((id ^ field.id) & 0xffff) === 0;
      if (field.frequenciesHz.length > 0) this.frequencies.add(field);
      else this.frequencies.remove(isSame);
    }
  }

  readOtherEnsembles({ idBits, bits }: Fig0): void {
    if (idBits !== 16) return;
    for (const field of readFields(bits, readOtherEnsembles)) {
      if (field.ensembles.length > 0) this.otherEnsembles.add(field);
      else this.otherEnsembles.remove(({ service }) => service === field.service);
    }
  }

  /** Named lists of alternatives for `services`, which are the programmes of `ensemble`. */
  lists(ensemble: number, services: number[]): Map<string, Alternative[]> {
    const sets = this.linkageSets().filter(({ key }) => services.includes(key));
    const dab = (id: number): Place => this.dabPlace(id, services.includes(id) ? [ensemble] : []);
    // A hard link to FM replaces the implicit one to the PI that equals the service's id. With no PI, it forbids FM.
    const isLinkedToFm = (id: number): boolean =>
      sets.some(
        ({ key, hard, active, pieces }) =>
          key === id && hard && active && pieces.some(({ qualifier }) => qualifier === Qualifier.rds),
      );
    const lists = new Map([
      ['same service', services.map((id) => alternative(id, dab(id)))],
      ['implicit', services.filter((id) => !isLinkedToFm(id)).map((id) => alternative(id, this.place('fm', id)))],
    ]);
    for (const { name, key, hard, active, pieces } of sets) {
      const places = pieces.flatMap(({ qualifier, ids }) => ids.flatMap((id) => this.linkedPlaces(qualifier, id, dab)));
      lists.set(
        name,
        places.map((place) => alternative(key, place, hard ? 'same' : 'related', active)),
      );
    }
    return lists;
  }

  private linkageSets(): LinkageSet[] {
    const all = this.pieces.values();
    return unique(all.map(({ set }) => set)).flatMap((set) => {
      const pieces = all.filter((piece) => piece.set === set);
      const { key, hard } = pieces.findLast((piece) => piece.key !== undefined) ?? pieces[0];
      const name = `linkage set ${hex(set, 4)}`;
      return key === undefined ? [] : [{ name, key, hard, active: this.actuators.get(set) ?? false, pieces }];
    });
  }

  private linkedPlaces(qualifier: number, id: number, dab: (id: number) => Place): Place[] {
    if (qualifier === Qualifier.dab) return [dab(id & 0xffff)];
    if (qualifier === Qualifier.rds) return [this.place('fm', id & 0xffff)];
    if (qualifier !== Qualifier.drmOrAmss) return [];
    // Only the frequency information tells DRM from AMSS.
    const either = [this.place('drm', id), this.place('am', id)];
    const known = either.filter(({ frequenciesHz }) => frequenciesHz.length > 0);
    return known.length > 0 ? known : either;
  }

  private dabPlace(service: number, knownEnsembles: number[]): Place {
    const others = this.otherEnsembles.values().flatMap((field) => (field.service === service ? field.ensembles : []));
    return {
      bearer: 'dab',
      id: hex(service, 4),
      frequenciesHz: this.frequenciesOf('dab', [...knownEnsembles, ...others]),
    };
  }

  private place(bearer: BearerId, id: number): Place {
    return { bearer, id: hex(id, bearer === 'fm' ? 4 : 6), frequenciesHz: this.frequenciesOf(bearer, [id]) };
  }

  private frequenciesOf(bearer: BearerId, ids: number[]): number[] {
    const fields = this.frequencies.values().filter((field) => field.bearer === bearer && ids.includes(field.id));
    return unique(fields.flatMap(({ frequenciesHz }) => frequenciesHz));
  }
}
