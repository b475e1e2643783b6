import type { MscLayout } from './multiplex/configuration.js';
import type { ChannelParameters } from './multiplex/fac.js';
import { sdcRates } from './tables/code-rates.js';
import { bandwidthHz, type RobustnessMode } from './tables/modes.js';

/** How a signal is built, for people. The protection is known once the SDC has described the multiplex. */
export function signalDetails(
  mode: RobustnessMode | undefined,
  channel: ChannelParameters,
  layout?: MscLayout,
): Record<string, string> {
  const family = channel.modeE ? 'E' : 'A';
  const sdc = sdcRates(family, channel.sdcMode);
  return {
    mode: mode ?? 'unknown',
    bandwidth: `${bandwidthHz(family, channel.occupancy) / 1000} kHz`,
    interleaving: channel.longInterleaving ? 'long' : 'short',
    modulation: channel.mscMode,
    ...(layout && { protection: protection(layout) }),
    SDC: sdc.length > 1 ? '16-QAM' : `4-QAM, rate ${sdc[0]}`,
  };
}

function protection({ protectionA, protectionB, partABytes, hierarchical }: MscLayout): string {
  const main = partABytes > 0 ? `${protectionA} for part A, ${protectionB} for part B` : `${protectionB}`;
  return hierarchical ? `${main}, ${hierarchical.protection} for the hierarchical stream` : main;
}
