/** An HD Radio station: programmes and data → transfer frames → coded rows → OFDM, added to an analogue host. */
import { amLayoutOf, fmLayoutOf, modeOf } from '../../bearers/hd/modes.js';
import { AM, FM, FRAME_SECONDS, type Waveform } from '../../bearers/hd/waveforms.js';
import { AmTransmitter } from '../am/transmitter.js';
import { FmTransmitter } from '../fm/transmitter.js';
import { atRate } from '../resampler.js';
import type { Transmitter } from '../transmitter.js';
import { createChannelCoder } from './channel-coder.js';
import type { HdDescription } from './description.js';
import { amMapper, fmMapper } from './mappers.js';
import { Modulator } from './modulator.js';
import { Multiplexer } from './multiplexer.js';
import { MODES } from './plan.js';
import { StationInformation } from './station-information.js';

/** The host is late by this many L1 frames, so that a fade does not hit the same sound in both. */
const HOST_DELAY_FRAMES = { FM: 3, AM: 4.5 };
const BANDWIDTH_HZ = { FM: 400_000, AM: 30_000 };

function openHost(
  { programmes, ballGame }: HdDescription,
  { band, rateHz }: Waveform,
  folder?: string,
): Pick<Transmitter, 'render'> {
  const first = programmes[0].programme;
  const programme = {
    ...first,
    delaySeconds: (first.delaySeconds ?? 0) + (ballGame ? 0 : HOST_DELAY_FRAMES[band] * FRAME_SECONDS),
  };
  if (band === 'AM') return atRate(new AmTransmitter({ programme }, { folder }), rateHz);
  return atRate(new FmTransmitter({ programme, stereo: true, preemphasisUs: 75 }, { folder }), rateHz);
}

/** `startUtcMs` is the time at frame 0, and `folder` is where a programme's file is. `modeNumber` is what the control bits say. */
export function createHdTransmitter(
  description: HdDescription,
  { startUtcMs = 0, folder }: { startUtcMs?: number; folder?: string } = {},
  modeNumber = MODES[description.mode].number,
): Transmitter {
  const { number } = MODES[description.mode];
  const waveform = description.mode.startsWith('MA') ? AM : FM;
  const { band, rateHz, blocksPerFrame } = waveform;
  const mode = modeOf(waveform, { mode: number, options: 0 });
  const station = new StationInformation(description, blocksPerFrame, startUtcMs);
  const multiplexer = new Multiplexer(description, mode.blends, folder);
  const channels = mode.channels((length) => new Int32Array(length));
  const rows = createChannelCoder(channels, blocksPerFrame, (channel, index) =>
    channel.name === 'PIDS' ? station.frame(index) : multiplexer.frame(channel, index),
  );

  const amLayout = band === 'AM' && amLayoutOf(number);
  const mapper = amLayout
    ? amMapper(modeNumber, amLayout)
    : fmMapper(modeNumber, fmLayoutOf(number)?.partitions ?? 0, description.digitalDb);
  const digital = new Modulator(waveform, mapper, rows);
  const host = mode.blends ? openHost(description, waveform, folder) : undefined;
  // All-digital AM keeps a bare carrier.
  const carrier = Number(band === 'AM' && !host);
  const scale = 1 / Math.sqrt(digital.power + (host ? 1 : carrier));

  return {
    rateHz,
    bandwidthHz: BANDWIDTH_HZ[band],
    render(startFrame, iq) {
      const analogue = new Float32Array(iq.length);
      host?.render(startFrame, analogue);
      digital.render(startFrame, iq);
      for (let i = 0; i < iq.length; i += 2) {
        iq[i] = scale * (iq[i] + analogue[i] + carrier);
        iq[i + 1] = scale * (iq[i + 1] + analogue[i + 1]);
      }
    },
  };
}
