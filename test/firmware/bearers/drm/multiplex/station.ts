/** Builds the blocks and frames of ES 201 980 field by field, for a multiplex under test. */
import { readFac } from '../../../../../firmware/bearers/drm/multiplex/fac.js';
import { Multiplex } from '../../../../../firmware/bearers/drm/multiplex/multiplex.js';
import { readSdc } from '../../../../../firmware/bearers/drm/multiplex/sdc.js';
import { CRC16, CRC8 } from '../../../../../firmware/fec/crc.js';
import { bytesOf, fields } from '../../../../support/fields.js';

/** `body` is the fields of an entity from its first four bits on, and `rest` whole bytes. */
export function entity(type: number, body: string, rest: string | ArrayLike<number> = [], version = 0) {
  const length = fields(`0:4 ${body}`).length - 1 + bytesOf(rest).length;
  return bytesOf(fields(`${length}:7 ${version}:1 ${type}:4 ${body}`), rest);
}

export const flipped = (entity: Uint8Array) => entity.with(0, entity[0] ^ 1);
export const sdcBlock = (...entities) => CRC16.append(bytesOf(0, ...entities, [0, 0, 0]));
export const label = (shortId, text) => entity(1, `${shortId}:2 0:2`, text);

/** A stream is its length in part B, or its lengths in both parts. */
export function description(...streams) {
  const lengths = streams.map((stream) => (stream.length ? stream : [0, stream])).map(([a, b]) => `${a}:12 ${b}:12`);
  return entity(0, `0:2 1:2 ${lengths.join(' ')}`);
}

/** By default mono AAC at 12 kHz: five frames in 400 ms. */
export function audio(shortId, streamId, { coding = 0, rate = 1, text = 0, config = [] } = {}) {
  return entity(9, `${shortId}:2 ${streamId}:2 ${coding}:2 0:1 0:2 ${rate}:3 ${text}:1 0:7`, config);
}

export function facBlock(shortId, options = {}) {
  const { id = 0xa00000 + shortId, count = '1:2 0:2', identity = 0, toggle = 0, reconfiguration = 0 } = options;
  const { modeE = 0, mscMode = 0, scrambled = 0, data = 0, descriptor = 1 } = options;
  const channel = `0:1 ${identity}:2 ${modeE}:1 ${modeE ? 0 : 3}:3 0:1 ${mscMode}:2 0:1 ${count}`;
  const service = `${id}:24 ${shortId}:2 ${scrambled}:1 5:4 ${data}:1 ${descriptor}:5 0:7`;
  const table = `${channel} ${reconfiguration}:3 ${toggle}:1 0:1 ${service} ${modeE ? service : ''}`;
  return fields(`${table} ${CRC8.of(fields(table))}:8`);
}

/** Frames have their CRC byte in front, as the codec takes them. The first `headBytes` of each go before that byte. */
export function aacSuperFrame(frames: Uint8Array[], headBytes = 0) {
  let end = 0;
  const borders = frames.slice(0, -1).map((frame) => `${(end += frame.length - 1) % 4096}:12`);
  const heads = frames.flatMap((frame) => [frame.subarray(1, 1 + headBytes), frame[0]]);
  return bytesOf(fields(borders.join(' ')), ...heads, ...frames.map((frame) => frame.subarray(1 + headBytes)));
}

/** Five frames of different lengths, for a super frame of 111 bytes. */
export const aacFrames = (random) => [19, 23, 21, 18, 24].map((length) => random.bytes(length));

export class Station {
  readonly events = [];
  readonly multiplex = new Multiplex((event) => this.events.push(event));

  constructor(settings = {}) {
    this.multiplex.configure(settings);
  }

  fac(shortId, options?) {
    this.multiplex.fac(readFac(facBlock(shortId, options))!);
    return this;
  }

  sdc(...entities) {
    this.multiplex.sdc(readSdc(sdcBlock(...entities))!);
    return this;
  }

  frame(main?, rest = {}) {
    this.multiplex.frame({ configuration: this.multiplex.current, index: 0, main, ...rest });
    return this;
  }

  all(type) {
    return this.events.filter((event) => event.type === type);
  }

  last(type) {
    return this.all(type).at(-1);
  }

  get audio() {
    return this.all('audio').map(({ bytes }) => bytes);
  }
}
