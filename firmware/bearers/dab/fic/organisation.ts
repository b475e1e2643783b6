/** The multiplex configuration: sub-channels, services and their components (EN 300 401 §6.2 and 6.3). */
import type { BitReader } from '../../../fec/bits.js';
import { eepProtection, type Protection, uepProtection } from '../coding/protection.js';
import { CIF_UNITS } from '../ofdm/modes.js';
import type { Database, Table } from './database.js';
import { type Fig0, readFields, repeat } from './fig.js';

export interface Subchannel {
  id: number;
  start: number;
  protection: Protection;
}

export interface UserApplicationInfo {
  type: number;
  /** For an audio component: the X-PAD application type that starts its data groups. */
  padType?: number;
  parameters: number[];
}

export interface Component {
  content: 'mp2' | 'aac' | 'packets' | 'other';
  scrambled: boolean;
  /** Absent until it has been signalled. */
  subchannel?: Subchannel;
  packetAddress?: number;
  applications: UserApplicationInfo[];
}

export interface ServiceLayout {
  id: number;
  kind: 'audio' | 'data';
  /** The primary one comes first. */
  components: Component[];
}

const Transport = { audio: 0, stream: 1, packets: 3 } as const;
const AUDIO_TYPES: Partial<Record<number, Component['content']>> = { 0: 'mp2', 63: 'aac' };
/** The configuration is repeated at least once a second. */
const LIFE_SECONDS = 10;
const GRACE_CIFS = 50;

interface ComponentField {
  transport: number;
  type: number;
  /** The sub-channel, or in packet mode the component's own id. */
  reference: number;
  primary: boolean;
  scrambled: boolean;
}

interface ServiceField {
  id: number;
  idBits: number;
  components: ComponentField[];
}

interface PacketField {
  reference: number;
  subchannel: number;
  address: number;
  hasDataGroups: boolean;
}

/** FIG 0/1. Nothing for a reserved option, or a place outside the CIF. */
function readSubchannel(bits: BitReader): Subchannel | undefined {
  const id = bits.read(6);
  const start = bits.read(10);
  const protection = bits.flag() ? readEep(bits) : readUep(bits);
  return protection && start + protection.size <= CIF_UNITS ? { id, start, protection } : undefined;
}

function readUep(bits: BitReader): Protection | undefined {
  const [isReserved, index] = [bits.flag(), bits.read(6)];
  return isReserved ? undefined : uepProtection(index);
}

function readEep(bits: BitReader): Protection | undefined {
  const [option, level, size] = [bits.read(3), bits.read(2) + 1, bits.read(10)];
  return option > 1 ? undefined : eepProtection(option === 0 ? 'A' : 'B', level, size);
}

/** FIG 0/2. */
function readService(bits: BitReader, idBits: number): ServiceField {
  const id = bits.read(idBits);
  bits.skip(4);
  const components = repeat(bits.read(4), () => {
    const transport = bits.read(2);
    const type = transport === Transport.packets ? 0 : bits.read(6);
    const reference = bits.read(transport === Transport.packets ? 12 : 6);
    return { transport, type, reference, primary: bits.flag(), scrambled: bits.flag() };
  });
  return { id, idBits, components };
}

/** FIG 0/3. */
function readPacketComponent(bits: BitReader): PacketField {
  const reference = bits.read(12);
  bits.skip(3);
  const [hasAccessField, hasDataGroups] = [bits.flag(), !bits.flag()];
  bits.skip(7);
  const [subchannel, address] = [bits.read(6), bits.read(10)];
  if (hasAccessField) bits.skip(16);
  return { reference, subchannel, address, hasDataGroups };
}

const componentKey = (service: number, isPacket: boolean, reference: number): string =>
  `${service} ${isPacket} ${reference}`;

/** FIG 0/8: the number that a component has within its service. */
function readComponentNumber(bits: BitReader, idBits: number): { key: string; number: number } {
  const service = bits.read(idBits);
  const isExtended = bits.flag();
  const number = bits.read(7) & 15;
  const isPacket = bits.flag();
  const reference = isPacket ? bits.read(15) & 0xfff : bits.read(7);
  if (isExtended) bits.skip(8);
  return { key: componentKey(service, isPacket, reference), number };
}

