import { messageOf } from '../errors.js';
import type { ByteStream, SerialAddress, StreamListener } from '../stream.js';
import { loadAddon } from './native.js';
import { byteStreamOf } from './byte-stream.js';

/** The package reports faults only as text. */
const CURES: [RegExp, string][] = [
  [/no such file/i, 'it is not there: plug it in, or correct "path"'],
  [/permission denied/i, 'permission denied: add this user to the group "dialout"'],
  [/cannot lock|busy/i, 'another program has it: stop that, or take the login console off this port'],
];

export async function openSerial({ path, baud }: SerialAddress, listener: StreamListener): Promise<ByteStream> {
  const { SerialPort } = await loadAddon('serialport', 'a serial port', () => import('serialport'));
  const port = new SerialPort({ path, baudRate: baud, autoOpen: false });
  const error = await new Promise((resolve) => port.open(resolve));
  if (error) {
    const cure = CURES.find(([pattern]) => pattern.test(messageOf(error)))?.[1] ?? messageOf(error);
    throw new Error(`cannot open the serial port ${path}: ${cure}`);
  }
  const lost = (reason: Error): void =>
    listener.lost(new Error(`lost the serial port ${path}: plug it in again`, { cause: reason }));
  const shut = (): Promise<void> => new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve()));
  return byteStreamOf(port, { data: (bytes) => listener.data(bytes), lost }, shut);
}
