import t from 'tap';
import { SampleRing } from '../../hal/ring.js';
import { fc, holds } from '../support/property.js';

function drain(ring: SampleRing, maxFrames = 7): unknown[] {
  const items = [];
  for (let item = ring.read(maxFrames); item.length !== 0; item = ring.read(maxFrames)) {
    if (item instanceof Int16Array) {
      items.push(...item);
      ring.release(item.length / 2);
    } else items.push(item);
  }
  return items;
}

const steps = fc.array(fc.record({ frames: fc.nat(16), offsetHz: fc.option(fc.integer()), drains: fc.boolean() }));
holds(
  t,
  'samples and marks arrive in order, also while the counters wrap',
  fc.property(fc.constantFrom(0, 2 ** 31 - 20, 2 ** 32 - 20), steps, (start, steps) => {
    const producer = SampleRing.create(256, start);
    const consumer = new SampleRing(producer.buffer);
    const [sent, received] = [[], []];
    for (const { frames, offsetHz, drains } of steps) {
      const iq = Int16Array.from({ length: 2 * frames }, (_, i) => sent.length + i);
      producer.write(iq);
      sent.push(...iq);
      if (offsetHz !== null) producer.mark(sent[sent.push({ kind: 'tuned', offsetHz }) - 1]);
      if (drains || producer.filledFrames > 200) received.push(...drain(consumer));
    }
    return JSON.stringify([...received, ...drain(consumer)]) === JSON.stringify(sent);
  }),
);

t.test('an overrun is counted once, and marked where the samples are missing', async (t) => {
  const ring = SampleRing.create(2);
  ring.write(Int16Array.of(1, 2, 3, 4));
  ring.write(Int16Array.of(0, 0));
  ring.write(Int16Array.of(0, 0, 0, 0));
  t.same(drain(ring), [1, 2, 3, 4]);
  ring.writable().set([5, 6]);
  ring.commit(1);
  t.same(drain(ring), [{ kind: 'gap', frames: 3 }, 5, 6]);
  t.equal(ring.overruns, 1);
});
