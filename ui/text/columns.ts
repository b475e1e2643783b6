/** A glyph or a line of text, left to right. Each number is a column of up to 16 pixels, the lowest bit at the top. */
export type Columns = readonly number[];

export const blank = (width: number): number[] => new Array<number>(width).fill(0);

/** Drops the empty columns at both ends. */
export function trim(columns: Columns): Columns {
  const first = columns.findIndex(Boolean);
  return first < 0 ? [] : columns.slice(first, columns.findLastIndex(Boolean) + 1);
}

/** Adds `mark` with its left edge at `x`. What falls outside `base` is lost. */
export function overlay(base: Columns, mark: Columns, x: number): Columns {
  return base.map((column, i) => column | (mark[i - x] ?? 0));
}
