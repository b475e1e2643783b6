import type { Display } from '../../../drivers/displays/display.js';
import type { Gnss } from '../../../drivers/gnss/gnss.js';
import type { Input } from '../../../drivers/inputs/input.js';
import type { Tuner } from '../../../drivers/tuners/tuner.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { PcmPlayback } from '../../../hal/pcm.js';
import type { SerialAddress } from '../../../hal/stream.js';
import type { BearerId, Position } from '../../bearers/alternatives.js';
import type { Receiver } from '../../radio/receiver.js';
import type { Simulation } from '../../sim/board/simulation.js';

/** What a board file says about the radio itself. */
export interface BoardSettings {
  /** Sets the medium-wave raster, the FM band and its de-emphasis. */
  region: 'europe' | 'africa' | 'asia' | 'oceania' | 'japan' | 'americas';
  /** The systems to receive. Absent for all that the tuners can. */
  bearers?: BearerId[];
  /** Where the radio stands, for a board without GNSS. */
  position?: Position;
  cirafZone?: number;
  deemphasisUs: 50 | 75;
  /** What a radio plays that has never been tuned. */
  firstStation?: { hz: number; bearer?: BearerId };
  stateFolder?: string;
  /** The ZeroMQ link. Any address but `ipc://` and loopback needs the key file and the clients' public keys. */
  control?: { endpoint: string; keyFile?: string; allowedClients: string[] };
  headUnit?: SerialAddress;
  /** Absent when the browser panel is switched off. */
  panel?: { host?: string; port?: number; token?: string };
}

/** The drivers of a board, real or virtual. None is open yet: whoever opens one closes it. */
export interface Board {
  readonly name: string;
  readonly settings: BoardSettings;
  /** With the clock, the watchdog and the serial ports. */
  readonly hardware: Hardware;
  readonly tuners: readonly Tuner[];
  /** Tuners that demodulate by themselves. */
  readonly receivers: readonly Receiver[];
  readonly displays: readonly Display[];
  readonly inputs: readonly Input[];
  /** Always starts. Without a sound card the clock sets the pace, and `problem` says why nothing is heard. */
  readonly playback: PcmPlayback & { readonly problem: string | undefined };
  readonly gnss?: Gnss;
  /** Present on the virtual board, whose clock stands still until this runs. */
  readonly simulation?: Simulation;
}
