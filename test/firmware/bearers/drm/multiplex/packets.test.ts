import t from 'tap';
import { PacketStream } from '../../../../../firmware/bearers/drm/multiplex/packets/stream.js';
import { CRC16 } from '../../../../../firmware/fec/crc.js';
import { Random } from '../../../../../firmware/sim/random.js';
import { fc, holds } from '../../../../support/property.js';

const MAX_DATA_UNIT_BYTES = 8215;
const small = fc.oneof(fc.nat(20), fc.nat(255));
let units = 0;

holds(
  t,
  'packets with good CRCs, under any length and FEC table, give only units of a legal size',
  fc.property(small, small, small, fc.nat(), (packetLength, rows, columns, seed) => {
    const random = new Random(seed);
    const endShare = random.uniform() ** 4;
    let legal = true;
    const stream = new PacketStream({ packetLength, fec: { packetLength, rows, columns } }, (id, { length }) => {
      legal &&= id < 4 && length > 0 && length <= MAX_DATA_UNIT_BYTES;
      units++;
    });
    const continuity = [0, 0, 0, 0];
    for (let count = 0; count < 200; count++) {
      const id = random.integer(2) ? 0 : random.integer(4);
      const [first, last, padded] = [0, 1, 2].map(() => Number(count === 0 || random.uniform() < endShare));
      const header = (first << 7) | (last << 6) | (id << 4) | (padded << 3) | (continuity[id]++ & 7);
      const packet = CRC16.append([header, ...random.bytes(packetLength)]);
      const fate = random.uniform() / endShare;
      stream.push(fate < 0.1 ? undefined : fate < 0.2 ? packet.with(-1, ~packet.at(-1)) : packet, packet.length);
    }
    return legal;
  }),
  100,
);
t.ok(units > 100, `${units} units were put together`);
