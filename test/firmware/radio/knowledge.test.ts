import t from 'tap';
import { bandPlan } from '../../../firmware/bearers/band-plan.js';
import { prospectsOf } from '../../../firmware/radio/following/candidates.js';
import { isInsideSchedule, validityOf, Whereabouts } from '../../../firmware/radio/following/whereabouts.js';
import { Knowledge, MAX_LISTS } from '../../../firmware/radio/memory/knowledge.js';
import { StationList } from '../../../firmware/radio/memory/station-list.js';
import { needsSignals, readSignal, signalPath } from '../../support/signals.js';
import { skywave } from '../../support/skywave.js';
import { placesOf } from '../../../firmware/radio/announcements/calls.js';
import { link } from './scripted.js';

const DAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
const at = (day: string, hour: number, minute = 0) => Date.UTC(2026, 2, 16 + DAYS.indexOf(day), hour, minute);
const schedule = (days: string[], hour: number, hours: number) => ({
  days: days.reduce((code, day) => code | (0x40 >> DAYS.indexOf(day)), 0),
  startMinute: 60 * hour,
  durationMinutes: 60 * hours,
});
const stationOn = (bearer: string, id: string, hz: number) => ({
  key: `${bearer}:${id}`,
  id,
  label: '',
  kind: 'audio',
  bearer,
  hz,
});
const HOME = stationOn('drm', 'A00001', 6175e3);

function prospects(knowledge, now = {}, station = HOME) {
  const lore = { knowledge, list: new StationList([]), plan: bandPlan({ region: 'europe' }), now };
  const { candidates, scanFor } = prospectsOf(station, station, lore);
  return { khz: candidates.map(({ hz }) => hz / 1000), candidates, scanFor };
}

function knowing(entries, station = HOME) {
  const knowledge = new Knowledge([], () => [HOME]);
  knowledge.learn(station, 'list', 0, entries);
  return knowledge;
}

t.test('annex O: four codings of 48 hours from Wednesday 10:00 mean the same', async (t) => {
  const codings = [
    [schedule(['Wed', 'Thu'], 10, 24)],
    [schedule(['Wed'], 10, 48)],
    [schedule(['Wed'], 10, 24), schedule(['Thu'], 10, 24)],
    [schedule(['Wed'], 10, 10), schedule(['Wed'], 20, 38)],
  ];
  const week = Array.from({ length: 7 * 24 * 60 }, (_, minute) => at('Mon', 0, minute));
  for (const coding of codings) {
    const inside = week.filter((utcMs) => isInsideSchedule(coding, utcMs));
    t.same([inside[0], inside.at(-1), inside.length], [at('Wed', 10), at('Fri', 10), 48 * 60 + 1]);
  }
  const overSunday = [schedule(['Sun'], 18, 48)];
  const verdicts = [at('Sun', 17, 59), at('Sun', 18), at('Mon', 12), at('Tue', 17, 59), at('Tue', 18)];
  t.same(
    verdicts.map((utcMs) => isInsideSchedule(overSunday, utcMs)),
    [false, true, true, true, false],
    'a window wraps into next week',
  );
});

