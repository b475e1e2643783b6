/** `show` returns once the picture is on the glass. After a fault, the next call sets the chip up again. */
export type Display = MonochromeDisplay | ColourDisplay | CharacterDisplay;

interface Panel {
  readonly name: string;
  setPower(on: boolean): Promise<void>;
  close(): Promise<void>;
}

export interface MonochromeDisplay extends Panel {
  readonly kind: 'monochrome';
  readonly width: number;
  readonly height: number;
  /** A byte a pixel, row by row; any value but 0 is lit. */
  show(pixels: Uint8Array): Promise<void>;
}

export interface ColourDisplay extends Panel {
  readonly kind: 'colour';
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and an ignored byte for each pixel, row by row. */
  show(rgba: Uint8Array): Promise<void>;
}

export interface CharacterDisplay extends Panel {
  readonly kind: 'character';
  readonly columns: number;
  readonly rows: number;
  /** Printable ASCII. Codes 0 to 7 stand for `glyphs`, each of which is eight rows of five bits. */
  show(lines: readonly string[], glyphs?: readonly (readonly number[])[]): Promise<void>;
}

/** What a display shows, as read back from it for the terminal and the browser panel. */
export type DisplayImage =
  | { kind: 'pixels'; width: number; height: number; colour: boolean; rgba: Uint8Array }
  | { kind: 'characters'; lines: string[]; glyphs: number[][]; lit: boolean };
