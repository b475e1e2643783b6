export type KeyPath = readonly PropertyKey[];

/** Something wrong in a typed file, at a line or at a key. */
export class Mistake extends Error {
  constructor(
    readonly place: number | KeyPath,
    message: string,
  ) {
    super(message);
  }
}
