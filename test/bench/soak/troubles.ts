/** What is done to the radio. Each returns once the station that `Listener` wants can be received again. */
import type { WorkerLink } from '../../../firmware/cli/pipeline/worker-link.js';
import type { Fault } from '../../../firmware/sim/board/faults.js';
import type { Random } from '../../../firmware/sim/random.js';
import { FADE, RECONFIGURATION_SECONDS, STATIONS, type SoakStation } from './air.js';
import type { Rig } from './rig.js';
import type { Doors } from './visitors.js';

/** Chooses stations, and remembers what the radio was told to keep. */
export class Listener {
  wanted: SoakStation = STATIONS.changing;
  readonly presets = new Map<number, SoakStation>();
  volume?: number;

  constructor(
    readonly rig: Rig,
    readonly random: Random,
  ) {}

  /** By its button if it has one, or by its frequency. */
  choose(station: SoakStation): void {
    const slot = [...this.presets].find(([, stored]) => stored === station)?.[0];
    const { hz, bearer } = (this.wanted = station);
    this.rig.radio.send(slot && this.random.integer(2) ? { type: 'preset', slot } : { type: 'tune', hz, bearer });
  }

  /** Up to a tenth of a second apart, and some at the same instant. */
  async changeRapidly(times: number): Promise<void> {
    const { random, rig } = this;
    const stations = Object.values(STATIONS);
    for (let change = 0; change < times; change++) {
      const way = random.integer(8);
      const direction = random.integer(2) ? 'up' : 'down';
      if (way === 0) rig.radio.send({ type: 'seek', direction });
      else if (way === 1) rig.radio.send({ type: 'step', direction });
      else this.choose(stations[random.integer(stations.length)]);
      if (random.integer(4) > 0) await rig.wait(0.1 * random.uniform() ** 4);
    }
  }

  store(): void {
    const slot = 1 + this.random.integer(8);
    this.rig.radio.send({ type: 'store', slot });
    this.presets.set(slot, this.wanted);
    this.volume = 60 + this.random.integer(40);
    this.rig.radio.send({ type: 'volume', level: this.volume });
  }
}

export interface Trouble {
  /** The station that must be playing first. By default, one on HF that is always there. */
  on?: SoakStation;
  strike(listener: Listener, doors: Doors): unknown;
}

const untilCycle = ({ seconds, wait }: Rig, cycleSeconds: number, atSeconds: number) =>
  wait(cycleSeconds - ((seconds() - atSeconds) % cycleSeconds));

const suffer =
  (fault: Fault) =>
  ({ rig, random }: Listener) => {
    const seconds = random.uniform(0.05, 4);
    rig.simulation.inject(fault, seconds);
    return rig.wait(seconds);
  };

const scan = (bearer?: 'drm') => async (listener: Listener) => {
  const { radio, wait } = listener.rig;
  radio.send({ type: 'scan', bearer });
  for (let waited = 0; radio.state.scan && waited < 900; waited++) await wait(1);
};

function killWorkers({ rig }: Listener) {
  return Promise.all(rig.assembly.pipelines.map(({ link }) => (link as WorkerLink | undefined)?.worker.terminate()));
}

export const TROUBLES: Record<string, Trouble> = {
  'retune to DRM': { on: STATIONS.am, strike: (listener) => listener.choose(STATIONS.changing) },
  'retune to AM': { on: STATIONS.changing, strike: (listener) => listener.choose(STATIONS.am) },
  'retune to FM': { strike: (listener) => listener.choose(STATIONS.fm) },
  'retune to DAB': { strike: (listener) => listener.choose(STATIONS.dab) },
  'retune to HD Radio': { strike: (listener) => listener.choose(STATIONS.hd) },
  '100 rapid changes': {
    async strike(listener) {
      await listener.changeRapidly(100);
      listener.choose(STATIONS.changing);
    },
  },
  'DRM scan': { strike: scan('drm') },
  'full scan': { strike: scan() },
  'deep fade': { on: STATIONS.fading, strike: ({ rig }) => untilCycle(rig, FADE.cycleSeconds, FADE.backAtSeconds) },
  'fade with an alternative': { on: STATIONS.network, strike: ({ rig }) => untilCycle(rig, FADE.cycleSeconds, 35) },
  reconfiguration: { on: STATIONS.changing, strike: ({ rig }) => untilCycle(rig, RECONFIGURATION_SECONDS, 0) },
  'I2C errors while tuning': {
    strike(listener) {
      const over = suffer('i2c')(listener);
      listener.choose(listener.wanted === STATIONS.am ? STATIONS.changing : STATIONS.am);
      return over;
    },
  },
  'supply dip': { strike: suffer('supply') },
  overrun: { strike: suffer('overrun') },
  'display unplugged': { strike: suffer('display') },
  'GNSS unplugged': { strike: suffer('serial') },
  'rtl_tcp restarted': { on: STATIONS.fm, strike: suffer('rtl_tcp') },
  'workers killed': { strike: killWorkers },
  'workers killed on DAB': { on: STATIONS.dab, strike: killWorkers },
  standby: {
    async strike({ rig, random }) {
      rig.radio.send({ type: 'power', on: false });
      await rig.wait(random.uniform(1, 90));
      rig.radio.send({ type: 'power', on: true });
    },
  },
  'ZeroMQ clients': { strike: (_, doors) => Promise.all([2, 5, 9].map((seconds) => doors.visitByZeromq(seconds))) },
  'panel clients': { strike: (_, doors) => Promise.all([2, 5, 9].map((s) => doors.visitByPanel(s, s === 5))) },
};
