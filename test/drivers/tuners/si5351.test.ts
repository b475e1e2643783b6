import t from 'tap';
import { chooseDivider, QUADRATURES } from '../../../drivers/tuners/si5351/registers.js';
import { Si5351 } from '../../../drivers/tuners/si5351/si5351.js';
import { Si5351Model } from '../../../firmware/sim/board/chips/si5351.js';
import { VirtualClock } from '../../../firmware/sim/board/virtual-clock.js';
import { fc, holds } from '../../support/property.js';
import { takeAll, toneDb, virtualBoard } from '../../support/virtual-board.js';

const hex = (bytes) =>
  Buffer.from(bytes)
    .toString('hex')
    .toUpperCase()
    .replace(/..(?!$)/g, '$& ');

/** The driver on a chip that is always ready. `written` holds the last burst to each register. */
function onBench(quadrature, crystalHz = 25e6, crystalPpm = 0) {
  const written = new Map<number, string>();
  const device = {
    place: 'the bench',
    write: async ([register, ...bytes]) => void written.set(register, hex(bytes)),
    query: async () => Uint8Array.of(0),
  };
  return {
    written,
    chip: new Si5351(device, { quadrature, crystalHz, crystalPpm, crystalLoadPf: 10 }),
  };
}

// The bytes are those of the Etherkit Si5351 library.
for (const [khz, quadrature, pll, divider, phase] of [
  [6175, 'phase-offset', '42 40 00 0C D1 FE 09 C0', '00 01 00 3A 00 00 00 00', '00 78'],
  [15120, 'phase-offset', '42 40 00 0D 1E FA FC 80', '00 01 00 17 00 00 00 00', '00 32'],
  [999, 'johnson', '42 40 00 0D FB FD CB 40', '00 01 00 62 00 00 00 00'],
  [198, 'johnson', '42 40 00 0D D7 F0 9C 40', '00 01 01 F2 00 00 00 00'],
]) {
  t.test(`an oscillator on ${khz} kHz gets the reference bytes`, async (t) => {
    const { chip, written } = onBench(quadrature);
    await chip.setFrequency(khz * 1000);
    t.equal(written.get(26), pll);
    t.equal(written.get(42), phase ? `${divider} ${divider}` : divider);
    t.equal(written.get(165), phase);
    t.equal(written.get(16), phase ? '0F 0F 80' : '4F 80 80');
    t.equal(written.get(177), '20');
  });
}

t.test('a small retune writes the PLL alone, so that it does not click', async (t) => {
  const { chip, written } = onBench('phase-offset');
  await chip.setFrequency(6175e3);
  written.clear();
  await chip.setFrequency(6176e3);
  t.same([...written], [[26, '42 40 00 0C D2 F8 27 80']]);
});

for (const [name, { clocksPerTurn, maxDivider, minLoHz }] of Object.entries(QUADRATURES)) {
  const property = fc.property(fc.integer({ min: Math.ceil(minLoHz), max: 30.1e6 }), (loHz) => {
    const divider = chooseDivider(clocksPerTurn * loHz, maxDivider);
    const vcoHz = divider * clocksPerTurn * loHz;
    return divider % 2 === 0 && divider >= 6 && divider <= maxDivider && vcoHz >= 600e6 && vcoHz <= 900e6;
  });
  holds(t, `every ${name} frequency has an even divider that keeps the VCO in range`, property, 2000);
}

t.test('calibration cancels the error of a 27 MHz crystal', async (t) => {
  const clock = new VirtualClock();
  const model = new Si5351Model(clock, 27e6 * (1 + 85e-6), () => undefined);
  const device = {
    place: 'the bench',
    write: async (bytes) => model.write(bytes),
    query: async (request, length) => (await clock.advance(1), model.write(request), model.read(length)),
  };
  const options = { quadrature: 'phase-offset', crystalHz: 27e6, crystalPpm: 85, crystalLoadPf: 8 } as const;
  await new Si5351(device, options).setFrequency(9_608_000);
  t.ok(Math.abs(model.output(0)!.hz - 9_608_000) < 0.5);
  t.equal(model.output(1)!.lagTurns, 0.25);
  model.write(Uint8Array.of(17, 0x4f));
  t.equal(model.output(1)!.lagTurns, 0, 'and the model loses the quadrature in integer mode, as the chip does');
});

