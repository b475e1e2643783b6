/** Adds up the stations of a description, and passes them through its channel. */
import { InputError } from '../../../hal/errors.js';
import { openTransmitter } from '../../sim/air/systems.js';
import { Channel } from '../../sim/channel/channel.js';
import { frequencyShift } from '../../sim/channel/faults.js';
import { atRate } from '../../sim/resampler.js';
import type { Transmitter } from '../../sim/transmitter.js';
import type { SignalDescription } from './description.js';

const BLOCK_FRAMES = 1 << 15;
/** What sound programs expect of a WAV file. */
const LOWEST_USUAL_RATE_HZ = 48_000;

interface Station {
  transmitter: Transmitter;
  offsetHz: number;
  levelDb: number;
}

export interface Sampling {
  rateHz?: number;
  /** Where in the samples the signal is to lie, so that their real part alone can carry it. */
  ifHz?: number;
}

/** The main station comes first. */
export function openStations(description: SignalDescription, folder: string): Promise<Station[]> {
  const surroundings = { startUtcMs: description.start.getTime(), folder };
  const tables = [{ ...description, offsetHz: 0, levelDb: 0 }, ...description.neighbour];
  return Promise.all(
    tables.map(async (table) => ({ ...table, transmitter: await openTransmitter(table, surroundings) })),
  );
}

function chooseRateHz(nativeHz: number, neededHz: number, askedHz: number | undefined): number {
  if (askedHz && askedHz < neededHz) {
    throw new InputError(`a rate of ${askedHz} Hz cannot hold this signal: give --rate ${Math.ceil(neededHz)} or more`);
  }
  const usualHz = Math.max(nativeHz, LOWEST_USUAL_RATE_HZ);
  return askedHz ?? usualHz * Math.ceil(neededHz / usualHz);
}

export class Signal {
  readonly rateHz: number;
  /** Of all stations together, the main one having 1. */
  readonly power: number;
  private readonly channel: Channel;

  constructor(
    private readonly stations: Station[],
    { channel, seed }: SignalDescription,
    { rateHz, ifHz }: Sampling,
  ) {
    const main = stations[0].transmitter;
    const occupiedHz = main.occupiedHz ?? main.bandwidthHz;
    const bandwidthHz = Math.max(
      ...stations.map(({ transmitter, offsetHz }) => transmitter.bandwidthHz + 2 * Math.abs(offsetHz)),
    );
    const moved = (hz = 0): number => hz + (ifHz ?? 0);
    const offsetHz = moved(channel.offsetHz);
    const carriers = channel.carriers?.map((carrier) => ({ ...carrier, offsetHz: moved(carrier.offsetHz) }));
    const neededHz = Math.max(
      bandwidthHz + 2 * Math.abs(offsetHz),
      ...(carriers ?? []).map((carrier) => 2 * Math.abs(carrier.offsetHz)),
    );
    const lowestIfHz = Math.ceil(occupiedHz - main.bandwidthHz + bandwidthHz / 2);
    if (ifHz && ifHz < lowestIfHz)
      throw new InputError(`the signal would fold at 0 Hz: give --if ${lowestIfHz} or more`);
    // Taking the real part folds the noise of the negative frequencies into the band.
    const noiseBandHz = ifHz ? 2 * occupiedHz : occupiedHz;

    this.rateHz = chooseRateHz(main.rateHz, neededHz, rateHz);
    this.power = stations.reduce((sum, { levelDb }) => sum + 10 ** (levelDb / 10), 0);
    this.channel = new Channel(
      { ...channel, offsetHz, carriers },
      { rateHz: this.rateHz, occupiedHz: noiseBandHz, bandwidthHz, seed },
    );
  }

  /** Blocks of I/Q, each valid until the next. Samples that the channel loses are missing from `seconds`. */
  *blocks(seconds: number): Generator<Float32Array> {
    const sources = this.stations.map(({ transmitter, offsetHz, levelDb }) => ({
      transmitter: atRate(transmitter, this.rateHz),
      shift: frequencyShift(offsetHz / this.rateHz),
      gain: 10 ** (levelDb / 20),
    }));
    const frames = Math.round(seconds * this.rateHz);
    const sum = new Float32Array(2 * BLOCK_FRAMES);
    const one = new Float32Array(2 * BLOCK_FRAMES);
    for (let frame = 0; frame < frames; frame += BLOCK_FRAMES) {
      sum.fill(0);
      for (const { transmitter, shift, gain } of sources) {
        transmitter.render(frame, one);
        shift(frame, one);
        for (let i = 0; i < sum.length; i++) sum[i] += gain * one[i];
      }
      yield this.channel.process(sum.subarray(0, 2 * Math.min(BLOCK_FRAMES, frames - frame)));
    }
  }
}
