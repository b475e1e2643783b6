import { OUTPUT_RATE_HZ } from '../../../hal/pcm.js';
import { type BearerId, type BearerEvent, chooseService, type Quality, type Service } from '../../bearers/bearer.js';
import type { TimedEvent } from './events.js';

type Last<Type extends BearerEvent['type']> = Omit<Extract<BearerEvent, { type: Type }>, 'type'>;

/** All that a decoding found. Its fields are those of the `summary` line. */
export class Summary {
  input = '';
  inputSeconds = 0;
  bearer: BearerId | null = null;
  selected: string | null = null;
  firstAudioSeconds: number | null = null;
  audioSeconds = 0;
  audioFrames = { good: 0, bad: 0 };
  services: Service[] = [];
  ensemble?: Last<'services'>['ensemble'];
  signal?: Record<string, string>;
  /** The latest, while in lock. */
  quality?: Quality;
  time?: Last<'time'>;
  #everLocked = false;
  #locked = false;

  add(event: TimedEvent): void {
    this.inputSeconds = Math.max(this.inputSeconds, event.t);
    switch (event.type) {
      case 'input':
        this.input = event.description;
        break;
      case 'detected':
        this.bearer = event.bearer;
        break;
      case 'sync':
        this.#locked = event.state === 'locked';
        this.#everLocked ||= this.#locked;
        break;
      case 'signal':
        this.signal = event.details;
        break;
      case 'quality':
        if (this.#locked) this.quality = event.quality;
        break;
      case 'services':
        if (event.services.length === 0) break;
        this.services = event.services;
        this.ensemble = event.ensemble ?? this.ensemble;
        break;
      case 'selected':
        this.selected = event.service;
        break;
      case 'time':
        this.time = { utcMs: event.utcMs, localOffsetMinutes: event.localOffsetMinutes };
        break;
      case 'sound':
        this.firstAudioSeconds ??= event.t;
        this.audioSeconds += event.samples.length / 2 / OUTPUT_RATE_HZ;
        if (event.state !== 'analogue') this.audioFrames[event.state === 'good' ? 'good' : 'bad']++;
    }
  }

  /** Why the decoding counts as failed, if it does. */
  failure(wanted?: string): string | undefined {
    if (this.services.length === 0) {
      if (this.#everLocked) return 'a signal was found, but it was too short or too weak to give a service';
      return `no signal found in ${this.inputSeconds.toFixed(1)} s of ${this.input}`;
    }
    if (wanted === undefined || this.selected !== null || chooseService(this.services, wanted)) return undefined;
    return `there is no service "${wanted}": choose from ${this.services.map(({ id, label }) => `${id} (${label})`).join(', ')}`;
  }
}
