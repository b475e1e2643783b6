import type { Decoded, FrameCodec } from './codec.js';
import type { Fdk } from './fdk-library.js';
import type { AudioFormat } from './format.js';

const TRANSPORT_RAW = 0;
const TRANSPORT_DRM = 12;
const PARAMETER_LIMITER = 0x0004;
const PARAMETER_MAX_CHANNELS = 0x0012;
const PARAMETER_CLEAR_INPUT = 0x0603;
const FLAG_CONCEAL = 1;
/** After an error of this class, FDK has still written concealed output. */
const isConcealed = (status: number): boolean => status >> 12 === 4;

const MAX_FRAME_BYTES = 8192;
/** FDK works in the output buffer, with up to eight channels of 4096 samples. */
const PCM_CAPACITY = 8 * 4096;
/** Garbage can leave FDK in a state that good frames do not get it out of. By now its concealment has faded out. */
const ERRORS_BEFORE_REOPENING = 12;

/** AAC with SBR and PS, and xHE-AAC. */
export class AacCodec implements FrameCodec {
  private decoder: bigint;
  private errorsInRow = 0;
  private readonly input = new Uint8Array(MAX_FRAME_BYTES);
  /** FDK takes lists of buffers and of lengths, one for each layer. */
  private readonly inputs: BigUint64Array;
  private readonly lengths = new Uint32Array(1);
  private readonly unread = new Uint32Array(1);
  private readonly output = new Int16Array(PCM_CAPACITY);

  constructor(
    private readonly fdk: Fdk,
    private readonly format: AudioFormat,
  ) {
    this.inputs = BigUint64Array.of(fdk.addressOf(this.input));
    this.decoder = this.open();
  }

  decode(bytes?: Uint8Array): Decoded {
    const { fdk, decoder, output } = this;
    let status = -1;
    if (bytes?.length && bytes.length <= MAX_FRAME_BYTES) {
      this.load(bytes);
      fdk.fill(decoder, this.inputs, this.lengths, this.unread);
      status = fdk.decodeFrame(decoder, output, PCM_CAPACITY, 0);
      this.errorsInRow = status === 0 ? 0 : this.errorsInRow + 1;
    }
    const good = status === 0;
    if (!good && !isConcealed(status)) {
      if (status > 0) fdk.setParameter(decoder, PARAMETER_CLEAR_INPUT, 1);
      status = fdk.decodeFrame(decoder, output, PCM_CAPACITY, FLAG_CONCEAL);
    }
    const [rateHz, frames, channels] = fdk.streamInfo(decoder);
    if (this.errorsInRow === ERRORS_BEFORE_REOPENING) this.reopen();
    const valid =
      (status === 0 || isConcealed(status)) && rateHz > 0 && frames > 0 && (channels === 1 || channels === 2);
    return valid
      ? { good, pcm: { rateHz, channels, samples: output.subarray(0, frames * channels) } }
      : { good: false };
  }

  close(): void {
    this.fdk.close(this.decoder);
  }

  private open(): bigint {
    const { fdk, format } = this;
    const decoder = fdk.open(format.transport === 'drm' ? TRANSPORT_DRM : TRANSPORT_RAW, 1);
    this.load(format.config);
    if (fdk.configure(decoder, this.inputs, this.lengths) !== 0) {
      fdk.close(decoder);
      throw new Error(`no audio: the AAC library does not support this ${format.codec} configuration`);
    }
    // Broadcast audio is limited already, and FDK's limiter costs CPU and delay.
    fdk.setParameter(decoder, PARAMETER_LIMITER, 0);
    fdk.setParameter(decoder, PARAMETER_MAX_CHANNELS, 2);
    return decoder;
  }

  private reopen(): void {
    const fresh = this.open();
    this.close();
    this.decoder = fresh;
    this.errorsInRow = 0;
  }

  private load(bytes: Uint8Array): void {
    this.input.set(bytes);
    this.lengths[0] = this.unread[0] = bytes.length;
  }
}
