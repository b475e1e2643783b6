import { CRC16 } from '../../fec/crc.js';
import type { FileObject } from '../content.js';
import type { DataGroup } from '../data-group.js';
import { MAX_OBJECTS } from '../limits.js';
import { MotCarousel } from './carousel.js';
import type { MotHeader } from './header.js';

/** A carousel of files, such as a web site or a programme guide. Delivers each when it is new or has changed. */
export class MotFiles {
  private readonly carousel = new MotCarousel((header, body) => this.receive(header, body));
  /** By name, from the oldest. */
  private readonly fingerprints = new Map<string, string>();

  constructor(private readonly deliver: (file: FileObject) => void) {}

  push(group: DataGroup): void {
    this.carousel.push(group);
  }

  private receive({ name, mime, update }: MotHeader, body: Uint8Array): void {
    const fingerprint = `${body.length}/${CRC16.of(body)}`;
    if (update || this.fingerprints.get(name) === fingerprint) return;
    this.fingerprints.set(name, fingerprint);
    const [oldest] = this.fingerprints.keys();
    if (this.fingerprints.size > MAX_OBJECTS) this.fingerprints.delete(oldest);
    this.deliver({ type: 'file', name, mime, body });
  }
}
