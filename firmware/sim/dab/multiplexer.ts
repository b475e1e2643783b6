import { INTERLEAVER_DEPTH } from '../../bearers/dab/coding/subchannel-decoder.js';
import { MODES } from '../../bearers/dab/ofdm/modes.js';
import { concatenate } from '../../data/fields.js';
import { journalineGroups } from '../data/journaline.js';
import { openProgramme } from '../programmes/programme.js';
import { modulo, recent } from '../timeline.js';
import type { MultiplexSource } from './channel-coder.js';
import { configurationAt, configurations, PACKET_KBPS, type Placed } from './configuration.js';
import type { DabDescription } from './description.js';
import { PERIOD_CIFS, periodFibs } from './fic.js';
import { packetCarousel } from './packets.js';
import { audioFrames } from './super-frames.js';

/** The FIBs and logical frames of a described ensemble. */
export function createMultiplexer(description: DabDescription, startUtcMs: number, folder?: string): MultiplexSource {
  const all = configurations(description.services);
  const { fibsPerCif } = MODES[description.mode];
  const fibsOf = recent(1, (period) => periodFibs(description, all, startUtcMs, period));
  const contents = description.services.map((service) => ({
    audio: service.programme && audioFrames(service, openProgramme(service.programme, folder)),
    packets: service.journaline && packetCarousel(journalineGroups(service.journaline), 3 * PACKET_KBPS),
  }));
  const placedAt = (cif: number, id: number): Placed | undefined =>
    configurationAt(all, cif).subchannels.find((placed) => placed.id === id);

  return {
    fibs(cif) {
      const first = modulo(cif, PERIOD_CIFS) * fibsPerCif;
      return concatenate(fibsOf(Math.floor(cif / PERIOD_CIFS)).slice(first, first + fibsPerCif));
    },
    subchannels: (cif) => configurationAt(all, cif).subchannels,
    logicalFrame(id, frame) {
      const now = placedAt(frame, id);
      if (!now) return undefined;
      // §6.5: a sub-channel that shrinks must do so 15 frames early, so that the interleaver is clear in time.
      const soon = placedAt(frame + INTERLEAVER_DEPTH - 1, id) ?? now;
      const { protection, service, content } = soon.protection.size < now.protection.size ? soon : now;
      const bytes = contents[service][content]?.(frame, protection.kbps);
      return bytes && { bytes, protection };
    },
  };
}