t.test('annex F.6', async (t) => {
  const box = (south, west, height, width, cirafZones = []) => ({ box: { south, west, height, width }, cirafZones });
  const canada = box(49, -140, 35, 130, [3, 4, 5, 9, 27]);
  const [marked, uk, london, city] = [
    [canada, box(8, -117, 22, 57, [10, 11])],
    [box(49, -9, 12, 11)],
    [box(51, -1, 1, 2)],
    [box(49, -124, 1, 2)],
  ];
  const [always, evening, afternoon] = [[schedule(DAYS, 0, 24)], [schedule(DAYS, 16, 10)], [schedule(DAYS, 12, 6)]];
  const cityHours = [schedule(DAYS.slice(0, 5), 18, 4), schedule(DAYS.slice(5), 12, 4)];
  const entry = (bearer, id, khz, regions, schedules, relation = 'same') =>
    link(
      'A00001',
      bearer,
      id,
      khz.map((value) => 1000 * value),
      { regions, schedules, relation },
    );
  const knowledge = knowing([
    entry('drm', 'A00001', [6175], marked, evening, 'synchronous'),
    entry('drm', 'A00001', [9400], [canada], afternoon, 'synchronous'),
    entry('am', undefined, [7320], marked, evening),
    entry('am', undefined, [648], uk, always),
    entry('fm', 'C201', [], uk, []),
    entry('fm', 'C202', [93_500, 94_900], london, always),
    entry('fm', undefined, [88_100], city, cityHours),
    entry('dab', 'C221', [225_648], uk, always),
    entry('drm', 'B00002', [15_110], marked, [], 'related'),
  ]);
  const inLondon = { latitude: 51.5, longitude: -0.1, cirafZone: 27 };
  const inVancouver = { latitude: 49.3, longitude: -123.1, cirafZone: 2 };
  const inMexico = { latitude: 19.4, longitude: -99.1, cirafZone: 10 };
  const khz = (place, utcMs) => prospects(knowledge, { place, utcMs }).khz;
  t.same(khz(inLondon, at('Tue', 17)), [6175, 9400, 225_648, 93_500, 94_900, 7320, 648, 15_110]);
  t.same(khz(inLondon, at('Tue', 8)), [225_648, 93_500, 94_900, 648, 15_110]);
  t.same(prospects(knowledge, { place: inLondon }).scanFor, ['fm'], 'the national FM network must be scanned for');
  t.same(prospects(knowledge, { place: inMexico }).scanFor, []);
  t.same(khz(inVancouver, at('Fri', 19)), [6175, 88_100, 7320, 15_110]);
  t.same(khz(inVancouver, at('Sat', 13)), [9400, 88_100, 15_110]);
  t.same(khz(inMexico, at('Wed', 1)), [6175, 7320, 15_110]);
  t.same(khz(inMexico, at('Wed', 13)), [15_110], 'only broadcaster B is left');
  t.equal(khz(undefined, undefined).length, 9, 'unknown time and place exclude nothing');
  t.same(khz(inLondon, undefined).slice(0, 3), [6175, 9400, 225_648]);
  const traffic = [entry('dab', 'C222', [225_648], uk, always)];
  t.same(
    [inLondon, inMexico].map((place) => placesOf(traffic, { place }, () => []).length),
    [1, 0],
    'traffic is for the UK',
  );
});

t.test('what is sure comes before what may be, and the tuned region before others (annex F.4)', async (t) => {
  const [europe, africa] = [27, 46].map((zone) => ({ regions: [{ cirafZones: [zone] }] }));
  const toDrm = (hz, more = {}) => link('A00001', 'drm', 'A00001', hz, more);
  const knowledge = knowing([toDrm([11_600e3, 13_800e3], africa), toDrm([6175e3, 9500e3], europe), toDrm([3965e3])]);
  t.same(prospects(knowledge).khz, [3965, 6175, 9500, 11_600, 13_800]);
});

t.test('a region may cross the date line', async (t) => {
  const regions = [{ box: { south: -20, west: 170, height: 10, width: 20 }, cirafZones: [] }];
  const verdicts = [169, 175, -175, -169].map((longitude) =>
    validityOf({ regions, schedules: [] }, { place: { latitude: -15, longitude } }),
  );
  t.same(verdicts, ['invalid', 'valid', 'valid', 'invalid']);
});

t.test('a list grows while its version stays, and starts again when it changes', async (t) => {
  const toFm = (hz) => [link('A00001', 'fm', 'D393', [hz])];
  const knowledge = knowing(toFm(90e6));
  knowledge.learn(HOME, 'list', 0, toFm(91e6));
  t.same(prospects(knowledge).khz, [6175, 91_000, 90_000]);
  knowledge.learn({ ...HOME, hz: 7320e3 }, 'list', 1, toFm(92e6));
  t.equal(prospects(knowledge).khz.length, 4, "another transmitter's version voids nothing");
  knowledge.learn({ ...HOME, hz: 7320e3 }, 'list', 0, toFm(93e6));
  t.same(prospects(knowledge).khz, [6175, 93_000]);
  knowledge.learn({ ...HOME, hz: 7320e3 }, 'list', 1, []);
  t.same(prospects(knowledge).khz, [6175]);
});

