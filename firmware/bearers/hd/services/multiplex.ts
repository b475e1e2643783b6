import type { TransferFrame } from '../coding/channel-decoder.js';
import type { ChannelName } from '../coding/logical-channel.js';
import { type AudioPdu, hasEnhancedStream, readAudioPdu } from '../transport/audio-pdu.js';
import { DataBearers } from '../transport/data-bearers.js';
import { type Deframer, packetDeframer } from '../transport/hdlc.js';
import { splitFrame } from '../transport/layer2.js';
import { GUIDE_PORT, readGuide } from './guide.js';
import { readSong, type Song } from './id3.js';
import { LotFiles } from './lot.js';
import { Roster } from './roster.js';

export const songPort = (programme: number): number => (programme === 0 ? 0x5100 : 0x5200 + programme);
const FILE_PORTS = { from: 0x401, to: 0x50ff };

/** What has been heard of one programme's core stream. */
interface Carried {
  channel: ChannelName;
  /** From the channel's latest frame, if that held it. */
  pdu?: AudioPdu;
  song?: Song;
  deframer: Deframer;
}

/** Takes the transfer frames of a station apart, and keeps what they have said. */
export class Multiplex {
  readonly roster = new Roster();
  readonly files = new LotFiles();
  readonly carried = new Map<number, Carried>();
  /** The channels whose programmes are known. */
  readonly heard = new Set<ChannelName>();
  private readonly bearers = new Map<ChannelName, DataBearers>();

  /** Returns whether a check in the frame has held. */
  push({ channel, bytes, bits, partial }: TransferFrame): boolean {
    for (const carried of this.carried.values()) if (carried.channel === channel) carried.pdu = undefined;
    if (!bytes) return false;
    const { contents, sure, payload } = splitFrame(bytes, bits);
    const pdus = contents.audio ? readPdus(payload) : [];
    const isSound = ({ packets }: AudioPdu): boolean =>
      partial ? packets.every(({ good }) => good) : sure || packets.some(({ good }) => good);
    const sound = pdus.filter(isSound);
    for (const pdu of sound) if (pdu.stream === 0) this.note(pdu, channel);
    if (!partial || (sure && sound.length === pdus.length)) this.heard.add(channel);

    const bearers = this.bearers.get(channel) ?? new DataBearers((port, packet) => this.route(port, packet));
    this.bearers.set(channel, bearers);
    if (sure) bearers.push(payload.subarray(pdus.reduce((sum, { length }) => sum + length, 0)), contents);
    return sure && sound.length > 0;
  }

  private note(pdu: AudioPdu, channel: ChannelName): void {
    const { programme, programmeType, restricted, codecMode } = pdu;
    const deframer =
      this.carried.get(programme)?.deframer ?? packetDeframer((port, packet) => this.route(port, packet));
    this.carried.set(programme, { ...this.carried.get(programme), channel, pdu, deframer });
    deframer.push(pdu.serviceData);

    const known = this.roster.programmes.get(programme);
    const packet = pdu.packets.slice(pdu.continues).find(({ good, bytes }) => good && bytes.length > 0);
    const blockType = packet && !restricted ? packet.bytes[0] >> 5 : known?.blockType;
    const layered = hasEnhancedStream(codecMode);
    this.roster.programmes.set(programme, {
      programmeType: programmeType || (known?.programmeType ?? 0),
      restricted,
      blockType,
      layered,
    });
  }

  private route(port: number, packet: Buffer): void {
    if (port === GUIDE_PORT) this.roster.guide = readGuide(packet);
    else if (port >= FILE_PORTS.from && port <= FILE_PORTS.to) this.files.push(port, packet);
    const carried = port === songPort(port & 7) ? this.carried.get(port & 7) : undefined;
    if (carried) carried.song = readSong(packet) ?? carried.song;
  }
}

function readPdus(payload: Uint8Array): AudioPdu[] {
  const pdus: AudioPdu[] = [];
  for (let at = 0, pdu; (pdu = readAudioPdu(payload.subarray(at))); at += pdu.length) pdus.push(pdu);
  return pdus;
}
