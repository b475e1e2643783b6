import type { Hardware } from '../../hal/hardware.js';
import type { Log } from '../../hal/log.js';
import type { ByteStream, SerialAddress } from '../../hal/stream.js';
import { FaultLog, KeptLink } from '../recovery.js';
import type { Fix, Gnss } from './gnss.js';
import { readFix, readSentence } from './nmea.js';

/** The standard allows 82 characters, and some receivers send a few more. Of a longer line, only the end is kept. */
const MAX_LINE_LENGTH = 160;
export const NMEA_SILENCE_MS = 3000;

/** A satellite receiver that sends NMEA 0183 on a serial port. */
export class NmeaReceiver implements Gnss {
  private readonly port: KeptLink<ByteStream>;
  private listener: ((fix: Fix) => void) | undefined;
  private unfinished = '';

  constructor(hardware: Hardware, log: Log, address: SerialAddress) {
    const reason = `no NMEA sentence on ${address.path} at ${address.baud} baud: check the wiring, and "baud"`;
    this.port = new KeptLink(hardware.clock, new FaultLog('GNSS', log), {
      connect: (lost) => hardware.serial(address, { data: (bytes) => this.receive(bytes), lost }),
      silence: { ms: NMEA_SILENCE_MS, reason },
    });
  }

  open(listener: (fix: Fix) => void): Promise<void> {
    this.listener = listener;
    return this.port.open();
  }

  close(): Promise<void> {
    return this.port.close();
  }

  private receive(bytes: Uint8Array): void {
    const lines = (this.unfinished + Buffer.from(bytes).toString('latin1')).split(/[\r\n]/);
    this.unfinished = (lines.pop() ?? '').slice(-MAX_LINE_LENGTH);
    for (const line of lines) {
      const fields = readSentence(line.slice(-MAX_LINE_LENGTH));
      if (!fields) continue;
      this.port.heard();
      const fix = readFix(fields);
      if (fix) this.listener?.(fix);
    }
  }
}
