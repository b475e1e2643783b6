import { concatenate } from '../../../data/fields.js';
import { hex } from '../../../fec/bits.js';
import { alertControlCrc, alertCrc, messageChecksum } from '../transport/checks.js';
import { Parameter, SHORT_ALPHABET, type SisMessage, type TextHead, type TextPiece, UCS2 } from './sis.js';
import { readText } from './text.js';

/** An alert is over when this many frames in a row have come without a piece of it. */
const ALERT_FRAMES = 32;

const packLetters = (letters: string): number =>
  [...letters].reduce((code, letter) => 32 * code + SHORT_ALPHABET.indexOf(letter), 0);

function holds(of: TextPiece['of'], bytes: Uint8Array, { check, controlBytes = 0 }: TextHead): boolean {
  if (of === 'message') return messageChecksum(bytes) === check;
  if (of !== 'alert') return true;
  return (
    alertCrc(bytes) === check &&
    alertControlCrc(bytes.subarray(0, controlBytes)) === (bytes[1] | ((bytes[2] & 0xf) << 8))
  );
}

/** What a station has said of itself. */
export class Station {
  identity?: { country: string; facility: number };
  readonly parameters = new Map<number, number>();
  readonly texts: Partial<Record<TextPiece['of'], string>> = {};
  private shortName?: string;
  private readonly place: Partial<Record<'latitude' | 'longitude', { degrees: number; altitudeM: number }>> = {};
  private readonly pieces = new Map<TextPiece['of'], (TextPiece | undefined)[]>();
  private framesSinceAlert = 0;

  get name(): string | undefined {
    return this.texts.name ?? this.shortName;
  }

  /** Eight hex digits: the country and the licence's facility number, or the call sign where that number is 0. */
  get id(): string | undefined {
    const { identity, shortName } = this;
    if (identity?.facility) return hex(packLetters(identity.country) * 2 ** 20 + identity.facility, 8);
    if (!identity || shortName === undefined) return undefined;
    return hex(
      0xf000_0000 + 2 * packLetters(shortName.replace(/-FM$/, '').padEnd(4)) + Number(shortName.endsWith('-FM')),
      8,
    );
  }

  get localOffsetMinutes(): number | undefined {
    const zone = this.parameters.get(Parameter.localTime);
    // Summer time applies if the place keeps it and the region has it now.
    return zone === undefined ? undefined : ((zone << 16) >> 21) + ((zone & 3) === 3 ? 60 : 0);
  }

  /** For people. */
  get details(): Record<string, string> {
    const { name, identity, texts } = this;
    const { latitude, longitude } = this.place;
    const slogan = texts.slogan ?? texts.longName;
    return {
      ...(name && { station: name }),
      ...(slogan && { slogan }),
      ...(texts.message && { message: texts.message }),
      ...(identity && { country: identity.country, facility: String(identity.facility) }),
      ...(latitude &&
        longitude && {
          location: `${latitude.degrees.toFixed(4)}, ${longitude.degrees.toFixed(4)}, ${latitude.altitudeM + longitude.altitudeM} m`,
        }),
    };
  }

  /** Whether a message can only have come from another station. */
  contradicts(message: SisMessage): boolean {
    const { identity, shortName } = this;
    if (!identity) return false;
    if (message.kind === 'identity')
      return message.facility !== identity.facility || message.country !== identity.country;
    return message.kind === 'shortName' && identity.facility === 0 && message.name !== (shortName ?? message.name);
  }

  /** The messages of one frame. */
  hear(messages: SisMessage[]): void {
    if (++this.framesSinceAlert === ALERT_FRAMES) {
      this.texts.alert = undefined;
      this.pieces.delete('alert');
    }
    for (const message of messages) {
      if (message.kind === 'identity') this.identity = message;
      else if (message.kind === 'shortName') this.shortName = message.name;
      else if (message.kind === 'parameter') this.parameters.set(message.index, message.value);
      else if (message.kind === 'text') this.collect(message);
      else if (message.kind !== 'programme') this.place[message.kind] = message;
    }
  }

  private collect(piece: TextPiece): void {
    const { of, index, version } = piece;
    if (of === 'alert') this.framesSinceAlert = 0;
    const earlier = this.pieces.get(of) ?? [];
    const changed = earlier.some(
      (held) =>
        held && (held.version !== version || (held.index === index && Buffer.compare(held.bytes, piece.bytes) !== 0)),
    );
    const pieces = changed ? [] : earlier;
    pieces[index] = piece;
    this.pieces.set(of, pieces);

    const head = pieces[0]?.head;
    const unbroken: Uint8Array[] = [];
    for (let next = pieces[0]; next; next = pieces[unbroken.length]) unbroken.push(next.bytes);
    const bytes = concatenate(unbroken).subarray(0, head?.length);
    if (bytes.length !== head?.length || !holds(of, bytes, head)) return;
    this.texts[of] = readText(bytes.subarray(head.controlBytes), head.encoding === UCS2) + (head.suffix ?? '');
  }
}
