import { systemClock } from '../../hal/clock.js';
import type { Station } from '../radio/state.js';
import type { Header } from './message.js';
import type { Query, RemoteCommand, RemoteEvent, Status, Topic } from './protocol.js';
import { Line } from './zeromq/line.js';

const MAX_EVENT_BYTES = 2 ** 24;

export interface ClientOptions {
  /** For a radio that uses CURVE: this client's own pair, and the radio's public key. */
  curve?: { publicKey: string; secretKey: string; serverKey: string };
  /** How long a request waits for the radio. By default, 10 s. */
  timeoutMs?: number;
}

/** A request rejects with a `RemoteRefusal` if the radio says no, and is never carried out twice. */
export interface RadioClient {
  status(): Promise<Status>;
  stations(): Promise<Station[]>;
  /** Gives the state just after the command was accepted. A scan or a search for a signal goes on after that. */
  send(command: RemoteCommand): Promise<Status>;
  /** Takes the place of any earlier call. The present values come first, and again after the radio has restarted. */
  watch(topics: readonly Topic[], listener: (event: RemoteEvent) => void): Promise<void>;
  close(): void;
}

/** A client of the radio at `endpoint`, which need not be running yet. */
export async function connect(
  endpoint: string,
  { curve, timeoutMs = 10_000 }: ClientOptions = {},
): Promise<RadioClient> {
  let watched: { topics: readonly Topic[]; listener: (event: RemoteEvent) => void } = { topics: [], listener() {} };
  const ask = async (request: RemoteCommand | Query): Promise<Header> => (await line.request(request)).header;
  const subscribe = (): Promise<Header> => ask({ type: 'subscribe', topics: watched.topics });
  const line = await Line.open({
    ...{ endpoint, curve, timeoutMs, clock: systemClock, maxFrameBytes: MAX_EVENT_BYTES, repeats: false },
    cureForStranger: 'add its public key to allowedClients in the board file',
    onEvent({ header, body }) {
      if (watched.topics.includes(header.event as Topic))
        watched.listener({ ...header, body } as unknown as RemoteEvent);
    },
    onReconnect: () => void subscribe().catch(() => undefined),
  });
  return {
    status: async () => (await ask({ type: 'status' })).state as Status,
    stations: async () => (await ask({ type: 'stations' })).stations as Station[],
    send: async (command) => (await ask(command)).state as Status,
    async watch(topics, listener) {
      watched = { topics, listener };
      await subscribe();
    },
    close: () => line.close(),
  };
}
