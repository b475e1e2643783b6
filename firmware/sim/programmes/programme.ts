import { resolve } from 'node:path';
import * as z from 'zod';
import type { Programme } from '../transmitter.js';
import { PROGRAMME_RATE_HZ } from './instruments.js';
import { Music } from './music.js';
import { SoundFile } from './sound-file.js';

const TONE_AMPLITUDE = 0.5;

/** Such as `{ music = 7 }`, `{ file = "speech.wav" }` or `{ toneHz = 1000 }`. Equal choices give the same sound. */
export const programmeSchema = z
  .strictObject(
    {
      /** The seed of the built-in music. */
      music: z.int().min(0).max(0x7fffffff).optional(),
      file: z.string().min(1).optional(),
      toneHz: z.number().min(0).max(20_000).optional(),
      /** How much later than other stations this one carries the programme. */
      delaySeconds: z.number().min(-3600).max(3600).optional(),
    },
    'write it like { music = 1 }, { file = "speech.wav" } or { toneHz = 1000 }',
  )
  .refine(
    ({ music, file, toneHz }) => [music, file, toneHz].filter((source) => source !== undefined).length === 1,
    'give one of music, file and toneHz',
  );

export type ProgrammeChoice = z.infer<typeof programmeSchema>;

function tone(hz: number): Programme {
  return {
    read(startFrame, stereo) {
      for (let i = 0, frame = startFrame; i < stereo.length; i += 2, frame++) {
        // The sine of a large angle is slow.
        const turns = (hz * frame) / PROGRAMME_RATE_HZ;
        stereo[i] = stereo[i + 1] = TONE_AMPLITUDE * Math.sin(2 * Math.PI * (turns - Math.floor(turns)));
      }
    },
  };
}

/** A file is looked for in `folder`. */
export function openProgramme({ music = 0, file, toneHz, delaySeconds = 0 }: ProgrammeChoice, folder = '.'): Programme {
  const source = file ? new SoundFile(resolve(folder, file)) : toneHz === undefined ? new Music(music) : tone(toneHz);
  const delayFrames = Math.round(delaySeconds * PROGRAMME_RATE_HZ);
  return { read: (startFrame, stereo) => source.read(startFrame - delayFrames, stereo) };
}
