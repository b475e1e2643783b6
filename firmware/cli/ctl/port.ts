import { FaultLog, KeptLink } from '../../../drivers/recovery.js';
import type { Clock } from '../../../hal/clock.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import type { ByteStream, SerialAddress } from '../../../hal/stream.js';
import type { Wire } from '../../remote/serial/wire.js';

/** Some USB adapters come back from a glitch deaf, without saying so. Opening them again cures that. */
const REOPEN_AFTER_MS = 60_000;

/** The serial port at either end of the head-unit link. It is opened again whenever it has been unplugged. */
export class Port implements Wire {
  readonly baud: number;
  private readonly link: KeptLink<ByteStream>;
  private end?: { receive(bytes: Uint8Array): boolean };

  constructor(address: SerialAddress, serial: Hardware['serial'], clock: Clock, log: Log) {
    const data = (bytes: Uint8Array): void => void (this.end?.receive(bytes) && this.link.heard());
    const reason = `no frame on ${address.path} at ${address.baud} baud: check the wiring, and the baud rate`;
    this.baud = address.baud;
    this.link = new KeptLink(clock, new FaultLog('the head-unit link', log), {
      connect: (lost) => serial(address, { data, lost }),
      silence: { ms: REOPEN_AFTER_MS, reason },
    });
  }

  get queuedBytes(): number {
    return this.link.current?.queuedBytes ?? 0;
  }

  open(end: Port['end']): Promise<void> {
    this.end = end;
    return this.link.open();
  }

  write(bytes: Uint8Array): void {
    this.link.current?.write(bytes);
  }

  close(): Promise<void> {
    return this.link.close();
  }
}
