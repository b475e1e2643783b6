import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { firstSoundSeconds, gapsIn } from '../../../support/listening.js';
import { scratch, skywave } from '../../../support/skywave.js';
import { fadeErrorsMs, identify } from './drive-measures.js';

t.setTimeout(900_000);

t.test('the drive goes DRM, DRM, DAB+, FM and back, with no gap and every fade in step', async (t) => {
  const [wav, svg] = ['out.wav', 'out.svg'].map((name) => join(scratch(t), name));
  const { status, events, summary } = skywave([
    'run',
    '--air',
    'drive',
    '--fast',
    '--wav',
    wav,
    '--json',
    '--picture',
    svg,
  ]);
  const audio = new Int16Array(new Uint8Array(readFileSync(wav).subarray(44)).buffer);
  const switches = events.filter(({ event }) => event === 'switch').map((event) => ({ ...event, seconds: event.t }));
  t.equal(status, 0);
  t.match(summary, { event: 'summary', bearer: 'drm', selected: 'A70001' });
  t.ok(summary.inputSeconds <= 300 && firstSoundSeconds(audio) < 3);
  t.same(
    switches.map(({ reason, to }) => `${reason} ${to.bearer} ${to.hz / 1000}`),
    [
      'afs drm 7320',
      'following dab 225648',
      'announcement dab 225648',
      'return dab 225648',
      'following fm 98800',
      'return drm 6175',
    ],
  );
  t.same(gapsIn(audio), []);
  const errorsMs = fadeErrorsMs(audio, switches, 11);
  t.ok(errorsMs.length === 4 && errorsMs.every((ms) => ms <= 1), `${errorsMs} ms`);
  t.notOk(identify(audio, 11, 12).some(({ holds }) => holds === 'decoy'));
  t.match(readFileSync(svg, 'utf8'), /DRM hills.*>afs<.*>traffic<.*no gap over 20 ms/s);
});
