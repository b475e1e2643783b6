import { open } from 'node:fs/promises';
import { statSync } from 'node:fs';
import { WavWriter } from '../../../drivers/recordings/wav-writer.js';
import { fileError, InputError } from '../../../hal/errors.js';
import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import { isUdp } from './decode.js';
import type { TimedEvent } from './events.js';
import type { ObjectFolder } from './object-folder.js';

export interface OutputPaths {
  wav?: string;
  objects?: string;
  rsci?: string;
}

interface PacketSink {
  write(bytes: Uint8Array): Promise<unknown>;
  close(): unknown;
}

function refuseToOverwrite(input: string, output?: string): void {
  const [from, to] = [input, output].map((path) => (path ? statSync(path, { throwIfNoEntry: false }) : undefined));
  if (from?.isFile() && from.ino === to?.ino && from.dev === to.dev) {
    throw new InputError(`${output} is the input itself: choose another name for the output`);
  }
}

async function openPacketSink(target: string): Promise<PacketSink> {
  if (isUdp(target)) return new (await import('./udp.js')).DatagramSender(target);
  return open(target, 'w').catch((error: unknown) => Promise.reject(fileError('write', target, error)));
}

/** The files and sockets that `decode` writes to. */
export class Outputs {
  private wav?: WavWriter;
  private objects?: ObjectFolder;
  private rsci?: PacketSink;

  /** Call it once the input is known to be readable, so that a mistyped command destroys nothing. */
  async open(input: string, { wav, objects, rsci }: OutputPaths): Promise<void> {
    for (const output of [wav, rsci]) refuseToOverwrite(input === '-' ? '/dev/stdin' : input, output);
    if (objects) this.objects = new (await import('./object-folder.js')).ObjectFolder(objects);
    if (rsci) this.rsci = await openPacketSink(rsci);
    if (wav) this.wav = new WavWriter(wav, OUTPUT_RATE_HZ);
  }

  /** Returns the path that an object was saved under. */
  async write(event: TimedEvent): Promise<string | undefined> {
    if (event.type === 'sound') this.wav?.write(event.samples);
    if (event.type === 'monitor') await this.rsci?.write(event.packet);
    return event.type === 'object' ? this.objects?.save(event.object) : undefined;
  }

  async close(): Promise<void> {
    this.wav?.close();
    await this.rsci?.close();
  }
}
