/** FIGs are written out byte by byte, from the figures of EN 300 401. */
import t from 'tap';
import { MAX_TABLE_ENTRIES } from '../../../../firmware/bearers/dab/fic/database.js';
import { Multiplex } from '../../../../firmware/bearers/dab/multiplex.js';
import { CRC16 } from '../../../../firmware/fec/crc.js';
import { Recorder } from '../../../support/dab.js';
import { fc, holds } from '../../../support/property.js';

const utf8 = (text: string) => Buffer.from(text).toString('hex');
const ucs2 = (text: string) => Buffer.from(text, 'utf16le').swap16().toString('hex');

/** Ensemble C1A0; C221 as DAB+ in sub-channel 1 (EEP 3-A, 48 kbit/s) and C222 as MP2 in 2 (UEP index 35). */
const BASICS = ['0: 00 c1a0 0000', '0: 01 0400 8824 0824 23', '0: 02 c221 01 3f06 c222 01 000a'];

class Station extends Recorder {
  multiplex = new Multiplex(this.emit);

  constructor(basics = BASICS) {
    super();
    this.send(...basics, ...basics);
  }

  /** Each FIG, written as its type and its data field, gets a CIF of its own. */
  send(...figs: string[]) {
    for (const fig of figs) {
      const body = Buffer.from(fig.slice(2).replaceAll(' ', ''), 'hex');
      const fib = new Uint8Array(31);
      fib.set([(Number(fig[0]) << 5) | body.length, ...body, 0xff]);
      this.multiplex.readFibs(CRC16.append(fib.subarray(0, 30)), 0);
      this.multiplex.beginCif();
    }
    return this;
  }

  wait(seconds: number, figs = BASICS) {
    for (let cif = 0; cif < seconds / 0.024; cif += figs.length) this.send(...figs);
    return this;
  }

  get services() {
    return this.last('services').services;
  }

  links = (service: string) => this.alternatives.filter((line) => line.startsWith(service));
}

t.test('services get their coding, programme type, language and applications', async (t) => {
  const station = new Station().send('0: 11 c221 000a c222 20 09 01', '0: 05 01 08 02 7e', '0: 0d c221 01 0042 0c3c');
  t.same(station.services, [
    {
      id: 'C221',
      label: '',
      kind: 'audio',
      codec: 'AAC',
      kbps: 48,
      language: 'German',
      programmeType: 'Pop Music',
      applications: ['SlideShow'],
    },
    { id: 'C222', label: '', kind: 'audio', codec: 'MP2', kbps: 128, language: 'Arabic', programmeType: 'News' },
  ]);
});

t.test('a scrambled service is listed but not chosen, and a data service has eight digits', async (t) => {
  const station = new Station([BASICS[0], BASICS[1], '0: 02 c221 01 3f07 c222 01 000a', '0: 22 e0c23456 01 c016']);
  t.match(station.services, [{ unplayable: 'scrambled' }, { id: 'C222' }, { id: 'E0C23456', kind: 'data' }]);
  t.same(
    station.of('selected').map(({ service }) => service),
    ['C222'],
  );
});

t.test('labels come in EBU Latin, UCS-2 and UTF-8, and as segments of FIG 2', async (t) => {
  const label = (...figs: string[]) => new Station().send(...figs).services[0].label;
  t.equal(label(`1: 01 c221 4b976c6e${'20'.repeat(12)} f000`), 'Köln');
  t.equal(label(`1: 61 c221 ${ucs2('Ραδιο   ')} f000`), 'Ραδιο');
  t.equal(label(`1: f1 c221 ${utf8('Радио      ')} f000`), 'Радио');
  t.equal(label(`1: 09 c221 ${utf8('Another ensemble')} f000`), '');
  const long = utf8('Радио Болгария');
  const [first, second] = [`2: 09 c221 10 ${long.slice(0, 32)}`, `2: 19 c221 ${long.slice(32)}`];
  t.equal(label(second, first), 'Радио Болгария');
  t.equal(label(first, second.replace('19', '99')), '', 'segments of different toggles do not mix');
  t.equal(label(`2: 01 c221 80 ff00 ${ucs2('电台')}`), '电台');
});

t.test('the list is complete once FIG 0/7 and the labels say so, or after five seconds without', async (t) => {
  const labels = ['00 c1a0', '01 c221', '01 c222'].map((head) => `1: ${head} ${utf8('Name'.padEnd(16))} f000`);
  t.match(new Station().send('0: 07 0800', ...labels).last('services'), {
    complete: true,
    ensemble: { id: 'C1A0', label: 'Name' },
  });
  t.notOk(new Station().send('0: 07 0c00', ...labels).last('services').complete);
  t.ok(
    new Station()
      .send(...labels)
      .wait(1.5)
      .last('services').complete,
  );
  t.same(
    [4, 5.5].map((seconds) => new Station().wait(seconds).last('services').complete),
    [false, true],
  );
});

t.test('a service that is no longer sent is forgotten, and another ensemble replaces everything', async (t) => {
  const station = new Station().wait(11, [BASICS[0], BASICS[1], '0: 02 c222 01 000a']);
  t.same([station.services.map(({ id }) => id), station.last('selected').service], [['C222'], 'C222']);
  t.same(
    station.send('0: 00 c1a1 0000', '0: 02 c300 01 000a').services.map(({ id }) => id),
    ['C300'],
  );
});

