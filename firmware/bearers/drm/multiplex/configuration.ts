/** How the multiplex is built between one reconfiguration and the next (ES 201 980 §6.2, §6.4.6). */
import { concatenate } from '../../../data/fields.js';
import type {
  ApplicationEntity,
  AudioEntity,
  ConfigurationEntity,
  MultiplexEntity,
  NextChannelEntity,
  PacketFecEntity,
  StreamLengths,
} from './sdc.js';

/** What the channel decoder must know of the MSC. */
export interface MscLayout extends StreamLengths {
  protectionA: number;
  protectionB: number;
  /** The very strongly protected part, which is stream 0 and is not counted in parts A and B. */
  hierarchical?: { protection: number; bytes: number };
}

/** It is filled in place as SDC blocks arrive, so a frame may be given its configuration before anything is known. */
export class Configuration {
  description?: MultiplexEntity;
  /** Entity 10, which only a coming configuration has. */
  announced?: NextChannelEntity;
  /** By short id. */
  readonly audio = new Map<number, AudioEntity>();
  /** By stream id. */
  readonly packetFec = new Map<number, PacketFecEntity>();
  private readonly applications = new Map<string, ApplicationEntity>();

  add(entity: ConfigurationEntity): void {
    switch (entity.kind) {
      case 'multiplex':
        this.description = entity;
        break;
      case 'next-channel':
        this.announced = entity;
        break;
      case 'audio':
        this.audio.set(entity.shortId, entity);
        break;
      case 'packet-fec':
        this.packetFec.set(entity.streamId, entity);
        break;
      case 'application':
        this.applications.set(`${entity.shortId}/${entity.streamId}/${entity.packets?.id}`, entity);
        break;
      case 'conditional-access':
        // Nothing is descrambled, and the FAC already says which services are scrambled.
        break;
    }
  }

  contradicts(description: MultiplexEntity): boolean {
    const division = ({ protectionA, protectionB, streams }: MultiplexEntity): string =>
      JSON.stringify([protectionA, protectionB, streams]);
    return this.description !== undefined && division(this.description) !== division(description);
  }

  applicationsOf(shortId: number): ApplicationEntity[] {
    return [...this.applications.values()].filter((application) => application.shortId === shortId);
  }

  /** The stream that a service consists of, leaving aside the data that goes with a programme. */
  mainStreamOf(shortId: number, kind: 'audio' | 'data'): number | undefined {
    return (kind === 'audio' ? this.audio.get(shortId) : this.applicationsOf(shortId).at(0))?.streamId;
  }

  /** Absent until the SDC has described the multiplex. `hierarchical` is true for the modes HMsym and HMmix. */
  layout(hierarchical: boolean): MscLayout | undefined {
    if (!this.description) return undefined;
    const { protectionA, protectionB, streams } = this.description;
    const ordinary = streams.slice(hierarchical ? 1 : 0);
    return {
      protectionA,
      protectionB,
      partABytes: ordinary.reduce((sum, stream) => sum + stream.partABytes, 0),
      partBBytes: ordinary.reduce((sum, stream) => sum + stream.partBBytes, 0),
      hierarchical: hierarchical
        ? { protection: streams[0].partABytes >> 10, bytes: streams[0].partBBytes }
        : undefined,
    };
  }

  /** By stream id. */
  streams(hierarchical: boolean): StreamLengths[] {
    const described = this.description?.streams ?? [];
    return described.map((stream, id) => (hierarchical && id === 0 ? { ...stream, partABytes: 0 } : stream));
  }

  /** Copies out the logical frame of each stream (§6.2.3). One that reaches beyond the multiplex frame is lost. */
  demultiplex(main: Uint8Array, hierarchical?: Uint8Array): (Uint8Array | undefined)[] {
    let startA = 0;
    let startB = this.layout(hierarchical !== undefined)?.partABytes ?? 0;
    return this.streams(hierarchical !== undefined).map(({ partABytes, partBBytes }, streamId) => {
      const parts =
        hierarchical && streamId === 0
          ? [hierarchical.subarray(0, partBBytes)]
          : [main.subarray(startA, (startA += partABytes)), main.subarray(startB, (startB += partBBytes))];
      const frame = concatenate(parts);
      return frame.length === partABytes + partBBytes ? frame : undefined;
    });
  }
}

/** The logical frames of one moment. */
export interface StreamFrames {
  configuration: Configuration;
  /** The place in the super frame, from 0. */
  index: number;
  /** By stream id. `bytes` is absent if the frame is lost. */
  streams: (StreamLengths & { bytes?: Uint8Array })[];
}
