/** Files as data groups: MOT (EN 301 234) in header mode, as SlideShow uses it, and in directory mode. */
import { concatenate } from '../../data/fields.js';
import { BitWriter } from '../../fec/bits.js';
import { writeDataGroup } from './data-group.js';
import { cut } from './text.js';

export interface MotFile {
  /** Its ending tells the content type. */
  name: string;
  body: Uint8Array;
}

const GROUP = { header: 3, body: 4, directory: 6 };
const PARAMETER = { triggerTime: 0x05, contentName: 0x0c };
const UTF8 = 15;
const CORE_BYTES = 7;
const DIRECTORY_HEADER_BYTES = 13;
/** Short enough that one bad packet costs little. */
const SEGMENT_BYTES = 500;

const CONTENT_TYPES: [ending: RegExp, type: number, subtype: number][] = [
  [/\.jpe?g$/i, 2, 1],
  [/\.png$/i, 2, 3],
  [/\.html?$/i, 1, 2],
  [/\.txt$/i, 1, 0],
];

function writeHeader({ name, body }: MotFile, showNow: boolean): Uint8Array {
  const [, type = 0, subtype = 0] = CONTENT_TYPES.find(([ending]) => ending.test(name)) ?? [];
  const field = Uint8Array.of(UTF8 << 4, ...Buffer.from(name));
  const parameters = new BitWriter();
  if (showNow) parameters.write(2, 2).write(PARAMETER.triggerTime, 6).write(0, 32);
  const long = field.length > 127;
  parameters
    .write(3, 2)
    .write(PARAMETER.contentName, 6)
    .flag(long)
    .write(field.length, long ? 15 : 7)
    .bytes(field);
  const core = new BitWriter().write(body.length, 28).write(CORE_BYTES + parameters.length / 8, 13);
  return core.write(type, 6).write(subtype, 9).bytes(parameters.toBytes()).toBytes();
}

function segmentGroups(type: number, transportId: number, entity: Uint8Array): Uint8Array[] {
  return cut(entity, SEGMENT_BYTES).map((piece, number, pieces) => {
    const segment = { number, last: number === pieces.length - 1, transportId };
    const size = Uint8Array.of(piece.length >> 8, piece.length);
    return writeDataGroup({ type, continuity: transportId + number, segment }, concatenate([size, piece]));
  });
}

/** A slide, to be shown as soon as it is whole. A new slide needs a new `transportId`. */
export function slideGroups(slide: MotFile, transportId: number): Uint8Array[] {
  return [
    ...segmentGroups(GROUP.header, transportId, writeHeader(slide, true)),
    ...segmentGroups(GROUP.body, transportId, slide.body),
  ];
}

/** One turn of a carousel. The directory has `transportId`, and the files have the ids that follow it. */
export function directoryGroups(files: MotFile[], transportId: number): Uint8Array[] {
  const entries = new BitWriter();
  files.forEach((file, i) => entries.write(transportId + 1 + i, 16).bytes(writeHeader(file, false)));
  const directory = new BitWriter().write(DIRECTORY_HEADER_BYTES + entries.length / 8, 32).write(files.length, 16);
  // No stated period, and no extension.
  directory.write(0, 24).write(SEGMENT_BYTES, 16).write(0, 16).bytes(entries.toBytes());
  return [
    ...segmentGroups(GROUP.directory, transportId, directory.toBytes()),
    ...files.flatMap(({ body }, i) => segmentGroups(GROUP.body, transportId + 1 + i, body)),
  ];
}
