/** What an audio information entity means to the codec and to the listener (ES 201 980 §5.3.2, §5.4, §6.4.3.10). */
import type { AudioFormat } from '../../../../audio/format.js';
import type { AudioEntity } from '../sdc.js';
import { AacDeframer } from './aac.js';
import type { Deframer } from './deframer.js';
import { XheAacDeframer } from './xhe-aac.js';

const AAC_FRAME_SAMPLES = 960;
/** At the output, by the first two bits of the static config: no SBR, and SBR at 8:3, 2:1 and 4:1. */
const XHE_AAC_FRAME_SAMPLES = [1024, 2048, 2048, 4096];

const xheAacFrameIndex = (entity: AudioEntity): number => (entity.config.at(2) ?? 0) >> 6;

function frameSamples(entity: AudioEntity): number {
  return entity.coding === 'AAC' ? AAC_FRAME_SAMPLES : XHE_AAC_FRAME_SAMPLES[xheAacFrameIndex(entity)];
}

function framesPerSuperFrame(entity: AudioEntity, modeE: boolean): number {
  return (entity.rateHz * (modeE ? 200 : 400)) / (1000 * frameSamples(entity));
}

export function codecOf({ coding, sbr, mode }: AudioEntity): AudioFormat['codec'] | undefined {
  if (coding !== 'AAC') return coding === 'xHE-AAC' ? coding : undefined;
  return !sbr ? 'AAC' : mode === 'parametric stereo' ? 'HE-AAC v2' : 'HE-AAC';
}

export function whyUnsupported(entity: AudioEntity, modeE: boolean): string | undefined {
  if (!codecOf(entity)) return `unsupported codec ${entity.coding}`;
  if (entity.mode === 'reserved') return 'unsupported audio mode';
  const rateAllowed = entity.coding !== 'AAC' || [5, 10].includes(framesPerSuperFrame(entity, modeE));
  return rateAllowed ? undefined : 'unsupported sampling rate';
}

/** Such as `stereo, 24 kHz, SBR`. */
export function describeAudio(entity: AudioEntity): string {
  const sbr = entity.coding === 'AAC' ? entity.sbr : xheAacFrameIndex(entity) > 0;
  const features = [entity.mode, `${entity.rateHz / 1000} kHz`, sbr && 'SBR', entity.surroundMode && 'MPEG Surround'];
  return features.filter(Boolean).join(', ');
}

export interface Coding {
  format: AudioFormat;
  deframer: Deframer;
}

/** Returns nothing for audio that cannot be played. */
export function createCoding(entity: AudioEntity, modeE: boolean): Coding | undefined {
  const codec = codecOf(entity);
  if (!codec || whyUnsupported(entity, modeE)) return undefined;
  const frames = framesPerSuperFrame(entity, modeE);
  const channels = entity.mode === 'stereo' ? 2 : 1;
  return {
    format: { codec, transport: 'drm', config: entity.config, frameSeconds: frameSamples(entity) / entity.rateHz },
    deframer: codec === 'xHE-AAC' ? new XheAacDeframer(frames, channels) : new AacDeframer(frames),
  };
}
