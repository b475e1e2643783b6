/** Loaded before the command, this makes the AAC library fault on any stereo DRM service, by giving it a wild pointer. */
import { AacCodec } from '../../../../firmware/audio/aac-codec.js';

const STEREO = 2;
const { decode } = AacCodec.prototype;

AacCodec.prototype.decode = function (bytes) {
  if (((this.format.config[0] >> 3) & 3) === STEREO) this.decoder = 64n;
  return decode.call(this, bytes);
};
