import { InputError } from '../../../hal/errors.js';
import type { MscMode } from '../../bearers/drm/multiplex/fac.js';
import { mscRates } from '../../bearers/drm/tables/code-rates.js';
import { MODES, bandwidthHz, type RobustnessMode } from '../../bearers/drm/tables/modes.js';
import type { MultiplexDescription } from './description.js';

/** How a configuration is modulated and coded. */
export interface Modulation {
  mode: RobustnessMode;
  occupancy: number;
  interleaving: 'long' | 'short';
  constellation: MscMode;
  sdcMode: number;
  protectionA: number;
  protectionB: number;
  protectionVeryStrong: number;
}

/** Fills in the usual values, and refuses what the standard does not have. */
export function chooseModulation(description: MultiplexDescription): Modulation {
  const {
    mode = 'B',
    interleaving = 'long',
    protection = 1,
    protectionA = 0,
    protectionHierarchical = 0,
  } = description;
  const constellation = chooseConstellation(mode, description);
  const levels = mscRates(mode, constellation).length;
  if (Math.max(protection, protectionA) >= levels) {
    throw new InputError(
      `${constellation} in mode ${mode} has protection levels 0 to ${levels - 1}: choose one of them`,
    );
  }
  if (mode === 'E' && interleaving === 'short') throw new InputError('mode E has only long interleaving');
  return {
    mode,
    occupancy: chooseOccupancy(mode, description.bandwidthKhz),
    interleaving,
    constellation,
    sdcMode: description.robustSdc ? 1 : 0,
    protectionA,
    protectionB: protection,
    protectionVeryStrong: protectionHierarchical,
  };
}

function chooseOccupancy(mode: RobustnessMode, khz = mode === 'E' ? 100 : 10): number {
  const occupancies = Object.keys(MODES[mode].carriers).map(Number);
  const widthsKhz = occupancies.map((occupancy) => bandwidthHz(mode, occupancy) / 1000);
  if (widthsKhz.includes(khz)) return occupancies[widthsKhz.indexOf(khz)];
  throw new InputError(`mode ${mode} has no bandwidth of ${khz} kHz: use ${widthsKhz.join(', ')}`);
}

function chooseConstellation(mode: RobustnessMode, description: MultiplexDescription): MscMode {
  const { qam = mode === 'E' ? 16 : 64, hierarchy = 'none' } = description;
  if (mscRates(mode, `${qam}-QAM`).length === 0) {
    throw new InputError(`mode ${mode} has no ${qam}-QAM: use ${mode === 'E' ? '4 or 16' : '16 or 64'}`);
  }
  if (hierarchy === 'none') return `${qam}-QAM`;
  if (qam !== 64) throw new InputError('only 64-QAM can be hierarchical: remove hierarchy, or set qam = 64');
  return hierarchy === 'symmetric' ? 'HMsym' : 'HMmix';
}
