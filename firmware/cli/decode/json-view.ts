import { jsonLine } from '../../../hal/printable.js';
import type { TimedEvent } from './events.js';
import type { View } from './view.js';

const QUALITY_SECONDS = 1;

function objectFields(event: Extract<TimedEvent, { type: 'object' }>, path?: string): object {
  const { service, object } = event;
  if (object.type === 'journaline') return { service, ...object, path };
  return { service, type: object.type, name: object.name, mime: object.mime, bytes: object.body.length, path };
}

/** One JSON object a line, with `summary` last. */
export function jsonView(withFrames: boolean): View {
  let nextQualitySeconds = 0;

  function fieldsOf(event: TimedEvent, path?: string): object | undefined {
    switch (event.type) {
      case 'frame':
        return withFrames ? { stream: event.stream, hex: Buffer.from(event.bytes).toString('hex') } : undefined;
      case 'object':
        return objectFields(event, path);
      case 'quality':
        if (event.t < nextQualitySeconds) return undefined;
        nextQualitySeconds = event.t + QUALITY_SECONDS;
        return event.quality;
      case 'time':
        return { utc: new Date(event.utcMs), localOffsetMinutes: event.localOffsetMinutes };
      case 'sync':
      case 'signal':
      case 'services':
      case 'selected':
      case 'text':
      case 'alternatives':
      case 'announcements':
      case 'alarm':
      case 'notice':
        return { ...event, type: undefined };
      default:
        return undefined;
    }
  }

  return {
    show(event, path) {
      if (event.type === 'notice') console.error(`skywave: ${event.message}`);
      const fields = fieldsOf(event, path);
      if (fields) process.stdout.write(jsonLine({ event: event.type, t: event.t, ...fields }));
    },
    finish: (summary) => process.stdout.write(jsonLine({ event: 'summary', ...summary })),
  };
}