/** FIG 0/13. */
function readApplications(bits: BitReader, idBits: number): { key: string; applications: UserApplicationInfo[] } {
  const key = `${bits.read(idBits)} ${bits.read(4)}`;
  const applications = repeat(bits.read(4), () => ({
    type: bits.read(11),
    parameters: repeat(bits.read(5), () => bits.read(8)),
  }));
  return { key, applications };
}

/** In an audio component, two bytes before the parameters say where in the X-PAD the application is. */
function inPad({ type, parameters }: UserApplicationInfo): UserApplicationInfo {
  return parameters.length < 2
    ? { type, parameters }
    : { type, padType: parameters[0] & 31, parameters: parameters.slice(2) };
}

/** One configuration: the current one, or the next. */
export class Organisation {
  private readonly subchannels: Table<Subchannel>;
  private readonly services: Table<ServiceField>;
  private readonly packets: Table<PacketField>;
  private readonly numbers: Table<number>;
  private readonly applications: Table<UserApplicationInfo[]>;

  constructor(database: Database) {
    this.subchannels = database.table(LIFE_SECONDS);
    this.services = database.table(LIFE_SECONDS);
    this.packets = database.table(LIFE_SECONDS);
    this.numbers = database.table(6 * LIFE_SECONDS);
    this.applications = database.table(6 * LIFE_SECONDS);
  }

  /** Takes any FIG 0, and reads those that belong to the configuration. */
  read({ extension, idBits, bits }: Fig0): void {
    switch (extension) {
      case 1:
        for (const field of readFields(bits, readSubchannel)) if (field) this.subchannels.set(field.id, field);
        break;
      case 2:
        for (const field of readFields(bits, () => readService(bits, idBits))) this.services.set(field.id, field);
        break;
      case 3:
        for (const field of readFields(bits, readPacketComponent)) this.packets.set(field.reference, field);
        break;
      case 8:
        for (const { key, number } of readFields(bits, () => readComponentNumber(bits, idBits)))
          this.numbers.set(key, number);
        break;
      case 13:
        for (const field of readFields(bits, () => readApplications(bits, idBits)))
          this.applications.set(field.key, field.applications);
    }
  }

  /**
   * A reconfiguration (§6.5). A station need only announce what changes, so the rest stays if it is
   * heard again soon.
   */
  adopt(next: Organisation): void {
    this.subchannels.adopt(next.subchannels, GRACE_CIFS);
    this.services.adopt(next.services, GRACE_CIFS);
    this.packets.adopt(next.packets, GRACE_CIFS);
    this.numbers.adopt(next.numbers, 5 * GRACE_CIFS);
    this.applications.adopt(next.applications, 5 * GRACE_CIFS);
  }

  /** In order of id, so programmes come first. */
  layouts(): ServiceLayout[] {
    const layouts = this.services.values().map(({ id, idBits, components }): ServiceLayout => {
      const ordered = components.toSorted((a, b) => Number(b.primary) - Number(a.primary));
      return {
        id,
        kind: idBits === 16 ? 'audio' : 'data',
        components: ordered.map((field) => this.component(id, field)),
      };
    });
    return layouts.filter(({ components }) => components.length > 0).sort((a, b) => a.id - b.id);
  }

  private component(service: number, { transport, type, reference, primary, scrambled }: ComponentField): Component {
    const isPacket = transport === Transport.packets;
    const number = this.numbers.get(componentKey(service, isPacket, reference)) ?? (primary ? 0 : undefined);
    const applications = this.applications.get(`${service} ${number}`) ?? [];
    if (isPacket) {
      const packet = this.packets.get(reference);
      const subchannel = packet && this.subchannels.get(packet.subchannel);
      const content = packet?.hasDataGroups === false ? 'other' : 'packets';
      return { content, scrambled, subchannel, packetAddress: packet?.address, applications };
    }
    const subchannel = transport <= Transport.stream ? this.subchannels.get(reference) : undefined;
    if (transport !== Transport.audio) return { content: 'other', scrambled, subchannel, applications };
    return { content: AUDIO_TYPES[type] ?? 'other', scrambled, subchannel, applications: applications.map(inPad) };
  }
}
