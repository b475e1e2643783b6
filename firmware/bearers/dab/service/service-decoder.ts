import { type Application, createApplication, UserApplication } from '../../../data/applications.js';
import { readDataGroup } from '../../../data/data-group.js';
import { DynamicLabel } from '../../../data/dynamic-label.js';
import type { Emit } from '../../bearer.js';
import type { Component, Subchannel, UserApplicationInfo } from '../fic/organisation.js';
import { AacStream } from './aac-stream.js';
import type { AudioFrame, AudioStream } from './audio-stream.js';
import { Mp2Stream } from './mp2-stream.js';
import { PacketReader } from './packets.js';
import { PadReader, PadType } from './pad.js';

/** The primary component and two more. */
export const MAX_COMPONENTS = 3;

/** Slides are found in the X-PAD before FIG 0/13 has named them, and on stations that never do. */
const USUAL_SLIDES: UserApplicationInfo = { type: UserApplication.slideShow, padType: PadType.mot, parameters: [] };

/** Only the primary component is heard. Others are worth their symbols if they carry a known application. */
function isUseful({ content, scrambled, subchannel, applications }: Component, index: number): boolean {
  if (scrambled || !subchannel) return false;
  return index === 0 || (content === 'packets' && applications.length > 0);
}

/** One component: its logical frames go in; audio, text and objects come out. */
class ComponentDecoder {
  private readonly stream?: AudioStream;
  private readonly packets?: PacketReader;
  private readonly pad: PadReader;
  private readonly applications = new Map<number | undefined, { type: number; decoder?: Application }>();

  constructor(
    public component: Component,
    private readonly service: ServiceDecoder,
  ) {
    const { content, packetAddress = 0 } = component;
    const label = new DynamicLabel((message) => service.emit({ type: 'text', service: service.id, ...message }));
    this.pad = new PadReader({
      labelSegment: (segment) => label.push(segment),
      dataGroup: (padType, group) => this.route(group, padType),
    });
    if (content === 'aac') this.stream = new AacStream((frame) => this.play(frame));
    if (content === 'mp2') this.stream = new Mp2Stream((frame) => this.play(frame));
    if (content === 'packets') this.packets = new PacketReader(packetAddress, (group) => this.route(group));
  }

  /** Whether this decoder can go on with a component after the configuration has changed. */
  continues({ content, packetAddress }: Component): boolean {
    return content === this.component.content && packetAddress === this.component.packetAddress;
  }

  push(frame?: Uint8Array): void {
    this.stream?.push(frame);
    if (frame) this.packets?.push(frame);
  }

  setTime(utcMs: number): void {
    for (const { decoder } of this.applications.values()) decoder?.setTime?.(utcMs);
  }

  private play({ format, mode, bytes, pad }: AudioFrame): void {
    this.service.hear({ codec: format.codec, audioMode: mode });
    this.service.emit({ type: 'audio', format, bytes });
    if (pad) this.pad.push(pad);
    else if (!bytes) this.pad.interrupt();
  }

  private route(bytes: Uint8Array, padType?: number): void {
    const { service } = this;
    const info = [...this.component.applications, USUAL_SLIDES].find((entry) => entry.padType === padType);
    const group = readDataGroup(bytes);
    if (!info || !group) return;
    let application = this.applications.get(padType);
    if (application?.type !== info.type) {
      const decoder = createApplication(info.type, Uint8Array.from(info.parameters), (object) =>
        service.emit({ type: 'object', service: service.id, object }),
      );
      this.applications.set(padType, (application = { type: info.type, decoder }));
    }
    application.decoder?.push(group);
  }
}

/** What only a service's own audio frames tell. */
export interface HeardAudio {
  codec: string;
  audioMode: string;
}

/** Decodes the selected service. */
export class ServiceDecoder {
  /** Those that must be demodulated, the primary component's first. */
  subchannels: Subchannel[] = [];
  private decoders: ComponentDecoder[] = [];

  constructor(
    readonly id: string,
    readonly emit: Emit,
    readonly hear: (audio: HeardAudio) => void,
  ) {}

  /** Takes the service's components whenever they may have changed. What is under way in them is kept. */
  arrange(components: Component[]): void {
    const earlier = new Set(this.decoders);
    this.decoders = components
      .filter(isUseful)
      .slice(0, MAX_COMPONENTS)
      .map((component) => {
        const decoder = [...earlier].find((one) => one.continues(component)) ?? new ComponentDecoder(component, this);
        earlier.delete(decoder);
        decoder.component = component;
        return decoder;
      });
    this.subchannels = [...new Set(this.decoders.flatMap(({ component }) => component.subchannel ?? []))];
  }

  /** Takes the next logical frame of one of `subchannels`, or word that it was lost. */
  push(subchannel: Subchannel, frame?: Uint8Array): void {
    if (frame) this.emit({ type: 'frame', stream: subchannel.id, bytes: frame });
    for (const decoder of this.decoders) if (decoder.component.subchannel === subchannel) decoder.push(frame);
  }

  setTime(utcMs: number): void {
    for (const decoder of this.decoders) decoder.setTime(utcMs);
  }
}
