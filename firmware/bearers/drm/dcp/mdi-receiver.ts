/** Stands in for the demodulator: keeps time and synchronisation over MDI frames, and hands them to the multiplex. */
import { isDeepStrictEqual } from 'node:util';
import type { Emit, SyncState } from '../../bearer.js';
import { neededSnrDb } from '../coding/margin.js';
import { signalDetails } from '../details.js';
import type { Configuration, StreamFrames } from '../multiplex/configuration.js';
import { frameSeconds, isHierarchical, type Fac } from '../multiplex/fac.js';
import { Multiplex } from '../multiplex/multiplex.js';
import type { StreamLengths } from '../multiplex/sdc.js';
import type { MdiFrame } from './mdi.js';

/** So long without a good FAC block ends the lock. */
const LOCK_MS = 2000;

const fits = (lengths: StreamLengths[], streams: MdiFrame['streams']): boolean =>
  streams.every((bytes, id) => !bytes || bytes.length === lengths[id]?.partABytes + lengths[id]?.partBBytes);

export class MdiReceiver {
  readonly multiplex: Multiplex;
  private elapsedMs = 0;
  private sync: SyncState = 'searching';
  private latest?: { fac: Fac; atMs: number };
  private mode?: MdiFrame['mode'];
  private details?: Record<string, string>;
  private index = 0;
  private reconfigurationDue = false;
  /** The configuration of the streams. From a receiver they lag behind the FAC and SDC, by its de-interleaver. */
  private configuration: Configuration;

  constructor(private readonly emit: Emit) {
    this.multiplex = new Multiplex(emit);
    this.configuration = this.multiplex.current;
  }

  get seconds(): number {
    return this.elapsedMs / 1000;
  }

  push(frame: MdiFrame): void {
    const { fac, sdc } = frame;
    this.mode = frame.mode ?? this.mode;
    const modeE = (fac ?? this.latest?.fac)?.channel.modeE ?? this.mode === 'E';
    this.elapsedMs += 1000 * frameSeconds({ modeE });
    this.index = fac?.frameIndex ?? (this.index + 1) % (modeE ? 4 : 3);
    if (fac) this.latest = { fac, atMs: this.elapsedMs };
    this.reportSync();

    this.followReconfiguration(fac);
    if (fac) this.multiplex.fac(fac);
    if (sdc) this.multiplex.sdc(sdc);
    this.reportSignal(frame);
    this.multiplex.logicalFrames(this.streamsOf(frame));
  }

  private followReconfiguration(fac?: Fac): void {
    const begun = fac
      ? fac.reconfigurationIndex === 0
      : this.index === 0 && this.latest?.fac.reconfigurationIndex === 1;
    if (this.reconfigurationDue && begun) this.multiplex.reconfigure();
    this.reconfigurationDue = !begun && (this.reconfigurationDue || fac !== undefined);
  }

  private streamsOf({ streams, lengths = [] }: MdiFrame): StreamFrames {
    const hierarchical = this.latest !== undefined && isHierarchical(this.latest.fac.channel);
    const { current } = this.multiplex;
    const lagging =
      !fits(current.streams(hierarchical), streams) && fits(this.configuration.streams(hierarchical), streams);
    if (!lagging) this.configuration = current;

    const candidates = [this.configuration.streams(hierarchical), lengths];
    const described = candidates.find((candidate) => fits(candidate, streams)) ?? [];
    return {
      configuration: this.configuration,
      index: this.index,
      streams: streams.map((bytes, id) => ({
        ...(described.at(id) ?? { partABytes: 0, partBBytes: bytes?.length ?? 0 }),
        bytes,
      })),
    };
  }

  private reportSync(): void {
    const state = this.latest && this.elapsedMs - this.latest.atMs < LOCK_MS ? 'locked' : 'searching';
    if (state !== this.sync) this.emit({ type: 'sync', state });
    this.sync = state;
  }

  private reportSignal({ fac, measured }: MdiFrame): void {
    this.multiplex.status(this.sync === 'locked' ? { mode: this.mode, quality: measured } : undefined);
    if (!fac) return;
    const { channel } = fac;
    const layout = this.multiplex.current.layout(isHierarchical(channel));
    const details = signalDetails(this.mode, channel, layout);
    if (!isDeepStrictEqual(details, this.details)) this.emit({ type: 'signal', details });
    this.details = details;

    const { snrDb } = measured;
    if (snrDb === undefined || !layout) return;
    const marginDb = snrDb - neededSnrDb(channel.modeE, channel.mscMode, layout.protectionB);
    this.emit({ type: 'quality', quality: { ...measured, snrDb, marginDb } });
  }
}
