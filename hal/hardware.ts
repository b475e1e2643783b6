import type { CaptureFormat, CaptureSink, PcmCapture } from './capture.js';
import type { Clock } from './clock.js';
import type { Framebuffer } from './framebuffer.js';
import type { Gpio } from './gpio.js';
import type { I2cAddress, I2cDevice } from './i2c.js';
import type { PcmPlayback } from './pcm.js';
import type { ByteStream, SerialAddress, StreamListener, TcpAddress } from './stream.js';
import type { Watchdog } from './watchdog.js';

/** All that a driver can reach. Linux supplies it, and so does the virtual board. Errors say how to fix the fault. */
export interface Hardware {
  readonly clock: Clock;
  readonly gpio: Gpio;
  readonly watchdog: Watchdog;
  /** Touches nothing until the first transfer. `chip` names it in messages. */
  i2c(chip: string, address: I2cAddress): I2cDevice;
  serial(address: SerialAddress, listener: StreamListener): Promise<ByteStream>;
  connect(address: TcpAddress, listener: StreamListener): Promise<ByteStream>;
  capture(format: CaptureFormat, sink: CaptureSink): Promise<PcmCapture>;
  /** `onLost` is called if the card stops for good after it has started. */
  playback(device: string, onLost: (reason: Error) => void): PcmPlayback;
  framebuffer(path: string): Promise<Framebuffer>;
}
