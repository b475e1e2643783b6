/** Direct tuning with one knob: choose a band, then set the frequency from its coarsest step to its finest. */
import { BAND_III, formatFrequency } from '../../hal/frequency.js';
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
  const entries = BAND_III.map(({ name, hz }) => ({
    label: name,
    value: formatFrequency(hz),
    choose: () => controls.send({ type: 'tune', hz }) && controls.home(),
  }));
  const tuned = BAND_III.find(({ hz }) => hz === controls.radio.state.reception?.hz);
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
