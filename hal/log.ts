import type { Logger } from 'pino';

/** What the firmware needs of pino. Text from the air goes in a field, never in the message. */
export type Log = Pick<Logger, 'debug' | 'info' | 'warn' | 'error'>;
