import type { DataObject, FileObject, JournalinePage, TextMessage } from '../data/content.js';

export const MAX_PAGES = 1000;

/** What the chosen station has sent to be looked at. */
export class Gallery {
  text?: TextMessage;
  /** Why it cannot be heard, such as a missing codec. */
  notice?: string;
  slide?: { file: FileObject; serial: number };
  pageSerial?: number;
  readonly pages = new Map<number, JournalinePage>();
  private serial = 0;

  add(object: DataObject): void {
    if (object.type === 'slide') this.slide = { file: object, serial: ++this.serial };
    if (object.type !== 'journaline') return;
    this.pages.delete(object.id);
    this.pages.set(object.id, object);
    this.pageSerial = ++this.serial;
    // The root menu stays, since nothing can be reached without it.
    const [first, second] = this.pages.keys();
    if (this.pages.size > MAX_PAGES) this.pages.delete(first === 0 ? second : first);
  }

  clear(): void {
    this.text = this.notice = this.slide = this.pageSerial = undefined;
    this.pages.clear();
  }
}
