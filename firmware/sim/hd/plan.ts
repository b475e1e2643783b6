/** How a station shares out its logical channels. */
import { FRAME_SECONDS, PACKETS_PER_FRAME } from '../../bearers/hd/waveforms.js';

export const AUDIO_CHANNELS = ['P1', 'P2', 'P3', 'P4'] as const;
type AudioChannel = (typeof AUDIO_CHANNELS)[number];

interface ModeFacts {
  number: number;
  /** The bits of a transfer frame. The longest has an L1 frame to itself, and the others come eight to a frame. */
  bits: Partial<Record<AudioChannel, number>>;
  longest: AudioChannel;
}

export const MODES = {
  MP1: { number: 1, bits: { P1: 146_176 }, longest: 'P1' },
  MP2: { number: 2, bits: { P1: 146_176, P3: 2304 }, longest: 'P1' },
  MP3: { number: 3, bits: { P1: 146_176, P3: 4608 }, longest: 'P1' },
  MP5: { number: 5, bits: { P1: 4608, P2: 109_312, P3: 4608 }, longest: 'P2' },
  MP6: { number: 6, bits: { P1: 9216, P2: 72_448 }, longest: 'P2' },
  MP11: { number: 11, bits: { P1: 146_176, P3: 4608, P4: 4608 }, longest: 'P1' },
  MA1: { number: 1, bits: { P1: 3750, P3: 24_000 }, longest: 'P3' },
  MA3: { number: 2, bits: { P1: 3750, P3: 30_000 }, longest: 'P3' },
} satisfies Record<string, ModeFacts>;
export type ModeName = keyof typeof MODES;

/** Less than this leaves a PDU shorter than the word of its header's code. */
export const LEAST_PACKET_BYTES = 16;
/** The control channel for data is as wide as one message with its escapes can be. */
export const CONTROL_CHANNEL_BYTES = 12;
export const dataBytesOf = (mode: ModeName): number => (mode.startsWith('MA') ? 800 : 2000);

export interface Share {
  channel: AudioChannel;
  /** In each PDU. */
  packets: number;
  serviceDataBytes: number;
  packetBytes: number;
}

/** The first programme is on P1, and the others on the longest channel, unless they say otherwise. */
export function shareOut(mode: ModeName, programmes: { channel?: AudioChannel; kbps: number }[]): Share[] {
  const { bits, longest }: ModeFacts = MODES[mode];
  const channels = programmes.map(({ channel }, index) => channel ?? (index === 0 ? 'P1' : longest));
  return channels.map((channel, index) => {
    const long = channel === longest;
    const [packets, serviceDataBytes, headerBytes] = long
      ? [PACKETS_PER_FRAME, 96, 81]
      : [PACKETS_PER_FRAME / 8, 16, 23];
    const freeBytes = (((bits[channel] ?? 0) - 22) >> 3) - (long ? dataBytesOf(mode) + CONTROL_CHANNEL_BYTES + 1 : 0);
    const pduBytes = freeBytes / channels.filter((other) => other === channel).length;
    const wantedBytes = (125 * programmes[index].kbps * FRAME_SECONDS) / PACKETS_PER_FRAME;
    const packetBytes = Math.floor(Math.min(wantedBytes, (pduBytes - headerBytes - serviceDataBytes) / packets - 1));
    return { channel, packets, serviceDataBytes, packetBytes };
  });
}
