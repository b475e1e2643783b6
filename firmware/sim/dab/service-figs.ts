/** The FIGs that describe the multiplex and name its services (EN 300 401 §6 and 8.1). */
import { LABEL_BYTES } from '../../bearers/dab/fic/labels.js';
import { PadType } from '../../bearers/dab/service/pad.js';
import { UserApplication } from '../../data/applications.js';
import { EBU_LATIN } from '../../data/charsets.js';
import { BitWriter } from '../../fec/bits.js';
import { cut, textControl } from '../data/text.js';
import type { Configuration, Placed } from './configuration.js';
import type { DabDescription, ServiceDescription } from './description.js';
import { type Field, fig0 } from './fibs.js';
import { PACKET_ADDRESS } from './packets.js';

/** TS 101 756 table 2. */
const COMPONENT_TYPE = { dabPlus: 63, transparent: 5, mot: 60 };
/** The short label is the first eight characters. */
const SHORT_LABEL_FLAGS = 0xff00;

export const writeId = (id: string): BitWriter => new BitWriter().write(parseInt(id, 16), 4 * id.length);

export interface OnAir {
  service: ServiceDescription;
  /** The primary one comes first. */
  components: Placed[];
}

export function servicesOnAir({ services }: DabDescription, { subchannels }: Configuration): OnAir[] {
  const all = services.map((service, index) => ({
    service,
    components: subchannels.filter((placed) => placed.service === index),
  }));
  return all.filter(({ components }) => components.length > 0);
}

/** FIG 0/1, 0/2 and 0/3. A packet component has the id of its sub-channel. */
export function organisationFigs(onAir: OnAir[], next: boolean): Field[] {
  const placed = onAir.flatMap(({ components }) => components);
  const subchannels = placed.map(({ id, start, set, level, protection }) => {
    const bits = new BitWriter().write(id, 6).write(start, 10).flag(true);
    return fig0(
      1,
      bits
        .write(set === 'A' ? 0 : 1, 3)
        .write(level - 1, 2)
        .write(protection.size, 10),
      { next },
    );
  });
  const services = onAir.map(({ service, components }) => {
    const bits = writeId(service.id).write(components.length, 8);
    for (const [number, { id, content }] of components.entries()) {
      if (content === 'audio') bits.write(0, 2).write(COMPONENT_TYPE.dabPlus, 6).write(id, 6);
      else bits.write(3, 2).write(id, 12);
      bits.flag(number === 0).flag(false);
    }
    return fig0(2, bits, { next, dataService: !service.programme });
  });
  const packets = placed
    .filter(({ content }) => content === 'packets')
    .map(({ id }) =>
      fig0(
        3,
        new BitWriter()
          .write(id, 12)
          .write(0, 6)
          .write(COMPONENT_TYPE.transparent, 6)
          .write(id, 6)
          .write(PACKET_ADDRESS, 10),
        { next },
      ),
    );
  return [...subchannels, ...services, ...packets];
}

/** FIG 0/8 and 0/13. */
export function componentFigs({ service, components }: OnAir): Field[] {
  const flags = { dataService: !service.programme };
  return components.flatMap(({ id, content }, number) => {
    const definition = writeId(service.id).write(number, 8);
    const application = writeId(service.id).write(number, 4).write(1, 4);
    if (content === 'audio') {
      definition.write(id, 8);
      application.write(UserApplication.slideShow, 11).write(2, 5).bytes([PadType.mot, COMPONENT_TYPE.mot]);
    } else {
      definition.flag(true).write(id, 15);
      application.write(UserApplication.journaline, 11).write(2, 5).bytes([0, 0]);
    }
    const hasApplication = content === 'packets' || service.slides.length > 0;
    return [fig0(8, definition, flags), ...(hasApplication ? [fig0(13, application, flags)] : [])];
  });
}

/** FIG 0/17. */
export function programmeTypeFigs({ service }: OnAir): Field[] {
  return service.programme && service.programmeType
    ? [fig0(17, writeId(service.id).write(service.programmeType, 16))]
    : [];
}

/** FIG 1, and FIG 2 as well where the EBU Latin set lacks a character. */
export function labelFigs(subject: 'ensemble' | 'service', { id, label }: { id: string; label: string }): Field[] {
  const extension = subject === 'ensemble' ? 0 : id.length === 4 ? 1 : 5;
  const codes = [...label].map((character) => EBU_LATIN.indexOf(character));
  const padded = Array.from({ length: LABEL_BYTES }, (_, at) =>
    codes[at] < 0 ? EBU_LATIN.indexOf('?') : (codes[at] ?? 0x20),
  );
  const plain = { type: 1, header: extension, bytes: writeId(id).bytes(padded).write(SHORT_LABEL_FLAGS, 16).toBytes() };
  if (!codes.includes(-1)) return [plain];
  const extended = cut(Buffer.from(label), LABEL_BYTES).map((segment, index, segments) => {
    const bits = writeId(id);
    if (index === 0) bits.write(segments.length - 1, 4).write(textControl(label), 4);
    return { type: 2, header: (index << 4) | 0b1000 | extension, bytes: bits.bytes(segment).toBytes() };
  });
  return [plain, ...extended];
}
