import * as z from 'zod';
import { programmeSchema } from '../programmes/programme.js';
import { AUDIO_CHANNELS, LEAST_PACKET_BYTES, type ModeName, MODES, shareOut } from './plan.js';

/** Latin-1 where that will do, and otherwise UCS-2. */
export function encodeText(text: string): { wide: boolean; bytes: Buffer } {
  const wide = /[\u0100-\uffff]/.test(text);
  return { wide, bytes: Buffer.from(text, wide ? 'utf16le' : 'latin1') };
}

const text = (maxBytes: number): z.ZodString =>
  z
    .string()
    .min(1)
    .refine(
      (given) => encodeText(given).bytes.length <= maxBytes,
      `there is room for ${maxBytes} Latin characters here, or half as many others: shorten it`,
    );

const letters = (pattern: RegExp, advice: string): z.ZodString => z.string().toUpperCase().regex(pattern, advice);

/** Pictures are drawn from a seed. */
const song = z.strictObject({
  title: text(127),
  artist: text(127).optional(),
  album: text(127).optional(),
  cover: z.int().optional(),
});

const programme = z.strictObject({
  programme: programmeSchema,
  /** The most that it takes of its channel. */
  kbps: z.number().min(4).max(96).default(48),
  stereo: z.boolean().default(true),
  channel: z.enum(AUDIO_CHANNELS).optional(),
  programmeType: z.int().min(0).max(255).default(0),
  songs: z.array(song).max(16).default([]),
  songSeconds: z.number().min(3).default(20),
  logo: z.int().optional(),
});

const alert = z
  .strictObject({ text: text(360), fromSeconds: z.number(), toSeconds: z.number() })
  .refine(({ fromSeconds, toSeconds }) => fromSeconds < toSeconds, 'toSeconds must be later than fromSeconds');

export const hdSchema = z
  .strictObject({
    mode: z.enum(Object.keys(MODES) as ModeName[]).default('MP1'),
    callSign: letters(/^[A-Z]{3,4}(-FM)?$/, 'write three or four letters and perhaps -FM, such as "WSKY-FM"'),
    country: letters(/^[A-Z]{2}$/, 'write two letters, such as "US"').default('US'),
    facility: z.int().min(0).max(0x7ffff).default(0),
    slogan: text(95).optional(),
    message: text(190).optional(),
    location: z
      .strictObject({
        latitude: z.number().min(-90).max(90),
        longitude: z.number().min(-180).max(180),
        altitudeM: z.number().min(0).max(4080).default(0),
      })
      .optional(),
    /** With this, the time is sent too. */
    localOffsetMinutes: z.int().min(-720).max(840).optional(),
    alerts: z.array(alert).max(16).default([]),
    /** FM: the main sidebands together, against the host. */
    digitalDb: z.number().min(-30).max(0).default(-14),
    /** The host is sent without its delay, and receivers stay on it. */
    ballGame: z.boolean().default(false),
    /** HD1 comes first. */
    programmes: z.array(programme).min(1).max(8),
  })
  .superRefine(({ mode, programmes }, context) => {
    shareOut(mode, programmes).forEach(({ channel, packetBytes }, index) => {
      const message = `${mode} has no room for this programme on ${channel}: spread the programmes over ${Object.keys(MODES[mode].bits).join(', ')}, or send fewer`;
      if (packetBytes < LEAST_PACKET_BYTES) context.addIssue({ code: 'custom', path: ['programmes', index], message });
    });
  });

export type HdDescription = z.infer<typeof hdSchema>;
export type HdProgramme = HdDescription['programmes'][number];
