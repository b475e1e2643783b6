import type { Arena } from '../../../dsp/arena.js';
import type { Viterbi } from '../../../fec/viterbi.js';
import type { Subchannel } from '../fic/organisation.js';
import { SubchannelDecoder } from './subchannel-decoder.js';

interface LogicalFrameSink {
  /** Without a frame if there is none to be had for this CIF. */
  push(subchannel: Subchannel, frame?: Uint8Array): void;
}

/** The main service channel: lends a few decoders to whichever sub-channels are wanted. */
export class MscDecoder {
  private readonly slots: { id?: number; decoder: SubchannelDecoder }[];

  constructor(arena: Arena, viterbi: Viterbi, maxSubchannels: number) {
    this.slots = Array.from({ length: maxSubchannels }, () => ({ decoder: new SubchannelDecoder(arena, viterbi) }));
  }

  reset(): void {
    for (const slot of this.slots) slot.id = undefined;
  }

  decode(cif: Int16Array | undefined, wanted: readonly Subchannel[], sink: LogicalFrameSink): void {
    const { slots } = this;
    for (const slot of slots) if (!wanted.some(({ id }) => id === slot.id)) slot.id = undefined;
    for (const subchannel of wanted) {
      const slot = slots.find(({ id }) => id === subchannel.id) ?? slots.find(({ id }) => id === undefined);
      if (!slot) continue;
      if (slot.id === undefined) slot.decoder.reset();
      slot.id = subchannel.id;
      sink.push(subchannel, slot.decoder.process(cif, subchannel));
    }
  }
}
