/** Where each system is broadcast, and how long a radio should wait for it. */
import { BAND_III } from '../../hal/frequency.js';
import type { Band, BandPlan, System } from '../radio/plan.js';
import type { BearerId } from './bearer.js';
import { DAB_BANDWIDTH_HZ } from './dab/channels.js';

type WorldRegion = 'europe' | 'africa' | 'asia' | 'oceania' | 'japan' | 'americas';

const DIGITAL = { analogue: false, lostDb: -5, alarms: true, quickServiceChange: false };
const ANALOGUE = { analogue: true, alarms: true, quickServiceChange: false, burstMs: 150 };

const SYSTEMS: Record<BearerId, System> = {
  dab: { ...DIGITAL, rank: 1, detectMs: 400, listMs: 3000, startMs: 3000, burstMs: 250, needsDb: 8 },
  hd: { ...DIGITAL, rank: 2, detectMs: 600, listMs: 6000, startMs: 9000, burstMs: 1500, needsDb: 12 },
  drm: {
    ...DIGITAL,
    rank: 3,
    detectMs: 800,
    listMs: 5000,
    startMs: 6000,
    burstMs: 500,
    needsDb: 14,
    quickServiceChange: true,
  },
  fm: { ...ANALOGUE, rank: 4, detectMs: 150, listMs: 1500, startMs: 1000, needsDb: 17, lostDb: -6 },
  am: { ...ANALOGUE, rank: 5, detectMs: 400, listMs: 1500, startMs: 6000, needsDb: 26, lostDb: -14, alarms: false },
};

/** The broadcast bands from 120 m to 11 m in kHz, with the edges that stations really use. */
// prettier-ignore
const SHORT_WAVE_KHZ = [
  [2300, 2495], [3200, 3400], [3900, 4000], [4750, 5060], [5800, 6250], [7200, 7600], [9300, 9990], [11_500, 12_160],
  [13_570, 13_870], [15_030, 15_800], [17_480, 17_900], [18_900, 19_020], [21_450, 21_850], [25_670, 26_100],
];

function raster(fromKhz: number, toKhz: number, stepKhz: number): number[] {
  return Array.from({ length: (toKhz - fromKhz) / stepKhz + 1 }, (_, index) => 1000 * (fromKhz + index * stepKhz));
}

function bandsOf(region: WorldRegion): Band[] {
  const americas = region === 'americas';
  const longWave = raster(153, 279, 9);
  const mediumWave = americas ? raster(530, 1700, 10) : raster(531, 1701, 9);
  const shortWave = SHORT_WAVE_KHZ.flatMap(([from, to]) => raster(from, to, 5));
  const fm = americas ? raster(87_700, 107_900, 200) : raster(region === 'japan' ? 76_000 : 87_500, 108_000, 100);
  const blocks = BAND_III.map(({ hz }) => hz);
  return [
    { fromHz: 100e3, toHz: 500e3, channelsHz: longWave, spacingHz: 9e3, bearers: ['drm', 'am'] },
    { fromHz: 500e3, toHz: 1.8e6, channelsHz: mediumWave, spacingHz: 9e3, bearers: ['drm', 'hd', 'am'] },
    { fromHz: 1.8e6, toHz: 30e6, channelsHz: shortWave, spacingHz: 9e3, bearers: ['drm', 'am'] },
    { fromHz: 30e6, toHz: 174e6, channelsHz: fm, spacingHz: 200e3, bearers: ['hd', 'fm', 'drm'] },
    { fromHz: 174e6, toHz: 300e6, channelsHz: blocks, spacingHz: DAB_BANDWIDTH_HZ, bearers: ['dab', 'drm'] },
  ];
}

export interface Locale {
  region: WorldRegion;
  /** Leaves the other systems out of every band. */
  bearers?: readonly BearerId[];
  /** Where it is not the region's usual one. */
  deemphasisUs?: 50 | 75;
}

export function bandPlan({ region, bearers, deemphasisUs = region === 'americas' ? 75 : 50 }: Locale): BandPlan {
  const isWanted = (bearer: BearerId): boolean => bearers?.includes(bearer) ?? true;
  const bands = bandsOf(region).map((band) => ({ ...band, bearers: band.bearers.filter(isWanted) }));
  return { systems: SYSTEMS, bands, deemphasisUs };
}
