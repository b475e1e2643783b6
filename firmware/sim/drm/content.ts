/** What one configuration carries: its logical frames, and the entities that describe them. */
import type { ConfigurationEntity, Entity } from '../../bearers/drm/multiplex/sdc.js';
import { AacEncoder, type AacSettings } from '../aac/encoder.js';
import { textControl } from '../data/text.js';
import { openProgramme } from '../programmes/programme.js';
import { applicationEntity, dataGroups } from './applications.js';
import { AudioStream } from './audio-stream.js';
import type { Configuration } from './configuration.js';
import { PacketStream } from './packet-stream.js';
import { hasAudio, type Service, type Stream } from './streams.js';

export interface Sources {
  /** Where the files that the description names are. */
  folder: string;
  /** Makes a thing once for all the configurations that describe it alike, of which there may be a thousand. */
  shared<Value>(description: unknown, make: () => Value): Value;
}

export class Content {
  /** The entities that change only with a reconfiguration. */
  readonly structure: ConfigurationEntity[];
  readonly names: Entity[];
  private readonly streams: (AudioStream | PacketStream)[];

  constructor(
    private readonly configuration: Configuration,
    sources: Sources,
  ) {
    const { services, streams } = configuration;
    this.structure = [this.multiplexEntity()];
    this.streams = streams.map((stream, streamId) => this.open(stream, streamId, sources));
    this.structure.push(...services.filter(({ scrambled }) => scrambled).map(accessEntity));
    this.names = [...services.flatMap(labelEntity), ...services.flatMap(languageEntity)];
  }

  logicalFrames(frame: number): Uint8Array[] {
    return this.streams.map((stream) => stream.logicalFrame(frame));
  }

  /** All parts A, then all parts B, then zeros (ES 201 980 §6.2.3). */
  multiplexFrame(frame: number): { main: Uint8Array; veryStrong: Uint8Array } {
    const { streams, mscPlan } = this.configuration;
    const main = new Uint8Array(Math.ceil(mscPlan.bits / 8));
    const veryStrong = new Uint8Array(Math.ceil(mscPlan.veryStrongBits / 8));
    let startA = 0;
    let startB = streams.reduce((sum, { partABytes }) => sum + partABytes, 0);
    this.logicalFrames(frame).forEach((bytes, streamId) => {
      if (streamId === 0 && veryStrong.length > 0) return veryStrong.set(bytes);
      const { partABytes, partBBytes } = streams[streamId];
      main.set(bytes.subarray(0, partABytes), startA);
      main.set(bytes.subarray(partABytes), startB);
      startA += partABytes;
      startB += partBBytes;
    });
    return { main, veryStrong };
  }

  private multiplexEntity(): ConfigurationEntity {
    const { protectionA, protectionB, protectionVeryStrong, mscPlan } = this.configuration;
    const streams = this.configuration.streams.map(({ partABytes, partBBytes }) => ({ partABytes, partBBytes }));
    if (mscPlan.veryStrongBits > 0) streams[0].partABytes = protectionVeryStrong << 10;
    return { kind: 'multiplex', protectionA, protectionB, streams };
  }

  private open(stream: Stream, streamId: number, { folder, shared }: Sources): AudioStream | PacketStream {
    if ('service' in stream) {
      const { service } = stream;
      // No scrambling system is public, so a scrambled service is noise, as it is to any receiver without the key.
      const choice = service.scrambled ? undefined : service.programme;
      const programme = choice && shared(choice, () => openProgramme(choice, folder));
      const encoderFor =
        programme && ((settings: AacSettings) => shared([choice, settings], () => new AacEncoder(programme, settings)));
      const audio = new AudioStream(service, stream, this.configuration.mode, encoderFor);
      this.structure.push(audio.entity(streamId));
      return audio;
    }
    const { applications, packets, partABytes, partBBytes } = stream;
    this.structure.push(
      ...applications.map((application, id) => applicationEntity(application, streamId, id, packets.length)),
    );
    if (packets.fec)
      this.structure.push({ kind: 'packet-fec', streamId, ...packets.fec, packetLength: packets.length });
    const contents = applications.map(({ service, kind }) => [kind, service[kind]]);
    const carousels = shared(contents, () => applications.map((application) => dataGroups(application, folder)));
    const frameBytes = partABytes + partBBytes;
    return shared([contents, packets, frameBytes], () => new PacketStream(carousels, packets, frameBytes));
  }
}

function accessEntity(service: Service): ConfigurationEntity {
  const audio = hasAudio(service);
  return { kind: 'conditional-access', shortId: service.shortId, audio, data: !audio, parameters: new Uint8Array(2) };
}

function labelEntity({ shortId, label }: Service): Entity[] {
  return label ? [{ kind: 'label', shortId, textControl: textControl(label), text: label }] : [];
}

function languageEntity({ shortId, language, country }: Service): Entity[] {
  return language || country
    ? [{ kind: 'language', shortId, language: language?.toLowerCase(), country: country?.toLowerCase() }]
    : [];
}
