import t from 'tap';
import feed from '../../../../firmware/bearers/dab/eti-feed.js';
import { BitWriter } from '../../../../firmware/fec/bits.js';
import { CRC16 } from '../../../../firmware/fec/crc.js';
import { createMultiplexer } from '../../../../firmware/sim/dab/multiplexer.js';
import { cut } from '../../../../firmware/sim/data/text.js';
import { ensemble, Recorder } from '../../../support/dab.js';
import { fc, holds } from '../../../support/property.js';

const source = createMultiplexer(ensemble(), 0);

/** ETS 300 799 §5, without the padding. `header` may alter the bytes under the header's CRC. */
function etiFrame(cif: number, header = (bytes: Uint8Array) => bytes): Buffer {
  const main = Buffer.concat([source.fibs(cif), source.logicalFrame(1, cif)!.bytes]);
  const bits = new BitWriter()
    .write(cif % 250, 8)
    .flag(true)
    .write(1, 7)
    .write(cif, 3)
    .write(1, 2)
    .write(2 + main.length / 4, 11);
  bits
    .write(1, 6)
    .write(0, 10)
    .write(0x22, 6)
    .write(144 / 8, 10)
    .write(0, 16);
  const sync = Buffer.from(cif % 2 ? 'fff8c549' : 'ff073ab6', 'hex');
  return Buffer.concat([sync, CRC16.append(header(bits.toBytes())), CRC16.append(main), Buffer.alloc(6, 0xff)]);
}

function read(pieces: Uint8Array[]) {
  const recorder = new Recorder();
  const reader = feed.create(recorder.emit);
  reader.configure({ service: 'First' });
  for (const piece of pieces) reader.push(piece);
  reader.flush();
  return {
    ...recorder.audio,
    frames: Math.round(reader.seconds / 0.024),
    label: recorder.last('services')?.services[0]?.label,
  };
}

const frames = Array.from({ length: 20 }, (_, i) => etiFrame(240 + i));
const raw = Buffer.concat(frames.map((frame) => Buffer.concat([frame, Buffer.alloc(6144 - frame.length, 0x55)])));
const WHOLE = { good: 24, bad: 0, frames: 20, label: 'First' };

t.has(read(cut(raw, 1001)), WHOLE, 'raw frames are read in pieces of any size');
t.has(
  read(frames.flatMap((frame) => [Uint8Array.of(frame.length, frame.length >> 8), frame])),
  WHOLE,
  'so are frames with a length in front',
);
t.has(read(frames.toSpliced(7, 1)), { good: 18, bad: 6, frames: 20 }, 'a missing frame keeps its time');
t.has(read([raw.subarray(100), raw.subarray(0, -6000)]), { frames: 38 }, 'a file may be cut and spliced anywhere');

holds(
  t,
  'no header with a sound CRC stops the frames after it from being read',
  fc.property(fc.array(fc.tuple(fc.nat(9), fc.nat(255)), { minLength: 1, maxLength: 4 }), (changes) => {
    const odd = etiFrame(239, (bytes) => changes.reduce((changed, [at, byte]) => changed.with(at, byte), bytes));
    return read([odd, raw]).good >= 18;
  }),
  60,
);