const RATE_HZ = 48_000;

async function hfBoard(carriersKhz: number[], keys = 'quadrature = "johnson"') {
  const board = await virtualBoard(`
    clocks = { oscillatorPpm = 0, converterPpm = 0 }
    station = [${carriersKhz.map((khz) => `{ frequency = "${khz} kHz", snrDb = 45, carrier = {} }`)}]
    [[board.tuner]]
    type = "si5351"
    device = "adc"
    ${keys}`);
  const [tuner] = board.tuners;
  await tuner.open();
  const listen = async (seconds = 0.2) => (await board.run(seconds), takeAll(tuner.ring));
  const tune = (khz: number, bandwidthHz = 10e3) => board.finish(() => tuner.tune(khz * 1000, bandwidthHz));
  return { ...board, tuner, tune, listen };
}

/** A carrier at 45 dB is 356 µV, and the model gives four steps for each. */
const CARRIER_DB = 63;
const hears = (iq, hz) => Math.abs(toneDb(iq, RATE_HZ, hz) - CARRIER_DB) < 1;

for (const [khz, keys, offsetHz] of [
  [198, 'quadrature = "johnson"', 12_000],
  [130, 'quadrature = "johnson"', -12_000],
  [26_000, 'quadrature = "johnson"\nswapIq = true', 12_000],
  [6175, 'quadrature = "phase-offset"\ncrystalPpm = -60\nloOffsetHz = 9000', 9000],
  [4765, 'quadrature = "phase-offset"', -12_000],
]) {
  t.test(`a carrier on ${khz} kHz comes at ${offsetHz} Hz, the right way up`, async (t) => {
    const { tune, listen } = await hfBoard([khz], keys);
    t.same(await tune(khz), { rateHz: RATE_HZ, offsetHz });
    const { iq, marks } = await listen();
    t.same(marks, [{ kind: 'tuned', offsetHz, at: 0 }]);
    t.ok(hears(iq, offsetHz));
    t.ok(toneDb(iq, RATE_HZ, -offsetHz) < CARRIER_DB - 25);
  });
}

t.test('a wide channel moves towards the centre, to stay inside the converter', async (t) => {
  const { tune } = await hfBoard([]);
  t.equal((await tune(1000, 30e3)).offsetHz, 7080);
});

t.test("a station beyond the converter's filter does not fold back", async (t) => {
  const { tune, listen } = await hfBoard([6190]);
  await tune(6175);
  t.ok(toneDb((await listen()).iq, RATE_HZ, 27_000) < CARRIER_DB - 55);
});

t.test('no sample of the last station follows the mark', async (t) => {
  const { tune, listen } = await hfBoard([6175]);
  await tune(6175);
  await listen();
  await tune(15_110);
  const { iq, marks } = await listen();
  t.ok(iq.subarray(2 * marks[0].at).every((sample) => Math.abs(sample) < 500));
});

t.test('a band filter stops the third harmonic', async (t) => {
  const filters = 'filters = [{ band = "1-2 MHz", pins = [5] }, { band = "2-4 MHz", pins = [6] }]';
  const levels: number[] = [];
  for (const keys of ['', filters]) {
    const { tune, listen, hardware } = await hfBoard([3 * 1188 + 5], `quadrature = "johnson"\n${keys}`);
    await tune(1200);
    levels.push(toneDb((await listen()).iq, RATE_HZ, -5000));
    t.same([hardware.gpio.isHigh(5), hardware.gpio.isHigh(6)], [keys !== '', false]);
  }
  t.ok(Math.abs(levels[0] - (CARRIER_DB - 9.5)) < 1, 'without it, a third of the amplitude comes through, mirrored');
  t.ok(levels[1] < levels[0] - 35);
});

