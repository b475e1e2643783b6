import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import spy from '../../../../firmware/bearers/fm/spy-feed.js';
import { FmDemodulator } from '../../../../firmware/dsp/analogue/fm-demodulator.js';
import { Arena } from '../../../../firmware/dsp/arena.js';
import { FloatResampler } from '../../../../firmware/sim/resampler.js';
import { decibels, fmStation, Listener, record, toneIn } from '../../../support/analogue.js';
import { readRecording, writeWav } from '../../../support/recordings.js';
import { needsSignals, readSignal, signalFacts, signalPath } from '../../../support/signals.js';
import { scratch, skywave } from '../../../support/skywave.js';

const FILE = 'fm_stereo_rds_1024k.cu8.xz';

t.test('decode reads MPX audio with its RDS', async (t) => {
  const mpx: number[] = [];
  const iq = record(fmStation({ rds: { id: 'C201', label: 'MPX', texts: ['From a file'] } }), 1.5);
  new FmDemodulator(new Arena(), 288_000, (_, block) => mpx.push(...block)).process(iq);
  const { summary, events } = skywave([
    'decode',
    writeWav(join(scratch(t), 'mpx.wav'), 240_000, Int16Array.from(mpx), 1),
    '--json',
  ]);
  t.match(summary, { bearer: 'fm', selected: 'C201', services: [{ label: 'MPX', audioMode: 'stereo' }] });
  t.equal(events.find(({ event }) => event === 'text').text, 'From a file');
});

t.test('MPX without a pilot is known by its RDS, down to a rate of 125 kHz', async (t) => {
  const pairs: number[] = [];
  const iq = record(fmStation({ stereo: false, rds: { id: 'C201' } }), 1);
  new FmDemodulator(new Arena(), 288_000, (_, block) => block.forEach((value) => pairs.push(value, 0))).process(iq);
  const slow = new FloatResampler(240_000, 125_000, 120_000).process(Float32Array.from(pairs));
  const listener = new Listener('fm', 125_000).hear(Int16Array.from(slow));
  t.match([listener.service, listener.all('sync')], [{ id: 'C201', audioMode: 'mono' }, { length: 1 }]);
});

t.test("GNU Radio's transmitter gives its identity, its text and 35 dB of separation", needsSignals, async (t) => {
  const { truth } = signalFacts('fm')[FILE];
  const [input, wav] = ['fm.cu8', 'out.wav'].map((name) => join(scratch(t), name));
  writeFileSync(input, readSignal(`fm/${FILE}`));
  const { summary, events } = skywave(['decode', input, '--rate', '1024000', '--wav', wav, '--json']);
  const first = (type: string) => events.find(({ event }) => event === type);
  t.match(summary, { bearer: 'fm', selected: truth.pi, services: [{ label: truth.ps.trim() }] });
  t.equal(first('text').text, truth.radiotext);
  t.equal(Date.parse(first('time').utc), Date.parse(truth.clock));
  t.same(first('alternatives').entries[0].frequenciesHz, [98_800_000]);

  // Its first second is a tone on the left, and its second a tone on the right.
  const { iq: samples } = readRecording(wav);
  const level = (second: number, side: number) => {
    const stretch = samples.subarray(96_000 * (second + 0.3), 96_000 * (second + 0.9));
    return toneIn(
      stretch.filter((_, i) => i % 2 === side),
      [400, 1000][second],
      48_000,
    ).amplitude;
  };
  t.ok(decibels(level(0, 0) / level(0, 1)) > 35 && decibels(level(1, 1) / level(1, 0)) > 35);
});

/** How often each value occurs, the commonest first. */
const tally = (values) =>
  [...values.reduce((counts, value) => counts.set(value, (counts.get(value) ?? 0) + 1), new Map())].sort(
    (a, b) => b[1] - a[1],
  );
const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

/**
 * redsea prints whatever has a good check, so what it prints only once may be an undetected error or a text cut short.
 * We also piece together what never comes whole, and that must then be found in the log's own words.
 */
