/** The one contract between a broadcast system and the rest of the radio: samples go in, events come out. */
import type { StreamMark } from '../../hal/ring.js';
import type { AudioFormat, Pcm } from '../audio/format.js';
import type { DataObject, TextMessage } from '../data/content.js';
import type { Alternative, AnnouncementSource, BearerId } from './alternatives.js';

export type { BearerId };

export interface Service {
  /** Upper-case hex: six digits for DRM and AMSS, four for a DAB audio service or an RDS PI. */
  id: string;
  /** Empty until the station has sent it. */
  label: string;
  labelDirection?: 'ltr' | 'rtl';
  kind: 'audio' | 'data';
  /** Set where the station sends no identity, and `id` is only a placeholder. */
  anonymous?: boolean;
  codec?: string;
  /** Such as `stereo, 24 kHz, SBR`. */
  audioMode?: string;
  kbps?: number;
  language?: string;
  country?: string;
  programmeType?: string;
  /** Such as `SlideShow` and `Journaline`. */
  applications?: string[];
  /** Why it cannot be played, such as `scrambled` or `unsupported codec CELP`. */
  unplayable?: string;
  /** A test transmission, which a scan skips. */
  test?: boolean;
}

export interface Quality {
  snrDb: number;
  /** How far the signal is above what clean audio needs, so that systems can be compared. Negative below it. */
  marginDb: number;
  merDb?: number;
  bitErrorRatio?: number;
  dopplerHz?: number;
  delayMs?: number;
  /** Where the signal really is, from the centre of the samples. */
  offsetHz?: number;
  clockPpm?: number;
}

/** Pictures for engineers, sent only on request. */
export interface Scope {
  spectrum?: { fromHz: number; toHz: number; db: number[] };
  /** I, Q pairs of equalised cells, at unit mean power. */
  constellation?: number[];
  impulse?: { fromMs: number; toMs: number; db: number[] };
}

/** `signal` means that something of this system is there; `locked`, that its own checks pass. */
export type SyncState = 'searching' | 'signal' | 'locked';

/** Typed arrays in an event may be reused once `emit` has returned. Times count the input since the last `tuned`. */
export type BearerEvent =
  | { type: 'sync'; state: SyncState }
  /** How the signal is built, as names and values for people: `mode: B`, `bandwidth: 10 kHz`. Sent on change. */
  | { type: 'signal'; details: Record<string, string> }
  /** Sent at least twice a second while not searching. */
  | { type: 'quality'; quality: Quality }
  | { type: 'scope'; scope: Scope }
  /** All services known so far, sent on change. `complete` says that a scan need wait no longer. */
  | { type: 'services'; services: Service[]; complete: boolean; ensemble?: { id: string; label: string } }
  /** The service whose audio follows. */
  | { type: 'selected'; service: string }
  /** A logical frame of the selected service, good or bad. */
  | { type: 'frame'; stream: number; bytes: Uint8Array }
  /** One for every frame's worth of time; without `bytes` if the frame is known to be damaged or lost. */
  | { type: 'audio'; format: AudioFormat; bytes?: Uint8Array }
  /** Analogue sound. `host` marks the analogue half of a hybrid signal, which runs beside its `audio` events. */
  | { type: 'pcm'; pcm: Pcm; host?: boolean }
  | ({ type: 'text'; service: string } & TextMessage)
  | { type: 'object'; service: string; object: DataObject }
  /** What is known so far of a named list. A new `version` voids what was heard of that list before. */
  | { type: 'alternatives'; list: string; version: number; entries: Alternative[] }
  /** All sources known so far, sent on change. */
  | { type: 'announcements'; sources: AnnouncementSource[] }
  /** The quick alarm flag, which can be polled in standby. Sent on change. `text` if the alarm carries its own. */
  | { type: 'alarm'; on: boolean; text?: string }
  | { type: 'time'; utcMs: number; localOffsetMinutes?: number }
  /** A coming span whose content is already known, so that the tuner may probe or hand over during it. */
  | { type: 'pause'; fromSeconds: number; toSeconds: number }
  /** The verdict on the samples between a `probe` mark and `back`. */
  | { type: 'probed'; same: boolean; snrDb: number }
  /** Soft values for `combine` in a second receiver of the same multiplex. Opaque to everyone else. */
  | { type: 'soft'; block: Uint8Array }
  /** A packet of the bearer's monitoring protocol (RSCI for DRM). */
  | { type: 'monitor'; packet: Uint8Array };

export type Emit = (event: BearerEvent) => void;

/** Work that a bearer does only on request. */
export interface BearerSettings {
  /** An id or a label. If it is absent, the first playable audio service is chosen; `null` chooses none. */
  service?: string | null;
  scope?: boolean;
  soft?: boolean;
  monitor?: boolean;
  deemphasisUs?: 50 | 75;
  /** The radio frequency, where a tuner delivers the samples. It tells a system of several bands which to expect. */
  channelHz?: number;
}

interface Decoder {
  /** Replaces all settings. */
  configure(settings: BearerSettings): void;
  /** The input has ended: deliver what is still held. */
  flush(): void;
}

/** Until the first `tuned` mark, a bearer looks for its signal anywhere in the input, in either spectrum sense. */
export interface Bearer extends Decoder {
  /** Interleaved I/Q of any level and length, valid only during the call. A real signal has a silent Q. */
  process(iq: Int16Array): void;
  mark(mark: StreamMark): void;
  combine?(block: Uint8Array): void;
}

/** Reads what is already demodulated, such as MDI, ETI or an RDS log. */
export interface FeedReader extends Decoder {
  /** Bytes in pieces of any size. */
  push(bytes: Uint8Array): void;
  /** Signal time read so far. */
  readonly seconds: number;
}

/** The default export of a bearer's top file. */
export interface BearerModule {
  /** Allocates for good: a bearer is kept, and restarted by `tuned` marks. */
  create(rateHz: number, emit: Emit): Bearer;
}

/** The default export of a feed's top file. */
export interface FeedModule {
  create(emit: Emit): FeedReader;
}

/** The service that `settings.service` asks for, if it is among `services`. */
export function chooseService(services: readonly Service[], wanted: BearerSettings['service']): Service | undefined {
  if (wanted === null) return undefined;
  if (wanted === undefined) return services.find((service) => service.kind === 'audio' && !service.unplayable);
  const name = wanted.trim().toUpperCase();
  const bare = (id: string): string => id.replace(/^(0X)?0*/, '');
  return (
    services.find((service) => bare(service.id) === bare(name)) ??
    services.find((service) => service.label.trim().toUpperCase() === name)
  );
}
