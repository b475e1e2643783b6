/** The user applications that DAB defines (TS 101 756 table 16) and DRM borrows. */
import { hex } from '../fec/bits.js';
import type { DataObject } from './content.js';
import type { DataGroup } from './data-group.js';
import { Journaline } from './journaline.js';
import { MotFiles } from './mot/files.js';
import { SlideShow } from './mot/slideshow.js';

export const UserApplication = { slideShow: 0x002, webSite: 0x003, programmeGuide: 0x007, journaline: 0x44a } as const;

export interface Application {
  push(group: DataGroup): void;
  /** The time that the station gives, for content that is to be shown later. */
  setTime?(utcMs: number): void;
}

const NAMES: Partial<Record<number, string>> = {
  [UserApplication.slideShow]: 'SlideShow',
  [UserApplication.webSite]: 'Broadcast Web Site',
  0x004: 'TPEG',
  0x005: 'DGPS',
  0x006: 'TMC',
  [UserApplication.programmeGuide]: 'Programme guide',
  0x008: 'DAB Java',
  0x009: 'DMB',
  0x00a: 'IP data',
  [UserApplication.journaline]: 'Journaline',
};

export function applicationName(type: number): string {
  return NAMES[type] ?? `application ${hex(type, 3)}`;
}

/** `parameters` are the bytes that follow the type in the signalling. Returns nothing for a type that has no decoder. */
export function createApplication(
  type: number,
  parameters: Uint8Array,
  deliver: (object: DataObject) => void,
): Application | undefined {
  switch (type) {
    case UserApplication.slideShow:
      return new SlideShow(deliver);
    case UserApplication.webSite:
    case UserApplication.programmeGuide:
      return new MotFiles(deliver);
    case UserApplication.journaline:
      // A version, and then the length of each page's extended header.
      return new Journaline(deliver, parameters.at(1));
    default:
      return undefined;
  }
}
