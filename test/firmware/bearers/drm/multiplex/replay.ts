import { readFac } from '../../../../../firmware/bearers/drm/multiplex/fac.js';
import { Multiplex } from '../../../../../firmware/bearers/drm/multiplex/multiplex.js';
import { alignSdc, readSdc } from '../../../../../firmware/bearers/drm/multiplex/sdc.js';
import { BitWriter } from '../../../../../firmware/fec/bits.js';
import { readSignal } from '../../../../support/signals.js';

const pack = (bits: string) => [...bits].reduce((writer, bit) => writer.write(+bit, 1), new BitWriter()).toBytes();

/** Gives a multiplex what the Dream receiver decoded from a recording. `isLost` picks frames to withhold. */
export function replay(name: string, settings = {}, isLost: (frame: number) => boolean = () => false) {
  const events = [];
  const multiplex = new Multiplex((event) => events.push(event));
  multiplex.configure(settings);
  let streams = [];
  let count = 0;
  for (const line of readSignal(`drm/${name}.bits.txt.gz`).toString().trim().split('\n')) {
    const [block, , data] = line.split(' ');
    if (block === 'FAC') multiplex.fac(readFac(pack(data))!);
    else if (block === 'SDC') multiplex.sdc(readSdc(alignSdc(pack(data), data.length))!);
    else streams.push(Buffer.from(data, 'hex'));

    const lengths = multiplex.current.streams(false);
    if (streams.length === 0 || streams.length < lengths.length) continue;
    const partsA = lengths.map(({ partABytes }, id) => streams[id].subarray(0, partABytes));
    const partsB = lengths.map(({ partABytes }, id) => streams[id].subarray(partABytes));
    const main = isLost(count) ? undefined : Buffer.concat([...partsA, ...partsB]);
    multiplex.frame({ configuration: multiplex.current, index: count++ % 3, main });
    streams = [];
  }
  return events;
}
