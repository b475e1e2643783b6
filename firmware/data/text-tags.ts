/** The tags by which DL Plus (TS 102 980) and RT+ name parts of a text. Both use the same content types. */
import { displayable } from './charsets.js';

export interface TextTag {
  contentType: number;
  /** In characters. */
  start: number;
  length: number;
}

/** From content type 1. A dash marks one that is reserved or private. */
const CONTENT_TYPES = `
  title album trackNumber artist composition movement conductor composer band comment genre
  news localNews stockMarket sport lottery horoscope dailyDiversion health event scene cinema tv dateTime
  weather traffic alarm advertisement url otherInfo
  stationShortName stationName programmeNow programmeNext programmePart host editorialStaff frequency homepage
  subchannel hotlinePhone studioPhone otherPhone studioSms otherSms hotlineEmail studioEmail otherEmail otherMms
  chat chatCentre voteQuestion voteCentre - - - - - place appointment identifier purchase getData`
  .trim()
  .split(/\s+/);

/** The types up to this one describe the item on the air, and hold only while it is running. */
const LAST_ITEM_TYPE = 11;

/** `text` is as it was sent, control codes included. */
export function applyTags(text: string, tags: readonly TextTag[], itemRunning: boolean): Record<string, string> {
  const characters = [...text];
  const named: Record<string, string> = {};
  for (const { contentType, start, length } of tags) {
    const name = CONTENT_TYPES[contentType - 1] ?? '-';
    const value = displayable(characters.slice(start, start + length).join(''));
    if (name !== '-' && value && (itemRunning || contentType > LAST_ITEM_TYPE)) named[name] = value;
  }
  return named;
}
