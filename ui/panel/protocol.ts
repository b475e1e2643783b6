/** What passes over the panel's WebSocket. The server and the page both load this file. */
import type { InputEvent } from '../../drivers/inputs/input.js';
import type { Command } from '../../firmware/radio/commands.js';
import type { JournalinePage, RadioState, Scope } from '../../firmware/radio/state.js';

/** The version is in the path, so that a page left open across an update that changes it is refused. */
export const SOCKET_PATH = '/v1/socket';

/** Text messages from the page. */
export type Request =
  | { type: 'command'; command: Command }
  | { type: 'input'; event: InputEvent }
  /** What the page wants beyond state and display. `page` is the id of a Journaline page. */
  | { type: 'want'; audio: boolean; scope: boolean; page: number };

/** Text messages to the page. A `state` holds only the parts that changed, with `null` for one that has gone. */
export type Report =
  | { type: 'state'; changes: { [Part in keyof RadioState]?: RadioState[Part] | null } }
  | { type: 'scope'; scope: Scope }
  | { type: 'page'; id: number; page?: JournalinePage }
  | { type: 'refusal'; message: string };

/**
 * A binary message starts with three little-endian 16-bit words: its kind, and a picture's width and height. Then come
 * stereo samples, a byte for each monochrome pixel, or four for each colour pixel.
 */
export const BINARY = { audio: 0, monochrome: 1, colour: 2 } as const;
export const BINARY_HEADER_BYTES = 6;

/** A monochrome pixel is dark, lit, or (on a character display) part of a cell that could be lit. */
export const PIXEL = { dark: 0, lit: 1, cell: 2 } as const;
