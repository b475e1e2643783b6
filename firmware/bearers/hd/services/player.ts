import type { AudioFormat } from '../../../audio/format.js';
import type { Emit } from '../../bearer.js';
import type { AudioPacket, AudioPdu } from '../transport/audio-pdu.js';
import { PacketStream } from '../transport/packet-stream.js';
import { FRAME_SECONDS, PACKETS_PER_FRAME } from '../waveforms.js';
import { type GuideService, Mime } from './guide.js';
import type { Song } from './id3.js';
import type { LotFile } from './lot.js';

const FORMAT: AudioFormat = {
  codec: 'HDC',
  transport: 'hdc',
  config: new Uint8Array(),
  frameSeconds: FRAME_SECONDS / PACKETS_PER_FRAME,
};

/** Sends the sound, the text and the files of the service that is selected. */
export class Player {
  private readonly stream = new PacketStream((packet) => this.play(packet));
  private muted = false;
  private toldSong = '';
  private readonly delivered = new WeakSet<LotFile>();
  private shown?: LotFile;

  constructor(
    public id: string,
    readonly slot: number,
    private readonly emit: Emit,
  ) {}

  /** The packets of a `muted` PDU are passed on, but not as sound. */
  push(pdu: AudioPdu, muted: boolean): void {
    this.muted = muted;
    this.stream.push(pdu);
  }

  miss(packets: number): void {
    this.stream.miss(packets);
  }

  tell({ text, tags }: Song): void {
    const song = JSON.stringify(tags);
    if (song !== this.toldSong) this.emit({ type: 'text', service: this.id, text, tags });
    this.toldSong = song;
  }

  /**
   * Covers are sent ahead of their songs. So where a station says which picture goes with a song, the others that arrive
   * are only files. Otherwise every picture is shown as it comes.
   */
  show(files: LotFile[], { ports }: GuideService, picture: Song['picture']): void {
    const useOf = (file: LotFile): number | undefined => ports.find(({ port }) => port === file.port)?.use;
    const own = files.filter((file) => useOf(file) !== undefined);
    const cover = own.find((file) => file.id === picture && useOf(file) === Mime.cover);
    const wanted = picture === undefined ? undefined : (cover ?? own.findLast((file) => useOf(file) === Mime.logo));
    for (const file of own) {
      if (file === wanted ? file === this.shown : this.delivered.has(file)) continue;
      const early = file !== wanted && picture !== undefined;
      this.delivered.add(file);
      this.emit({ type: 'object', service: this.id, object: early ? { ...file.object, type: 'file' } : file.object });
    }
    this.shown = wanted;
  }

  private play(packet?: AudioPacket): void {
    if (packet) this.emit({ type: 'frame', stream: this.slot, bytes: packet.bytes });
    if (!this.muted) this.emit({ type: 'audio', format: FORMAT, bytes: packet?.good ? packet.bytes : undefined });
  }
}
