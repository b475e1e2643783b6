/** The text messages and data applications of every service in the multiplex. */
import { createApplication, type Application } from '../../../data/applications.js';
import type { DataObject, TextMessage } from '../../../data/content.js';
import { readDataGroup } from '../../../data/data-group.js';
import type { Emit } from '../../bearer.js';
import type { Configuration, StreamFrames } from './configuration.js';
import { PacketStream } from './packets/stream.js';
import type { Member } from './roster.js';
import { identifyApplication, type ApplicationEntity } from './sdc.js';
import { TextStream } from './text.js';

interface StreamReader {
  push(frame: Uint8Array | undefined, frameBytes: number): void;
}

/** Keeps each value for as long as every round asks for it, so that a reconfiguration disturbs only what it changes. */
class Pool<Value> {
  private used = new Map<string, Value>();
  private earlier = new Map<string, Value>();

  startRound(): void {
    this.earlier = this.used;
    this.used = new Map();
  }

  get(key: unknown, create: () => Value): Value {
    const name = JSON.stringify(key);
    const value = this.used.get(name) ?? this.earlier.get(name) ?? create();
    this.used.set(name, value);
    return value;
  }
}

/** An application and the services that carry it. */
interface SubStream {
  streamId: number;
  packetId: number;
  application?: Application;
  owners: Member[];
}

export class DataServices {
  /** The service to which an object is ascribed, if it is among those that carry it. */
  selected?: string;
  private readonly readers = new Pool<StreamReader>();
  private readonly applications = new Pool<SubStream>();
  private subStreams = new Set<SubStream>();
  /** The readers in use, and the stream that each is given. */
  private routes = new Map<StreamReader, number>();

  constructor(private readonly emit: Emit) {}

  /** Sets up for what is now known. A reader that is new is first given the frames in `history`. */
  arrange(configuration: Configuration, members: readonly Member[], history: readonly StreamFrames[]): void {
    const earlier = this.routes;
    this.routes = new Map();
    this.subStreams = new Set();
    this.readers.startRound();
    this.applications.startRound();
    for (const member of members) {
      const audio = configuration.audio.get(member.shortId);
      if (audio?.text && !member.audioScrambled) this.routeText(member.id, audio.streamId);
      if (member.dataScrambled) continue;
      for (const entity of configuration.applicationsOf(member.shortId)) this.addApplication(entity, member);
    }
    for (const member of members) this.routePackets(configuration, member);

    const added = new Map([...this.routes].filter(([reader]) => !earlier.has(reader)));
    for (const frames of history) if (frames.configuration === configuration) feed(added, frames);
  }

  push(frames: StreamFrames): void {
    feed(this.routes, frames);
  }

  setTime(utcMs: number): void {
    for (const { application } of this.subStreams) application?.setTime?.(utcMs);
  }

  private routeText(service: string, streamId: number): void {
    const deliver = (message: TextMessage): void => this.emit({ type: 'text', service, ...message });
    this.routes.set(
      this.readers.get(service, () => new TextStream(deliver)),
      streamId,
    );
  }

  private addApplication(entity: ApplicationEntity, owner: Member): void {
    const { type, parameters } = identifyApplication(entity);
    if (!entity.packets || type === undefined) return;
    const address = { streamId: entity.streamId, packetId: entity.packets.id };
    const subStream: SubStream = this.applications.get([address, type], () => ({
      ...address,
      application: createApplication(type, parameters, (object) => this.deliver(object, subStream.owners)),
      owners: [],
    }));
    subStream.owners = this.subStreams.has(subStream) ? [...subStream.owners, owner] : [owner];
    this.subStreams.add(subStream);
  }

  private routePackets(configuration: Configuration, { shortId }: Member): void {
    for (const { streamId, packets } of configuration.applicationsOf(shortId)) {
      if (!packets?.length) continue;
      const layout = { packetLength: packets.length, fec: configuration.packetFec.get(streamId) };
      const create = (): StreamReader => new PacketStream(layout, (id, unit) => this.dispatch(streamId, id, unit));
      this.routes.set(this.readers.get([streamId, layout], create), streamId);
    }
  }

  /** A data unit is one MSC data group (TS 101 968 §5.2). */
  private dispatch(streamId: number, packetId: number, unit: Uint8Array): void {
    for (const subStream of this.subStreams) {
      const group = subStream.streamId === streamId && subStream.packetId === packetId && readDataGroup(unit);
      if (group) subStream.application?.push(group);
    }
  }

  private deliver(object: DataObject, owners: Member[]): void {
    const owner = owners.find(({ id }) => id === this.selected) ?? owners.find(({ kind }) => kind === 'data');
    this.emit({ type: 'object', service: (owner ?? owners[0]).id, object });
  }
}

function feed(routes: Map<StreamReader, number>, { streams }: StreamFrames): void {
  for (const [reader, streamId] of routes) {
    const stream = streams.at(streamId);
    if (stream) reader.push(stream.bytes, stream.partABytes + stream.partBBytes);
  }
}
