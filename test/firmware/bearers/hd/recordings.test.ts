/** Signals from gr-nrsc5, against what nrsc5 made of them. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { AudioDecoder } from '../../../../firmware/audio/audio-decoder.js';
import { FloatFft } from '../../../../firmware/sim/fft.js';
import { Random } from '../../../../firmware/sim/random.js';
import { audioMatch } from '../../../support/audio-match.js';
import { dumpedPackets } from '../../../support/hd.js';
import { readRecording } from '../../../support/recordings.js';
import { needsSignals, readSignal, signalFacts, signalPath } from '../../../support/signals.js';
import { scratch, skywave } from '../../../support/skywave.js';

t.setTimeout(900_000);

const FILES = { fm: 'hd_fm_mp1_1488375.cu8', am: 'hd_am_ma1_46512.cs16' };
const SIZE = 4096;

/** The share of the left channel's power that lies in a band during the last four seconds, in dB. */
function shareDb(stereo: Int16Array, rateHz: number, [fromHz, toHz]: number[]): number {
  const fft = new FloatFft(SIZE, 'forward');
  let [inside, total] = [0, 0];
  for (let at = stereo.length - 8 * rateHz; at + 2 * SIZE <= stereo.length; at += SIZE / 2) {
    fft.data.forEach((_, i) => (fft.data[i] = i & 1 ? 0 : stereo[at + i] * Math.sin((Math.PI * i) / (2 * SIZE)) ** 2));
    fft.run();
    for (let i = 0; i < SIZE; i++) {
      const hz = ((i >> 1) * rateHz) / SIZE;
      total += fft.data[i] ** 2;
      if (hz >= fromHz && hz < toHz) inside += fft.data[i] ** 2;
    }
  }
  return 10 * Math.log10(inside / total);
}

for (const [band, name] of Object.entries(FILES)) {
  t.test(`${name} gives its station data, nrsc5's packets and nrsc5's sound`, needsSignals, async (t) => {
    const { rate, truth } = signalFacts('hd')[`${name}.xz`];
    const folder = scratch(t);
    const [input, wav] = [join(folder, name), join(folder, 'sound.wav')];
    writeFileSync(input, readSignal(`hd/${name}.xz`));
    const { events, summary } = skywave([
      'decode',
      input,
      '--rate',
      String(rate),
      '--json',
      '--frames',
      '--wav',
      wav,
      '--objects',
      folder,
    ]);

    const [latitude, longitude, altitudeM] = truth.location;
    t.has(summary, {
      bearer: 'hd',
      audioFrames: { bad: 0 },
      services: [{ label: truth.station, codec: 'HDC', programmeType: truth.programme_type }],
      signal: {
        ...{ slogan: truth.slogan, message: truth.message, country: truth.country },
        ...{ facility: String(truth.facility_id), location: `${latitude}, ${longitude}, ${altitudeM} m` },
      },
    });
    t.has(events.find(({ event }) => event === 'text').tags, { title: truth.title, artist: truth.artist });
    const quality = events.findLast(({ event }) => event === 'quality');
    t.equal(quality.bitErrorRatio, 0);
    if (truth.mer_db) t.ok(Math.abs(quality.merDb - truth.mer_db) < 0.7, `MER ${quality.merDb}`);
    for (const { path } of events.filter(({ event }) => event === 'object'))
      t.same(readFileSync(path), readSignal('hd/logo_sent.png'));

    const wanted = dumpedPackets(readSignal(`hd/${band}_packets.hdc`)).map((packet) => packet.toString('hex'));
    const ours = events.filter(({ event }) => event === 'frame').map(({ hex }) => hex);
    const first = ours.indexOf(wanted[0]);
    t.equal(wanted.length, truth.hdc_packets);
    t.same(ours.slice(first, first + wanted.length), wanted);
    const match = audioMatch(wav, signalPath(`hd/${band}_nrsc5_audio.flac`));
    t.ok(match > 0.95, `the sound correlates ${match}`);
  });

  t.test(`SBR gives the ${band.toUpperCase()} packets their treble`, needsSignals, async (t) => {
    const decoder = new AudioDecoder((message) => t.fail(message));
    const format = { codec: 'HDC', transport: 'hdc', config: new Uint8Array(), frameSeconds: 2048 / 44_100 } as const;
    const pieces = [];
    for (const packet of dumpedPackets(readSignal(`hd/${band}_packets.hdc`)))
      pieces.push([...(await decoder.decode(format, packet)).samples]);
    const reference = readRecording(signalPath(`hd/${band}_nrsc5_audio.flac`), { keepLevel: true });
    const treble = band === 'fm' ? [11_500, 18_000] : [6000, 10_000];
    const errorDb =
      shareDb(Int16Array.from(pieces.flat()), 48_000, treble) - shareDb(reference.iq, reference.rateHz, treble);
    // FDK's SBR is 1 to 4 dB louder than FAAD's. Without SBR, the band is some 30 dB down.
    t.ok(Math.abs(errorDb) < 5, `it differs by ${errorDb} dB`);
  });
}

t.test('a station that starts late is not missed for a look at its own sidebands', needsSignals, async (t) => {
  const hiss = new Random(1).bytes(2 * 2_039_000).map((byte) => 96 + (byte >> 2));
  const input = Buffer.concat([hiss, readSignal('hd/hd_fm_mp1_1488375.cu8.xz')]);
  const { summary } = skywave(['decode', '-', '--format', 'cu8', '--rate', '1488375', '--json'], { input });
  t.ok(summary.audioFrames.good >= 132, `${summary.audioFrames.good} packets`);
});
