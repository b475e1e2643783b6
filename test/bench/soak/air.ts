/** The air of the soak. Each station sends a tone of its own, so that the loudspeaker tells which one is playing. */

export const STATIONS = {
  changing: { bearer: 'drm', id: 'A10001', hz: 6175e3, toneHz: 600 },
  network: { bearer: 'drm', id: 'A20001', hz: 7320e3, toneHz: 900 },
  fading: { bearer: 'drm', id: 'A30001', hz: 11_830e3, toneHz: 1200 },
  am: { bearer: 'am', id: 'A70001', hz: 999e3, toneHz: 1500 },
  fm: { bearer: 'fm', id: 'C221', hz: 98.8e6, toneHz: 1800 },
  dab: { bearer: 'dab', id: 'C222', hz: 222.064e6, toneHz: 2100 },
  hd: { bearer: 'hd', id: 'F00000011', hz: 1170e3, toneHz: 2400 },
} as const;

export type SoakStation = (typeof STATIONS)[keyof typeof STATIONS];

export const RECONFIGURATION_SECONDS = 120;
/** In each cycle the fading station, and each frequency of the network in turn, is gone for a while. */
export const FADE = { cycleSeconds: 60, backAtSeconds: 50 };

const CODINGS = [
  'qam = 16',
  'qam = 64\ninterleaving = "long"',
  'mode = "B"\ninterleaving = "short"',
  'mode = "A"\nprotection = 2',
  'bandwidthKhz = 9\nprotection = 1',
  'bandwidthKhz = 10',
];

const programme = ({ toneHz }: SoakStation) => `programme = { toneHz = ${toneHz} }`;

function reconfigurations(fromSeconds: number, seconds: number): string {
  const first = Math.ceil(fromSeconds / RECONFIGURATION_SECONDS);
  return Array.from({ length: Math.ceil(seconds / RECONFIGURATION_SECONDS) }, (_, index) => {
    const atSeconds = (first + index + 1) * RECONFIGURATION_SECONDS;
    return `[[station.drm.reconfiguration]]\natSeconds = ${atSeconds}\n${CODINGS[index % CODINGS.length]}`;
  }).join('\n');
}

const networkStation = (hz: number, snrDb: string) => `
[[station]]
frequency = "${hz} Hz"
snrDb = ${snrDb}
repeatSeconds = ${FADE.cycleSeconds}
[station.drm]
mode = "B"
qam = 16
interleaving = "short"
alternatives = [{ frequencies = ["7320 kHz", "9545 kHz"], synchronous = true }]
service = [{ id = "${STATIONS.network.id}", label = "Network", ${programme(STATIONS.network)} }]`;

/** The reconfigurations cover `seconds` from `fromSeconds` on the board's clock. */
export const soakAir = (seed: number, fromSeconds: number, seconds: number) => `
seed = ${seed}
firstStation = { frequency = "6175 kHz", bearer = "drm" }
route = [{ seconds = 0, latitude = 48, longitude = 11 }, { seconds = 1e7, latitude = 52, longitude = 13 }]

[[station]]
frequency = "${STATIONS.changing.hz} Hz"
snrDb = 32
[station.drm]
mode = "A"
interleaving = "short"
packets = { kbps = 4 }
[[station.drm.service]]
id = "${STATIONS.changing.id}"
label = "Changing"
${programme(STATIONS.changing)}
texts = ["One", { text = "Two by Three", title = "Two", artist = "Three" }]
slides = [1, 2, 3]
journaline = { title = "News", pages = [{ title = "One", text = "First" }, { title = "Two", text = "Second" }] }
${reconfigurations(fromSeconds, seconds)}
${networkStation(STATIONS.network.hz, '[[0, 28], [25, 28], [35, 0], [45, 0], [50, 28]]')}
${networkStation(9545e3, '[[0, 28], [5, 0], [15, 0], [20, 28]]')}

[[station]]
frequency = "${STATIONS.fading.hz} Hz"
fading = 3
snrDb = [[0, 30], [30, 30], [35, -10], [${FADE.backAtSeconds - 3}, -10], [${FADE.backAtSeconds}, 30]]
repeatSeconds = ${FADE.cycleSeconds}
[station.drm]
mode = "B"
qam = 16
service = [{ id = "${STATIONS.fading.id}", label = "Fading", ${programme(STATIONS.fading)} }]

[[station]]
frequency = "${STATIONS.am.hz} Hz"
snrDb = 40
am = { ${programme(STATIONS.am)}, amss = { id = "${STATIONS.am.id}", label = "Valley" } }

[[station]]
frequency = "${STATIONS.hd.hz} Hz"
snrDb = 42
hd = { mode = "MA1", callSign = "WAVE", facility = 1, programmes = [{ ${programme(STATIONS.hd)}, stereo = false }] }

[[station]]
frequency = "${STATIONS.fm.hz} Hz"
snrDb = 42
fm = { ${programme(STATIONS.fm)}, rds = { id = "${STATIONS.fm.id}", label = "CITY FM", texts = ["One", "Two"] } }

[[station]]
frequency = "${STATIONS.dab.hz} Hz"
snrDb = 22
[station.dab]
id = "C1A0"
label = "City Digital"
services = [{ id = "${STATIONS.dab.id}", label = "Classics", kbps = 48, stereo = false, texts = ["One"], slides = [4], ${programme(STATIONS.dab)} }]
`;