t.test('a hop loses no sample, is marked where it starts, and settles in time on a busy bus', async (t) => {
  const keys = 'quadrature = "phase-offset"\n[[board.display]]\ntype = "ssd1306"';
  const { tune, listen, tuner, clock, displays } = await hfBoard([6175, 9623], keys);
  await tune(6175);
  void displays[0].show(new Uint8Array(8192));
  const before = await listen();
  for (const lit of [1, 0]) clock.after(60 - 40 * lit, () => displays[0].show(new Uint8Array(8192).fill(lit)));
  clock.after(23.3, () => tuner.hop!(9620e3, 'probe'));
  clock.after(63.3, () => tuner.hop!(6175e3, 'back'));
  const { iq, marks, frames } = await listen();
  const [probe, back] = marks;
  const settleFrames = (tuner.settleMs * RATE_HZ) / 1000;
  t.match(marks, [{ kind: 'probe', offsetHz: 12_000 }, { kind: 'back' }]);
  t.ok(Math.abs(back.at - probe.at - 0.04 * RATE_HZ) <= 1);
  t.ok(before.frames > 0 && Math.abs(frames - 0.2 * RATE_HZ) < 512);
  t.ok(hears(iq.subarray(2 * probe.at - 96, 2 * probe.at), 12_000), 'the old channel lasts up to the mark');
  t.notOk(hears(iq.subarray(2 * probe.at + 48, 2 * probe.at + 144), 15_000), 'the PLL takes time');
  t.ok(hears(iq.subarray(2 * (probe.at + settleFrames), 2 * (probe.at + settleFrames) + 96), 15_000));
  t.ok(hears(iq.subarray(2 * (back.at + settleFrames), 2 * (back.at + settleFrames) + 96), 12_000));
});

t.test('a tune that meets an I2C error is logged once, and completed when the bus is back', async (t) => {
  const { tune, listen, simulation, log } = await hfBoard([9620]);
  await tune(6175);
  simulation.inject('i2c', 1.2);
  await tune(9620);
  const down = await listen(1);
  t.equal(down.frames, down.marks.at(-1)!.at, 'nothing from the wrong frequency is delivered');
  t.ok(hears((await listen(1)).iq.subarray(-4000), 12_000));
  t.match(log.lines, [/^warn: a transfer to the Si5351 at 0x60 on I2C bus 1 failed/, /^info: Si5351 works again/]);
  t.equal(log.lines.length, 2);
});

t.test('an I2C error does not interrupt a station that is playing', async (t) => {
  const { tune, listen, simulation } = await hfBoard([6175]);
  await tune(6175);
  await listen();
  simulation.inject('i2c', 1);
  const { frames, marks } = await listen(1.5);
  t.ok(Math.abs(frames - 1.5 * RATE_HZ) < 512);
  t.same(marks, []);
});

t.test('the oscillator is set up again after a supply dip', async (t) => {
  const { tune, listen, simulation, log } = await hfBoard([6175], 'quadrature = "phase-offset"');
  await tune(6175);
  await listen();
  simulation.inject('supply', 0.01);
  const { iq, marks } = await listen(1);
  t.match(marks, [{ kind: 'gap' }]);
  t.ok(hears(iq.subarray(2 * marks[0].at), 12_000));
  t.match(log.lines[0], /lost its settings/);
});

t.test('overruns of the card and of the ring are counted, marked and logged', async (t) => {
  const { tune, listen, simulation, log, tuner, run } = await hfBoard([6175]);
  await tune(6175);
  await listen();
  simulation.inject('overrun', 0.1);
  t.match((await listen(0.3)).marks, [{ kind: 'gap', frames: 0 }]);
  t.match(log.lines, [/overrun/]);
  await run(4);
  takeAll(tuner.ring);
  const { marks, iq } = await listen();
  t.ok(Math.abs(marks[0].frames - (4 * RATE_HZ - tuner.ring.capacityFrames)) < 1024);
  t.ok(hears(iq, 12_000));
  t.same([tuner.ring.overruns, log.lines.length], [2, 2]);
});

t.test('a burst of tunes ends on the last, and a closed tuner is silent until it is opened again', async (t) => {
  const { tune, listen, tuner, finish } = await hfBoard([7320]);
  await finish(() => Promise.all([6000, 15_000, 999, 7320].map((khz) => tuner.tune(khz * 1000, 10e3))));
  t.ok(hears((await listen()).iq, 12_000));
  await tuner.close();
  t.equal((await listen()).frames, 0);
  await tuner.open();
  await tune(7320);
  t.ok(hears((await listen()).iq, 12_000));
});
