/** What `import ... from 'skywave'` gives. Everything here is promised to last, so little is here. */
export { InputError } from '../../hal/errors.js';
export type { Station } from '../radio/state.js';
export { connect, type ClientOptions, type RadioClient } from '../remote/client.js';
export { RemoteRefusal } from '../remote/message.js';
export type { RemoteCommand, RemoteEvent, Status, Topic } from '../remote/protocol.js';
export { decode } from './decode/decode.js';
export type { DecodeOptions, TimedEvent } from './decode/events.js';
