/** Direct tuning with one knob: choose a band, then set the frequency from its coarsest step to its finest. */
import { formatFrequency } from '../../hal/frequency.js';
import { clamp, listScreen, type Controls, type Entry, type Screen } from './screen.js';

interface Band {
  name: string;
  fromHz: number;
  toHz: number;
  stepsHz: number[];
}

const BANDS: Band[] = [
  { name: 'Short wave', fromHz: 2_000_000, toHz: 27_000_000, stepsHz: [1e6, 100e3, 10e3, 1e3] },
  { name: 'Medium wave', fromHz: 500_000, toHz: 1_710_000, stepsHz: [100e3, 10e3, 1e3] },
  { name: 'Long wave', fromHz: 150_000, toHz: 283_000, stepsHz: [10e3, 1e3] },
  { name: 'FM', fromHz: 64_000_000, toHz: 108_000_000, stepsHz: [1e6, 100e3, 50e3] },
];
/** Where the dial starts in the FM band, of which few countries use the part below. */
const FM_START_HZ = 88_000_000;

/** The blocks of band III. Each television channel from 5 to 12 holds four; channel 13 has a raster of its own. */
const DAB_BLOCKS = [
  ...[5, 6, 7, 8, 9, 10, 11, 12].flatMap((channel) =>
    [...'ABCD'].map((block, i) => ({
      name: `${channel}${block}`,
      hz: 174_928_000 + 7_000_000 * (channel - 5) + (channel % 2 ? 0 : 8000) + 1_712_000 * i,
    })),
  ),
  ...[230_784, 232_496, 234_208, 235_776, 237_488, 239_200].map((kHz, i) => ({
    name: `13${'ABCDEF'[i]}`,
    hz: kHz * 1e3,
  })),
];

const stepName = (hz: number): string => (hz < 1e6 ? `${hz / 1e3} kHz` : `${hz / 1e6} MHz`);

function dial(controls: Controls, { name, fromHz, toHz, stepsHz }: Band): Screen {
  const tunedHz = controls.radio.state.reception?.hz ?? 0;
  let hz = tunedHz >= fromHz && tunedHz <= toHz ? tunedHz : name === 'FM' ? FM_START_HZ : fromHz;
  let step = 0;
  const isFinest = (): boolean => step === stepsHz.length - 1;
  return {
    view: () => ({
      kind: 'gauge',
      title: `Step ${stepName(stepsHz[step])}`,
      value: formatFrequency(hz),
      hint: isFinest() ? 'Push to tune' : 'Push for finer',
      share: (hz - fromHz) / (toHz - fromHz),
    }),
    turn: (detents) => void (hz = clamp(hz + detents * stepsHz[step], fromHz, toHz)),
    push() {
      if (!isFinest()) step++;
      else if (controls.send({ type: 'tune', hz })) controls.home();
    },
  };
}

function blockList(controls: Controls): Screen {
  const entries = DAB_BLOCKS.map(({ name, hz }) => ({
    label: name,
    value: formatFrequency(hz),
    choose: () => controls.send({ type: 'tune', hz }) && controls.home(),
  }));
  const tuned = DAB_BLOCKS.find(({ hz }) => hz === controls.radio.state.reception?.hz);
  return listScreen(
    controls,
    () => 'DAB',
    () => entries,
    tuned?.name,
  );
}

export function bandList(controls: Controls): Screen {
  const entries = (): Entry[] => [
    ...BANDS.map((band) => ({ label: band.name, choose: () => controls.open(dial(controls, band)) })),
    { label: 'DAB', choose: () => controls.open(blockList(controls)) },
  ];
  return listScreen(controls, () => 'Tune', entries);
}
