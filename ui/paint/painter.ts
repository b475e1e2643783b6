import type { DisplayImage } from '../../drivers/displays/display.js';
import type { View } from '../view.js';
import type { Slide } from './slide.js';

export interface Painted {
  /** When scrolling text next moves. Infinite if all is still. */
  nextMs: number;
  /** How far a page can be scrolled. */
  lastLine: number;
}

/** Lays views out for one display. */
export interface Painter {
  /** Whether the picture is wanted for this view, and so worth decoding. */
  showsSlide(view: View): boolean;
  paint(view: View, nowMs: number, slide?: Slide): Painted;
  /** Sends what was last painted, unless the display has it already. Returns whether it did. */
  show(): Promise<boolean>;
  /** The display may have lost its picture, so the next `show` must send it. */
  forget(): void;
  /** What was last sent. */
  image(lit: boolean): DisplayImage;
}

/** The first row of a list to show, which keeps the cursor in the middle where it can. */
export function firstRow(cursor: number, count: number, visible: number): number {
  return Math.max(0, Math.min(cursor - ((visible - 1) >> 1), count - visible));
}
