import { wholeRadio } from '../../../support/whole-radio.js';
import { identify, lostSpans } from './drive-measures.js';

const LOSS_SECONDS = 7;
const FREQUENCIES = { drm: '6175 kHz', dab: '225.648 MHz', fm: '98.8 MHz' };
const IDS = { drm: 'A70001', dab: 'C771', fm: 'C771' };

function station(system: string, snrDb: string, linkTo?: string): string {
  const key = system === 'drm' ? 'system' : 'bearer';
  const link = linkTo
    ? `{ ${key} = "${linkTo}", id = "${IDS[linkTo]}", frequencies = ["${FREQUENCIES[linkTo]}"] }`
    : '';
  const service = `id = "${IDS[system]}", label = "Road", programme = { music = 11 }, alternatives = [${link}]`;
  const table = {
    drm: `{ mode = "B", interleaving = "long", service = [{ ${service} }] }`,
    dab: `{ id = "C770", label = "Ensemble", services = [{ ${service}, kbps = 48, stereo = false }] }`,
    fm: `{ programme = { music = 11 }, rds = { id = "${IDS.fm}", label = "ROAD" } }`,
  }[system];
  return `[[station]]\nfrequency = "${FREQUENCIES[system]}"\nsnrDb = ${snrDb}\n${system} = ${table}`;
}

/** The seconds without the programme, when the source of a radio with one dongle vanishes at `LOSS_SECONDS` plus `lateSeconds`. */
export async function changeOfSystem(from: string, to: string, lateSeconds = 0): Promise<number> {
  const loss = LOSS_SECONDS + lateSeconds;
  const toml = [
    `firstStation = { frequency = "${FREQUENCIES[from]}", bearer = "${from}" }`,
    'board = { version = 1, tuner = [{ type = "rtl_tcp", hf = "built-in" }] }',
    station(from, `[[${loss}, 30], [${loss + 0.01}, -30]]`, to),
    station(to, '30'),
  ].join('\n');
  const world = await wholeRadio({ toml });
  await world.play(async () => {
    await world.until(() => world.switches.length > 0, 20);
    await world.wait(1);
  });
  await world.assembly.close();
  const audio = world.audio();
  return lostSpans(audio, identify(audio, 11, 12)).reduce((sum, { ms }) => sum + ms / 1000, 0);
}
