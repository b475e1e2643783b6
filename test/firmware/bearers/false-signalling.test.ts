/**
 * A transmitter whose signalling turns false for a while, with good CRCs. It reaches what the parsers' own tests cannot:
 * the channel decoders, whose buffers are sized from what was signalled.
 */
import t from 'tap';
import { MODES } from '../../../firmware/bearers/dab/ofdm/modes.js';
import drm from '../../../firmware/bearers/drm/receiver.js';
import { BitReader, BitWriter } from '../../../firmware/fec/bits.js';
import { CRC16, CRC8 } from '../../../firmware/fec/crc.js';
import { cut } from '../../../firmware/sim/data/text.js';
import { Modulator } from '../../../firmware/sim/dab/modulator.js';
import { createMultiplexer } from '../../../firmware/sim/dab/multiplexer.js';
import { drmSchema } from '../../../firmware/sim/drm/description.js';
import { DrmTransmitter } from '../../../firmware/sim/drm/transmitter.js';
import { ensemble, Listener, onAir, quantise, Recorder, service, START_UTC_MS } from '../../support/dab.js';
import { fc, holds } from '../../support/property.js';

const bitsAmong = (count: number) => fc.array(fc.noBias(fc.nat(count - 1)), { maxLength: 4 });
const JOURNALINE = { title: 'News', pages: [{ title: 'One', text: 'First' }] };

function flipped(bytes: Uint8Array, bits: number[]): Uint8Array {
  const changed = Uint8Array.from(bytes);
  for (const bit of bits) changed[bit >> 3] ^= 0x80 >> (bit & 7);
  return changed;
}

function falseFac(block: Uint8Array, bits: number[]): Uint8Array {
  const covered = block.length === 9 ? 64 : 108;
  const [reader, writer] = [new BitReader(flipped(block, bits)), new BitWriter()];
  for (let bit = 0; bit < covered; bit++) writer.flag(reader.flag());
  return writer.write(CRC8.of(writer.toBytes()), 8).toBytes();
}

const MULTIPLEXES = [
  { mode: 'B', qam: 16 },
  { mode: 'A', hierarchy: 'mixed' },
  { mode: 'E', qam: 4 },
];

holds(
  t,
  'DRM survives any FAC and SDC, and plays again once they are true',
  fc.property(fc.constantFrom(...MULTIPLEXES), bitsAmong(24), bitsAmong(64), bitsAmong(200), (multiplex, ...bits) => {
    const [facBits, sdcBits] = [[...bits[0], ...bits[1]], bits[2].map((bit) => 8 + bit)];
    const services = [{ id: 'A10001', payloadSeed: 1, texts: ['Text'], journaline: JOURNALINE }];
    const interleaving = multiplex.mode === 'E' ? 'long' : 'short';
    const sender = new DrmTransmitter(drmSchema.parse({ ...multiplex, interleaving, service: services }));
    const { multiplexer } = sender;
    const [{ sdc }] = multiplexer.periods;
    const [trueFac, trueSdc] = [multiplexer.facBlocks.bind(multiplexer), sdc.block];
    const isFalse = (superFrame: number) => superFrame >= 2 && superFrame < 6;
    multiplexer.facBlocks = (period, at) => trueFac(period, at).map((fac) => falseFac(fac, isFalse(at) ? facBits : []));
    sdc.block = (at) => CRC16.append(flipped(trueSdc(at).subarray(0, -2), isFalse(at) ? sdcBits : []));

    const heard = new Recorder();
    const bearer = drm.create(sender.rateHz, heard.emit);
    const superFrame = new Float32Array(2 * Math.round(sender.rateHz * (multiplex.mode === 'E' ? 0.4 : 1.2)));
    for (let at = 0; at < 14; at++) {
      sender.render((at * superFrame.length) / 2, superFrame);
      heard.seconds = at;
      bearer.process(quantise(superFrame));
    }
    return heard.last('frame')?.t === 13 && heard.last('services').services.some(({ id }) => id === 'A10001');
  }),
  15,
);

holds(
  t,
  'DAB survives any FIC, and plays again once it is true',
  fc.property(bitsAmong(96), bitsAmong(240), (early, any) => {
    const source = createMultiplexer(ensemble({ services: [service({ journaline: JOURNALINE })] }), START_UTC_MS);
    const falseFib = (fib: Uint8Array) => CRC16.append(flipped(fib.subarray(0, -2), [...early, ...any]));
    const fibs = (cif: number) =>
      cif >= 20 && cif < 60 ? Buffer.concat(cut(source.fibs(cif), 32).map(falseFib)) : source.fibs(cif);
    const heard = new Listener({ service: 'C221' }).hear(onAir(new Modulator(MODES.I, { ...source, fibs }), 3.6));
    return heard.of('audio').some(({ bytes, t }) => bytes && t > 3.3);
  }),
  8,
);