t.test('a reconfiguration takes effect at the CIF that FIG 0/0 names, across the wrap of its count', async (t) => {
  const station = new Station().send('0: 00 c1a0 40f8 02', '0: 81 0464 8830');
  const starts = [250, 251, 252, 253].map(() => station.send('0: 05 0100').multiplex.subchannels[0].start);
  t.same([starts, station.services[0].kbps], [[0, 0, 100, 100], 64]);
});

t.test('time has its local offset', async (t) => {
  // MJD 50000 is 10 October 1995.
  const station = new Station().send('0: 09 27 e1 01', '0: 0a 30d40dfb 7801');
  t.match(station.last('time'), { utcMs: Date.UTC(1995, 9, 10, 23, 59, 30, 1), localOffsetMinutes: -210 });
});

t.test('a service is implicitly the FM station with its id, until a hard link to FM says otherwise', async (t) => {
  t.same(new Station().send('0: 15 0004 c221 81 71').links('C221'), ['C221 same dab C221', 'C221 same fm C221 98800']);
  const linked = new Station().send('0: 06 e001 22 c221 c321');
  t.same(linked.links('C221'), ['C221 same dab C221', 'C221 same fm C321']);
  t.equal(linked.events.findLast(({ list }) => list === 'implicit').version, 1);
  t.same(new Station().send('0: 06 e001 21 c221').links('C221'), ['C221 same dab C221'], 'a dead link');
  t.ok(
    new Station().send('0: 06 c001 22 c221 c321').links('C221').includes('C221 same fm C221'),
    'a soft link leaves it',
  );
});

t.test('linkage sets are continued, switched and withdrawn', async (t) => {
  const station = new Station().send('0: 86 e002 21 c321', '0: 06 e002 02 c221 c621');
  const set = () => station.links('C221').filter((line) => !line.endsWith('C221'));
  t.same(set(), ['C221 same fm C321', 'C221 same dab C621']);
  station.send('0: 86 2002');
  t.same(set(), ['C221 same off fm C321', 'C221 same off dab C621']);
  station.send('0: 06 2002');
  t.same(set(), []);
  t.match(station.last('alternatives'), { list: 'linkage set 2002', version: 1 });
});

t.test('frequencies are found through other ensembles, and for DRM and AMSS', async (t) => {
  const station = new Station().send(
    '0: 15 0006 c1a0 03 103637',
    '0: 55 0006 c1b0 03 102ab5',
    '0: 18 c222 01 c1b0',
    '0: 06 d003 63 e1c222 e1c238 e1c239',
    '0: 15 000e c238 65 e1 181f a710 c239 e3 e1 0288',
  );
  t.same(station.links('C222'), [
    'C222 same dab C222 222064 174928',
    'C222 same fm C222',
    'C222 related drm E1C238 6175 100000',
    'C222 related am E1C239 648',
  ]);
  t.equal(
    station.send('0: 55 0003 c1b0 00').links('C222')[0],
    'C222 same dab C222 222064',
    'an empty list withdraws them',
  );
});

t.test(
  'an announcement reaches the members of its cluster that support its kind, and ends in silence too',
  async (t) => {
    const station = new Station().send('0: 12 c221 0012 01 07 c222 0010 01 07', '0: 13 07 0002 82');
    t.same(station.last('announcements').sources, [
      { services: ['C221'], supported: ['traffic', 'news'], active: ['traffic'], target: { here: 'C222' } },
      { services: ['C222'], supported: ['news'], active: [], target: { here: 'C222' } },
    ]);
    t.same(station.wait(3.5).last('announcements').sources[0].active, []);
  },
);

t.test('an alarm reaches every service, if the ensemble has the alarm flag', async (t) => {
  t.same(new Station().send('0: 13 ff 0001 82').of('alarm'), []);
  const station = new Station().send('0: 00 c1a0 2000', '0: 13 fe 0001 82');
  t.match(station.last('announcements').sources[1], {
    services: ['C221', 'C222'],
    active: ['alarm-test'],
    target: { here: 'C222' },
  });
  t.same(
    station
      .send('0: 13 ff 0001 82', '0: 13 ff 0000 82')
      .of('alarm')
      .map(({ on }) => on),
    [true, false],
  );
});

t.test('a flood of services is cut off', async (t) => {
  const station = new Station();
  for (let id = 0x1000; id < 0x1000 + 300; id += 5)
    station.send(`0: 02 ${[0, 1, 2, 3, 4].map((i) => `${(id + i).toString(16)} 01 3f06`).join(' ')}`);
  t.equal(station.services.length, MAX_TABLE_ENTRIES);
});

const byte = fc.oneof(fc.constantFrom(0, 1, 2, 0xc2, 0x21, 0x22, 0xff), fc.nat(255));
const extension = fc.constantFrom(0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 13, 17, 18, 19, 21, 24);
const anyFig = fc
  .tuple(
    fc.constantFrom(0, 0, 0, 0, 1, 2, 5),
    fc.constantFrom(0, 0, 0x20, 0x40, 0x80),
    extension,
    fc.array(byte, { maxLength: 28, size: 'max' }),
  )
  .map(([type, flags, header, bytes]) => `${type}: ${Buffer.from([flags | header, ...bytes]).toString('hex')}`);

holds(
  t,
  'any FIGs leave sub-channels inside the CIF, and events that are plain data',
  fc.property(fc.array(anyFig, { maxLength: 30, size: 'max' }), (figs) => {
    const station = new Station().send(...figs);
    const isInside = station.multiplex.subchannels.every(({ start, protection }) => start + protection.size <= 864);
    return isInside && !/null|undefined|NaN/.test(JSON.stringify(station.events));
  }),
);
