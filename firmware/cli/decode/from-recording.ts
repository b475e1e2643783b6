import type { ByteSource } from '../../../drivers/recordings/byte-source.js';
import { Recording } from '../../../drivers/recordings/recording.js';
import { InputError } from '../../../hal/errors.js';
import { SampleRing } from '../../../hal/ring.js';
import type { BearerId } from '../../bearers/bearer.js';
import { BEARER_IDS, BEARERS } from '../../bearers/registry.js';
import type { Report } from '../pipeline/messages.js';
import { WorkerLink } from '../pipeline/worker-link.js';
import type { DecodeOptions, TimedEvent } from './events.js';
import { realSignalPicker } from './real-signal.js';

/** A file goes through the ring in large pieces, which is cheapest; a live stream in small ones, which is prompt. */
const PIECE_SECONDS = { file: 1, stream: 0.2 };
const MAX_PIECE_FRAMES = 1 << 17;

function candidates(rateHz: number, wanted?: BearerId): BearerId[] {
  const possible = BEARER_IDS.filter((id) => rateHz >= BEARERS[id].minRateHz);
  if (!wanted) return possible;
  if (possible.includes(wanted)) return [wanted];
  const { name, minRateHz } = BEARERS[wanted];
  throw new InputError(`${name} needs a sample rate of at least ${minRateHz} Hz, and the input has ${rateHz} Hz`);
}

function toEvent({ finding, seconds: t }: Report): TimedEvent[] {
  if (finding.type === 'fault')
    return [{ type: 'notice', message: `the receiver failed and was restarted: ${finding.message}`, t }];
  return finding.type === 'measured' ? [] : [{ ...finding, t }];
}

/** The radio's own pipeline, with a recording in place of the tuner and nothing to pace it. */
export async function* decodeRecording(source: ByteSource, options: DecodeOptions): AsyncGenerator<TimedEvent> {
  const recording = new Recording(source, options);
  const { rateHz } = recording;
  const bearers = candidates(rateHz, options.bearer);
  const channels = recording.channels === 1 ? 'one channel' : `${recording.channels} channels`;
  yield { type: 'input', description: `${recording.description}, ${rateHz} Hz, ${channels}`, t: 0 };

  const ring = SampleRing.create(
    Math.min(MAX_PIECE_FRAMES, rateHz * PIECE_SECONDS[source.size === undefined ? 'stream' : 'file']),
  );
  const events: TimedEvent[] = [];
  let failure: Error | undefined;
  const link = new WorkerLink(
    ring,
    (report) => events.push(...toEvent(report)),
    (cause) => (failure = cause),
  );
  async function drained(): Promise<TimedEvent[]> {
    await link.drained();
    if (failure) throw failure;
    return events.splice(0);
  }

  try {
    const { service, monitor, deemphasisUs } = options;
    link.send({
      type: 'job',
      number: 1,
      job: { kind: 'search', bearers, rateHz, settings: { service, monitor, deemphasisUs } },
    });
    const pickRealSignal = realSignalPicker(options.channel);
    const lastFrame = Math.round((options.seconds ?? Infinity) * rateHz);
    for (let position = 0; !options.signal?.aborted;) {
      const space = ring.writable();
      const frames = recording.read(space.subarray(0, Math.min(space.length, 2 * (lastFrame - position))));
      if (frames === 0) break;
      pickRealSignal(space.subarray(0, 2 * frames));
      ring.commit(frames);
      position += frames;
      yield* await drained();
      yield { type: 'progress', fraction: source.size && source.position / source.size, t: position / rateHz };
    }
    link.send({ type: 'flush' });
    yield* await drained();
  } finally {
    await link.close();
  }
}
