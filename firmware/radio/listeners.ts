import type { Cancel } from '../../hal/clock.js';
import type { Log } from '../../hal/log.js';

/** Those who want to be told of something. One that throws disturbs neither the radio nor the others. */
export class Listeners<News> {
  private readonly listeners = new Set<{ tell: (news: News) => void }>();

  constructor(private readonly log: Log) {}

  get any(): boolean {
    return this.listeners.size > 0;
  }

  add(tell: (news: News) => void): Cancel {
    const listener = { tell };
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  tell(news: News): void {
    for (const { tell } of this.listeners) {
      try {
        tell(news);
      } catch (error) {
        this.log.error({ err: error }, 'a listener of the radio failed');
      }
    }
  }
}
