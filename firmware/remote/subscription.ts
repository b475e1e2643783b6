import { OUTPUT_RATE_HZ } from '../../hal/pcm.js';
import type { RadioEvent, RadioState, RadioView } from '../radio/state.js';
import type { Message } from './message.js';
import { statusOf, type Topic } from './protocol.js';

/** A topic of which only the latest value matters. It is news when one of its `parts` is another. */
interface Standing {
  parts(state: RadioState): unknown[];
  message(radio: RadioView): Message;
}

const STANDING: Partial<Record<Topic, Standing>> = {
  state: {
    // The reception's figures change many times a second, and have a topic of their own.
    parts: (state) => Object.values({ ...state, stations: undefined, reception: state.reception?.sync }),
    message: ({ state }) => ({ header: { state: statusOf(state) } }),
  },
  stations: { parts: (state) => [state.stations], message: ({ state }) => ({ header: { stations: state.stations } }) },
  text: { parts: (state) => [state.text], message: ({ state }) => ({ header: { text: state.text } }) },
  quality: {
    parts: (state) => [state.reception],
    message: ({ state }) => ({ header: { reception: state.reception } }),
  },
  slide: {
    parts: (state) => [state.slide],
    message(radio) {
      const { name, mime, body } = radio.slide() ?? {};
      return { header: { name, mime }, body };
    },
  },
};

function messageFor(event: Exclude<RadioEvent, { type: 'state' }>): Message {
  switch (event.type) {
    case 'switch':
      return { header: { reason: event.reason, from: event.from, to: event.to } };
    case 'audio':
      return { header: { rateHz: OUTPUT_RATE_HZ }, body: new Uint8Array(event.samples.slice().buffer) };
    case 'object': {
      const { service, object } = event;
      return {
        header: { service, object: { ...object, body: undefined } },
        body: 'body' in object ? object.body : undefined,
      };
    }
  }
}

/** What one client wants, and what it has been told. It queues nothing: a client that lags is given the latest. */
export class Subscription {
  private readonly topics: Set<Topic>;
  private readonly told = new Map<Topic, unknown[]>();
  private seq = 0;

  constructor(
    private readonly radio: RadioView,
    topics: Topic[],
  ) {
    this.topics = new Set(topics);
  }

  /** What has changed since the last call. */
  changes(): Message[] {
    return [...this.topics].flatMap((topic) => {
      const standing = STANDING[topic];
      if (!standing) return [];
      const [before, now] = [this.told.get(topic), standing.parts(this.radio.state)];
      if (before?.length === now.length && now.every((part, at) => part === before[at])) return [];
      this.told.set(topic, now);
      return this.numbered(topic, standing.message(this.radio));
    });
  }

  /** What there is to tell of one of the radio's events. */
  news(event: RadioEvent): Message[] {
    if (event.type === 'state') return this.changes();
    return this.topics.has(event.type) ? [this.numbered(event.type, messageFor(event))] : [];
  }

  /** Something was not delivered: leaves a gap in the numbers, and will tell everything again. */
  missed(): void {
    this.seq++;
    this.told.clear();
  }

  private numbered(event: Topic, { header, body }: Message): Message {
    return { header: { event, seq: this.seq++, ...header }, body };
  }
}
