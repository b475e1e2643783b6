/** The PIDS frames of a station. Its name and id come in every fourth, and everything else in turn between them. */
import {
  GPS_EPOCH_MS,
  MessageId,
  MESSAGES_END_BIT,
  Parameter,
  PAYLOAD_BITS,
  SHORT_ALPHABET,
  UCS2,
  UNITS_PER_DEGREE,
} from '../../bearers/hd/services/sis.js';
import { alertControlCrc, alertCrc, messageChecksum, pidsCrc } from '../../bearers/hd/transport/checks.js';
import { FRAME_SECONDS } from '../../bearers/hd/waveforms.js';
import { BitWriter } from '../../fec/bits.js';
import { modulo } from '../timeline.js';
import { encodeText, type HdDescription } from './description.js';

const LEAP_SECONDS = 18;
const NAME_EVERY = 4;

/** A value and its width. */
type Field = [number, number];
type Message = { id: number; fields: Field[] };

const letterFields = (letters: string): Field[] => [...letters].map((letter) => [SHORT_ALPHABET.indexOf(letter), 5]);
const widthOf = (fields: Field[]): number => fields.reduce((sum, [, width]) => sum + width, 0);

/** `start` opens every piece, and `head` goes on in the first. The others have six bytes. */
function pieces(id: number, start: (index: number) => Field[], head: Field[], bytes: Uint8Array): Message[][] {
  const frames: Message[][] = [];
  for (let at = 0; at < bytes.length;) {
    const opening = start(frames.length);
    opening.push(...(at === 0 ? head : [[0, PAYLOAD_BITS[id] - 48 - widthOf(opening)] as Field]));
    const text = Array.from({ length: (PAYLOAD_BITS[id] - widthOf(opening)) / 8 }, (): Field => [bytes[at++] ?? 0, 8]);
    frames.push([{ id, fields: [...opening, ...text] }]);
  }
  return frames;
}

function sloganFrames(slogan: string): Message[][] {
  const { wide, bytes } = encodeText(slogan);
  return pieces(
    MessageId.name,
    (index) => [[2 * index + 1, 5]],
    [
      [wide ? UCS2 : 0, 3],
      [bytes.length, 10],
    ],
    bytes,
  );
}

function messageFrames(message: string): Message[][] {
  const { wide, bytes } = encodeText(message);
  return pieces(
    MessageId.message,
    (index) => [[4 * index, 7]],
    [
      [wide ? UCS2 : 0, 4],
      [bytes.length, 8],
      [messageChecksum(bytes), 7],
    ],
    bytes,
  );
}

/** Its control data names no category and no place. */
function alertFrames(text: string, version: number): Message[][] {
  const { wide, bytes } = encodeText(text);
  const control = Buffer.alloc(7);
  control.writeUInt16LE(alertControlCrc(control), 1);
  const alert = Buffer.concat([control, bytes]);
  const head: Field[] = [
    [wide ? UCS2 : 0, 3],
    [alert.length, 9],
    [alertCrc(alert), 7],
    [control.length >> 1, 5],
  ];
  return pieces(
    MessageId.alert,
    (index) => [
      [index, 6],
      [4 * (version % 4), 4],
    ],
    head,
    alert,
  );
}

function locationFrame({ latitude, longitude, altitudeM }: NonNullable<HdDescription['location']>): Message[] {
  const half = (high: number, degrees: number): Message => ({
    id: MessageId.location,
    fields: [
      [high, 1],
      [Math.round(degrees * UNITS_PER_DEGREE), 22],
      [Math.round(altitudeM / 16) >> (4 * high), 4],
    ],
  });
  return [half(1, latitude), half(0, longitude)];
}

function routineFrames({ programmes, slogan, message, location, localOffsetMinutes }: HdDescription): Message[][] {
  const parameter = (index: number, value: number): Message => ({
    id: MessageId.parameter,
    fields: [
      [index, 6],
      [value, 16],
    ],
  });
  const frames = programmes.map(({ programmeType }, index): Message[] => [
    {
      id: MessageId.service,
      fields: [
        [index, 9],
        [programmeType, 8],
        [0, 10],
      ],
    },
  ]);
  if (localOffsetMinutes !== undefined)
    frames.push([
      parameter(Parameter.leapSeconds, 257 * LEAP_SECONDS),
      parameter(Parameter.localTime, localOffsetMinutes << 5),
    ]);
  if (location) frames.push(locationFrame(location));
  return [...frames, ...(slogan ? sloganFrames(slogan) : []), ...(message ? messageFrames(message) : [])];
}

export class StationInformation {
  private readonly naming: Message[];
  private readonly routine: Message[][];
  private readonly alerts: Message[][][];
  private readonly firstFrameNumber: number;

  constructor(
    private readonly description: HdDescription,
    private readonly blocksPerFrame: number,
    startUtcMs: number,
  ) {
    const { callSign, country, facility, alerts } = description;
    const [letters, suffix] = callSign.split('-');
    this.naming = [
      { id: MessageId.shortName, fields: [...letterFields(letters.padEnd(4)), [suffix ? 1 : 0, 2]] },
      { id: MessageId.identity, fields: [...letterFields(country), [facility, 22]] },
    ];
    this.routine = routineFrames(description);
    this.alerts = alerts.map(({ text }, version) => alertFrames(text, version));
    this.firstFrameNumber = Math.round(((startUtcMs - GPS_EPOCH_MS) / 1000 + LEAP_SECONDS) / FRAME_SECONDS);
  }

  /** `index` counts blocks from the start. */
  frame(index: number): Uint8Array {
    const messages = this.messagesAt(index);
    const bits = new BitWriter().write(messages.length - 1, 2);
    for (const { id, fields } of messages) for (const field of [[id, 4], ...fields]) bits.write(field[0], field[1]);
    while (bits.length < MESSAGES_END_BIT) bits.flag(false);
    bits.write(Number(this.description.localOffsetMinutes !== undefined), 2).write(this.numberBits(index), 2);
    return bits.write(pidsCrc(bits.toBytes()), 12).toBytes();
  }

  private messagesAt(index: number): Message[] {
    if (modulo(index, NAME_EVERY) === 0) return this.naming;
    const seconds = (index * FRAME_SECONDS) / this.blocksPerFrame;
    const alert = this.description.alerts.findIndex(
      ({ fromSeconds, toSeconds }) => seconds >= fromSeconds && seconds < toSeconds,
    );
    const frames = alert < 0 ? this.routine : this.alerts[alert];
    return frames[modulo(index - Math.floor(index / NAME_EVERY) - 1, frames.length)];
  }

  private numberBits(index: number): number {
    const number = this.firstFrameNumber + Math.floor(index / this.blocksPerFrame);
    const upperHalf = this.blocksPerFrame === 8 && number % 4 === 0;
    return number >>> (2 * modulo(index, this.blocksPerFrame) + (upperHalf ? 16 : 0));
  }
}
