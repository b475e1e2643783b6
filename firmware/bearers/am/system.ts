import type { AnalogueSystem } from '../../data/analogue-channel.js';

/** AM is planned for 26 dB. The longest AMSS data takes 32 s, but a scan waits only for a short label. */
export const AM: AnalogueSystem = {
  placeholderId: '000000',
  cleanDb: 26,
  settleSeconds: 0.04,
  holdSeconds: 1,
  dataSeconds: 0.6,
  labelSeconds: 20,
  forgetSeconds: 10,
};
