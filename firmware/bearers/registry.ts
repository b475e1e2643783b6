/** Every system that the radio can receive. Each is loaded only when it is used. */
import type { BearerId, BearerModule, FeedModule } from './bearer.js';

export interface BearerEntry {
  name: string;
  /** A digital lock is proof. An analogue one may be only the host or the neighbour of a digital signal. */
  analogue: boolean;
  /** The least sample rate that can hold its narrowest signal. */
  minRateHz: number;
  /** What a tuner must deliver around this frequency. The widest DRM channels reach 15 kHz above theirs. */
  bandwidthHz(hz: number): number;
  /** The part of such a channel that always holds energy. */
  busyHz(hz: number): number;
  load(): Promise<{ default: BearerModule }>;
}

const byBand = (belowVhf: number, vhf: number) => (hz: number) => (hz < 30e6 ? belowVhf : vhf);

/** Where two analogue bearers lock on one recording, the earlier wins. */
// prettier-ignore
export const BEARERS: Record<BearerId, BearerEntry> = {
  drm: { name: 'DRM', analogue: false, minRateHz: 8e3, bandwidthHz: byBand(30e3, 100e3), busyHz: byBand(9e3, 96e3), load: () => import('./drm/receiver.js') },
  dab: { name: 'DAB', analogue: false, minRateHz: 1.6e6, bandwidthHz: () => 1536e3, busyHz: () => 1536e3, load: () => import('./dab/receiver.js') },
  hd: { name: 'HD Radio', analogue: false, minRateHz: 30e3, bandwidthHz: byBand(30e3, 400e3), busyHz: byBand(9e3, 150e3), load: () => import('./hd/receiver.js') },
  fm: { name: 'FM', analogue: true, minRateHz: 106e3, bandwidthHz: () => 200e3, busyHz: () => 150e3, load: () => import('./fm/receiver.js') },
  am: { name: 'AM', analogue: true, minRateHz: 8e3, bandwidthHz: () => 10e3, busyHz: () => 9e3, load: () => import('./am/receiver.js') },
};

export const BEARER_IDS = Object.keys(BEARERS) as BearerId[];

export interface FeedEntry {
  name: string;
  bearer: BearerId;
  /** Matches the first bytes of such a file, read as Latin-1. */
  start: RegExp;
  /** Matches its usual names, for a capture that begins in the middle. */
  fileName: RegExp;
  load(): Promise<{ default: FeedModule }>;
}

/* eslint-disable no-control-regex -- these patterns match binary data */
// prettier-ignore
export const FEEDS = {
  dcp: { name: 'MDI/RSCI', bearer: 'drm', start: /^(fio_|AF.{7}T|PF..\0.{2}\0|\n\r\r\n|\xa1\xb2(\xc3\xd4|<M)|(\xd4\xc3|M<)\xb2\xa1)/s, fileName: /\.(ff|mdi|rsci|rs[a-dmq]|pcap|pcapng)$/i, load: () => import('./drm/dcp/feed.js') },
  eti: { name: 'ETI', bearer: 'dab', start: /^.(\x07:\xb6|\xf8\xc5I)/s, fileName: /\.eti$/i, load: () => import('./dab/eti-feed.js') },
  spy: { name: 'RDS Spy log', bearer: 'fm', start: /^(\xef\xbb\xbf)?(<recorder=|([\dA-F-]{4} ){3}[\dA-F-]{4}\s)/, fileName: /\.spy$/i, load: () => import('./fm/spy-feed.js') },
} satisfies Record<string, FeedEntry>;
