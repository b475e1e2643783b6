/** How the multiplex is built between one reconfiguration and the next (ES 201 980 §6.2, §6.4.6). */
import { isDeepStrictEqual } from 'node:util';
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
  readonly applications = new Map<string, ApplicationEntity>();

  /** An entity that is only repeated keeps its identity. */
  add(entity: ConfigurationEntity): void {
    switch (entity.kind) {
      case 'multiplex':
        this.description = entity;
        break;
      case 'next-channel':
        this.announced = entity;
        break;
      case 'audio':
        return update(this.audio, entity.shortId, entity);
      case 'packet-fec':
        return update(this.packetFec, entity.streamId, entity);
      case 'application':
        return update(this.applications, `${entity.shortId}/${entity.streamId}/${entity.packets?.id}`, entity);
      case 'conditional-access':
        // Nothing is descrambled, and the FAC already says which services are scrambled.
        break;
    }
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

  /** The logical frame of each stream (§6.2.3). One that does not lie wholly within the multiplex frame is lost. */
  demultiplex(main: Uint8Array, hierarchical?: Uint8Array): (Uint8Array | undefined)[] {
    let startA = 0;
    let startB = this.layout(hierarchical !== undefined)?.partABytes ?? 0;
    return (this.description?.streams ?? []).map(({ partABytes, partBBytes }, streamId) => {
      if (hierarchical && streamId === 0) return whole([hierarchical.subarray(0, partBBytes)], partBBytes);
      const partA = main.subarray(startA, (startA += partABytes));
      const partB = main.subarray(startB, (startB += partBBytes));
      return whole([partA, partB], partABytes + partBBytes);
    });
  }
}

function whole(parts: Uint8Array[], length: number): Uint8Array | undefined {
  const frame = concatenate(parts);
  return frame.length === length ? frame : undefined;
}

function update<Key, Value>(entities: Map<Key, Value>, key: Key, entity: Value): void {
  if (!isDeepStrictEqual(entities.get(key), entity)) entities.set(key, entity);
}