t.test('hard links lead on and back, soft links do not, and an actuator switches a link off', async (t) => {
  const toDab = link('A00001', 'dab', 'D001', [225_648e3]);
  const dab = stationOn('dab', 'D001', 225_648e3);
  const knowledge = knowing([toDab, link('A00001', 'drm', 'A00001', [6175e3])]);
  knowledge.learn(dab, 'set', 0, [link('D001', 'fm', 'D393', [98.8e6])]);
  t.same(prospects(knowledge).khz, [6175, 225_648, 98_800]);
  t.same(prospects(knowledge, {}, stationOn('fm', 'D393', 98.8e6)).khz, [98_800, 225_648, 6175]);
  knowledge.learn(HOME, 'list', 0, [{ ...toDab, relation: 'related' }]);
  t.match(prospects(knowledge).candidates, { length: 2, 1: { step: 'related' } });
  knowledge.learn(HOME, 'list', 0, [{ ...toDab, active: false }]);
  t.same(prospects(knowledge).khz, [6175]);
});

t.test("knowledge is bounded, and a button's is the last to go", async (t) => {
  const knowledge = knowing([link('A00001', 'fm', 'D393', [98.8e6])]);
  for (let id = 0; id < 2 * MAX_LISTS; id++)
    knowledge.learn({ bearer: 'fm', hz: 90e6 }, 'af', 0, [link(`${id}`, 'fm', `${id}`, [91e6])]);
  t.same([knowledge.lists.length, prospects(knowledge).khz], [MAX_LISTS, [6175, 98_800]]);
});

t.test("a satellite's time outranks a station's", async (t) => {
  const whereabouts = new Whereabouts({ nowMs: () => 0 });
  whereabouts.setBroadcastTime(at('Mon', 1), 60);
  t.equal(whereabouts.utcMs, at('Mon', 1));
  whereabouts.setSatelliteTime(at('Tue', 2));
  whereabouts.setBroadcastTime(at('Mon', 1), 120);
  t.same([whereabouts.utcMs, whereabouts.localOffsetMinutes], [at('Tue', 2), 120]);
});

t.test('the links of the DAB laboratory ensemble lead from D3A1 to FM D393 on 98.8 MHz', needsSignals, async (t) => {
  const path = `${t.testdir({ 'lab.eti': readSignal('dab/dab_lab.eti.xz') })}/lab.eti`;
  const station = stationOn('dab', 'D3A1', 225_648e3);
  const knowledge = new Knowledge([], () => []);
  for (const { event, list, version, entries } of skywave(['decode', path, '--json']).events) {
    if (event === 'alternatives') knowledge.learn(station, list, version, entries);
  }
  const onFm = prospects(knowledge, {}, station).candidates.filter(({ bearer }) => bearer === 'fm');
  t.match(onFm, [{ id: 'D393', hz: 98.8e6, step: 'other-system' }]);
});

t.test(
  'the Delhi recording sends both its audio services to F20FFF on 1368 kHz for an alarm',
  needsSignals,
  async (t) => {
    const { events, summary } = skywave(['decode', signalPath('drm/delhi-828-A-9k.wav'), '--json']);
    const { sources } = events.findLast(({ event }) => event === 'announcements');
    const audio = summary.services.filter(({ kind }) => kind === 'audio');
    t.equal(audio.length, 2);
    for (const { id } of audio) {
      const source = sources.find(({ services, supported }) => services.includes(id) && supported.includes('alarm'));
      t.same(
        placesOf(source.target.elsewhere, {}, () => []),
        [{ bearer: 'drm', hz: 1368e3, id: 'F20FFF' }],
      );
    }
  },
);
