import { SuperFrames } from '../../firmware/bearers/drm/coding/super-frames.js';
import { Multiplex } from '../../firmware/bearers/drm/multiplex/multiplex.js';
import { Baseband } from '../../firmware/bearers/drm/ofdm/baseband.js';
import { Demodulator } from '../../firmware/bearers/drm/ofdm/demodulator.js';
import { Equaliser } from '../../firmware/bearers/drm/ofdm/equaliser.js';
import { InputTape } from '../../firmware/bearers/drm/ofdm/input-tape.js';
import { SymbolReader } from '../../firmware/bearers/drm/ofdm/symbol-reader.js';
import drm from '../../firmware/bearers/drm/receiver.js';
import { BROADCASTS } from '../support/drm-faults.js';
import { impair, transmit } from '../support/drm-reception.js';
import { needsSignals } from '../support/signals.js';
import { cpuSeconds, type Section } from './section.js';

const RUNS = 5;
const STAGES = {
  blanker: [InputTape, 'write'],
  'filter, tones': [Baseband, 'reach'],
  FFT: [SymbolReader, 'read'],
  tracking: [Demodulator, 'next'],
  equaliser: [Equaliser, 'equalise'],
  decoding: [SuperFrames, 'receive'],
  multiplex: [Multiplex, 'fac', 'sdc', 'frame'],
};

/** The share of `work`'s time that each stage takes, without the stages that it calls. */
function shares(work: () => void): Record<string, number> {
  const spent = Object.fromEntries([...Object.keys(STAGES), 'rest'].map((stage) => [stage, 0]));
  let [current, since] = ['rest', process.cpuUsage()];
  const enter = (stage: string) => {
    const [left, now] = [current, process.cpuUsage()];
    spent[left] += now.user + now.system - since.user - since.system;
    [current, since] = [stage, now];
    return left;
  };
  const undo = Object.entries(STAGES).flatMap(([stage, [{ prototype }, ...methods]]) =>
    methods.map((method) => {
      const original = prototype[method];
      prototype[method] = function (...parameters) {
        const caller = enter(stage);
        const result = original.apply(this, parameters);
        enter(caller);
        return result;
      };
      return () => (prototype[method] = original);
    }),
  );
  // The least of several runs is free of the compiler's work.
  const least = {};
  for (let run = 0; run < RUNS; run++) {
    work();
    for (const stage in spent) [least[stage], spent[stage]] = [Math.min(least[stage] ?? Infinity, spent[stage]), 0];
  }
  for (const restore of undo) restore();
  const total = Object.values(least).reduce((a, b) => a + b);
  return Object.fromEntries(Object.entries(least).map(([stage, time]) => [stage, time / total]));
}

/** One receiver is tuned again and again, as in a radio, so each run includes a search and a lock. */
function row(name: string, signal, channel = {}) {
  const iq = impair(signal, channel);
  const bearer = drm.create(signal.rateHz, () => undefined);
  const work = () => {
    bearer.mark({ kind: 'tuned', offsetHz: 0 });
    bearer.process(iq);
  };
  const percent =
    (100 * Math.min(...Array.from({ length: RUNS }, () => cpuSeconds(work)))) / (iq.length / 2 / signal.rateHz);
  const stages = Object.entries(shares(work)).map(([stage, share]) => [stage, Number((share * percent).toFixed(3))]);
  return { signal: name, all: percent, ...Object.fromEntries(stages) };
}

export default {
  title: 'the DRM receiver alone, by stage, in percent of a core',
  async run() {
    const kuwait = needsSignals.skip ? undefined : BROADCASTS.Kuwait();
    const modeB = transmit({ mode: 'B', bandwidthKhz: 10, qam: 64, protection: 1 }, 20, { rateHz: 48_000 });
    const modeE = transmit({ mode: 'E', qam: 16, protection: 2 }, 8);
    return [
      ...(kuwait ? [row('Kuwait', kuwait), row('Kuwait, at the threshold', kuwait, { snrDb: 15 })] : []),
      row('mode B at 48 kHz, channel 3, 25 dB', modeB, { profile: 3, snrDb: 25 }),
      row('noise at 48 kHz', modeB, { snrDb: -20 }),
      row('mode E, channel 8, 20 dB', modeE, { profile: 8, snrDb: 20 }),
    ];
  },
} satisfies Section;
