export interface Fix {
  /** Degrees, north and east positive. */
  latitude: number;
  longitude: number;
  /** Absent until the receiver has sent a date. */
  utcMs?: number;
  speedKmh?: number;
}

/** A satellite receiver. It logs and recovers from its own faults; without a valid fix it reports nothing. */
export interface Gnss {
  open(listener: (fix: Fix) => void): Promise<void>;
  close(): Promise<void>;
}