function disagreements(log: string, theirs): string[] {
  const events = [];
  const reader = spy.create((event) => events.push(structuredClone(event)));
  reader.push(Buffer.from(log, 'latin1'));
  reader.flush();
  const ours = (type: string) => events.filter((event) => event.type === type);
  const groups = log.split('\n').map((line) => line.split(' '));
  const found: string[] = [];
  const compare = (what: string, mine, redsea, isInLog: (value) => boolean) => {
    for (const [value, count] of tally(redsea))
      if (count > 1 && !mine.includes(value)) found.push(`${what} missed: ${value}`);
    for (const value of mine) if (!redsea.includes(value) && !isInLog(value)) found.push(`${what} made up: ${value}`);
  };
  const isSpelt = (type: RegExp, blocks: number[]) => (text: string) => {
    const words = groups.filter(([, b]) => type.test(b)).flatMap((group) => blocks.map((block) => group[block]));
    const pairs = words.map((word) => Buffer.from(word, 'hex').toString('latin1'));
    return [...text].every(
      (each, i) =>
        each === ' ' ||
        pairs.includes(text.slice(i, i + 2).padEnd(2)) ||
        pairs.includes((text[i - 1] ?? ' ') + each) ||
        pairs.includes(`${each}\r`),
    );
  };

  const services = ours('services').map((event) => event.services[0]);
  compare(
    'PI',
    services.map(({ id }) => `0x${id}`),
    theirs.flatMap(({ pi }) => pi ?? []),
    () => false,
  );

  const names = tally(theirs.flatMap(({ ps }) => ps?.trim() || []));
  const { label } = services.at(-1);
  const leaders = names.filter(([, count]) => count >= 0.6 * names[0][1]).map(([name]) => name);
  if (names.length > 0 ? !leaders.includes(label) : !isSpelt(/^0/, [3])(label)) found.push(`PS: ${label}`);

  const texts = theirs.flatMap(({ radiotext = '' }) => squeezed(radiotext) || []);
  compare(
    'RadioText',
    ours('text').flatMap(({ text }) => squeezed(text) || []),
    texts,
    isSpelt(/^2/, [2, 3]),
  );

  const lists = theirs.flatMap(
    (group) => group.alt_frequencies_a ?? Object.values(group.alt_frequencies_b ?? {}).flat(),
  );
  const entries = ours('alternatives').findLast(({ list }) => list === 'af')?.entries ?? [];
  const codes = groups.filter(([, b]) => /^0[0-7]/.test(b)).flatMap(([, , c]) => [...Buffer.from(c, 'hex')]);
  const isSentTwice = (khz: number) => codes.filter((code) => 87_500 + 100 * code === khz).length > 1;
  compare(
    'AF',
    entries.flatMap(({ frequenciesHz }) => frequenciesHz.map((hz) => hz / 1000)),
    lists,
    isSentTwice,
  );

  const minutes = [...new Set(theirs.flatMap(({ clock_time: time }) => (time ? Date.parse(time) : [])))];
  if (
    ours('time')
      .map(({ utcMs }) => utcMs)
      .join() !== minutes.join()
  )
    found.push('time');
  return found;
}

t.test('on 64 real logs we agree with redsea on PI, PS, RadioText, AF and time', needsSignals, async (t) => {
  const folder = scratch(t);
  execFileSync('tar', ['-xf', signalPath('fm/rds_logs.tar.xz'), '-C', folder]);
  const logs = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.spy'));
  t.equal(logs.length, 64);
  for (const name of logs) {
    const lines = readFileSync(join(folder, name.replace('.spy', '.redsea.jsonl')), 'utf8')
      .trim()
      .split('\n');
    t.same(
      disagreements(
        readFileSync(join(folder, name), 'latin1'),
        lines.map((line) => JSON.parse(line)),
      ),
      [],
      name,
    );
  }
  t.match(
    skywave([
      'decode',
      join(
        folder,
        logs.find((name) => name.includes('D3A2'))!,
      ),
      '--json',
    ]).summary,
    { selected: 'D3A2' },
  );
});
