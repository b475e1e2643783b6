import { AacCodec } from '../aac-codec.js';
import type { Decoded, FrameCodec } from '../codec.js';
import { type Fdk, loadFdk } from '../fdk-library.js';
import type { AudioFormat } from '../format.js';
import { configFor, readPacket, writeScalable } from './rewrite.js';
import type { SbrBands } from './sbr-bands.js';

/** If FDK refuses this many packets with SBR in a row, the core plays alone for about half a minute. */
const MAX_SBR_REFUSALS = 3;
const CORE_ONLY_PACKETS = 640;

/** HD Radio's codec, by way of FDK. Parametric stereo, which is not that of MPEG, is passed over. */
export class HdcCodec implements FrameCodec {
  private aac: { channels: number; codec: AacCodec };
  private sbrBands?: SbrBands;
  private refusals = 0;
  private coreOnlyPackets = 0;

  static async open(format: AudioFormat): Promise<HdcCodec> {
    return new HdcCodec(await loadFdk(), format);
  }

  private constructor(
    private readonly fdk: Fdk,
    private readonly format: AudioFormat,
  ) {
    this.aac = this.openAac(2);
  }

  decode(bytes?: Uint8Array): Decoded {
    const packet = bytes && readPacket(bytes, this.sbrBands);
    if (!packet) return this.aac.codec.decode();
    if (packet.channels.length !== this.aac.channels) {
      this.restart(packet.channels.length);
      return this.decode(bytes);
    }
    const coreOnly = this.coreOnlyPackets-- > 0;
    this.sbrBands = coreOnly ? undefined : packet.sbrBands;
    const decoded = this.aac.codec.decode(writeScalable(coreOnly ? { ...packet, sbr: undefined } : packet));
    if (packet.sbr) this.refusals = decoded.good ? 0 : this.refusals + 1;
    if (this.refusals === MAX_SBR_REFUSALS) {
      this.restart(this.aac.channels);
      this.coreOnlyPackets = CORE_ONLY_PACKETS;
    }
    return decoded;
  }

  close(): void {
    this.aac.codec.close();
  }

  /** A new decoder knows no SBR header, so SBR data is held back until the next. */
  private restart(channels: number): void {
    const aac = this.openAac(channels);
    this.close();
    this.aac = aac;
    this.sbrBands = undefined;
    this.refusals = 0;
  }

  private openAac(channels: number): HdcCodec['aac'] {
    return {
      channels,
      codec: new AacCodec(this.fdk, { ...this.format, transport: 'mpeg4', config: configFor(channels) }),
    };
  }
}
