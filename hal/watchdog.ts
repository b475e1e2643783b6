/** The service manager, which restarts a radio that stops feeding it. */
export interface Watchdog {
  ready(): void;
  feed(): void;
  stopping(): void;
}
