/** Loaded before the command, this makes the AAC library fault on any stereo DRM service, by giving it a wild pointer. */
import koffi from 'koffi';

const STEREO = 2;
const { load } = koffi;
let isPoisoned = false;

const WRAPPERS = {
  aacDecoder_ConfigRaw: (call) => (decoder, buffers, lengths) => {
    isPoisoned = ((koffi.decode(buffers[0], 'uint8_t') >> 3) & 3) === STEREO;
    return call(decoder, buffers, lengths);
  },
  aacDecoder_DecodeFrame:
    (call) =>
    (decoder, ...rest) =>
      call(isPoisoned ? 64n : decoder, ...rest),
};

koffi.load = (path) => {
  const library = load(path);
  const func = (signature) => {
    const call = library.func(signature);
    return WRAPPERS[/(\w+)\(/.exec(signature)[1]]?.(call) ?? call;
  };
  return { func };
};
