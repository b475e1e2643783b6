/** What data applications deliver, whichever bearer carried them. Every string here comes from the air. */

export interface TextMessage {
  /** Empty when the station clears the display. */
  text: string;
  direction?: 'ltr' | 'rtl';
  /** Parts of the text that DL Plus, RT+ or ID3 has named, such as `title`, `artist` and `album`. */
  tags?: Record<string, string>;
}

export interface FileObject {
  type: 'slide' | 'file';
  name: string;
  mime: string;
  body: Uint8Array;
}

export interface JournalinePage {
  type: 'journaline';
  /** The root menu is 0. */
  id: number;
  kind: 'menu' | 'text' | 'title' | 'list';
  title: string;
  text?: string;
  /** A menu's links, or a list's rows with tabs between their columns. */
  items: { label: string; target?: number }[];
}

export type DataObject = FileObject | JournalinePage;
