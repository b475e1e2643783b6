/** What happened during a run, as the events of `--json`. */
import type { Clock } from '../../../hal/clock.js';
import type { Radio } from '../../radio/radio.js';
import type { AnnouncementKind, RadioEvent, RadioState, Source, Station, SwitchReason } from '../../radio/state.js';

export type Entry = { t: number } & (
  | ({ event: 'station' } & Station)
  | { event: 'text'; service?: string; text: string }
  | { event: 'object'; service: string; type: string; name?: string; title?: string }
  | { event: 'switch'; reason: SwitchReason; from: Source; to: Source }
  | { event: 'announcement'; kind: AnnouncementKind; on: boolean }
  | { event: 'scan'; on: boolean; stations: number }
  | { event: 'power'; on: boolean }
  | { event: 'notice'; message: string }
);

export class Journal {
  private readonly startMs: number;
  private before?: RadioState;
  private firstAudioSeconds: number | null = null;
  private switches = 0;

  constructor(
    private readonly radio: Radio,
    private readonly clock: Clock,
    private readonly write: (entry: Entry) => void,
  ) {
    this.startMs = clock.nowMs();
    radio.subscribe((event) => this.note(event));
  }

  get summary(): object {
    const { station, stations, reception } = this.radio.state;
    return {
      event: 'summary',
      inputSeconds: this.t,
      bearer: reception?.bearer ?? null,
      hz: reception?.hz ?? null,
      selected: station?.id ?? null,
      firstAudioSeconds: this.firstAudioSeconds,
      audioFrames: this.radio.audioFrames,
      switches: this.switches,
      services: stations,
    };
  }

  private get t(): number {
    return Math.round(this.clock.nowMs() - this.startMs) / 1000;
  }

  private note(event: RadioEvent): void {
    const { t } = this;
    if (event.type === 'state') this.compare(event.state);
    else if (event.type === 'audio') {
      if (this.firstAudioSeconds === null && event.samples.some((sample) => sample !== 0)) this.firstAudioSeconds = t;
    } else if (event.type === 'switch') {
      this.switches++;
      this.write({ event: 'switch', t, reason: event.reason, from: event.from, to: event.to });
    } else {
      const { object, service } = event;
      const naming = object.type === 'journaline' ? { title: object.title } : { name: object.name };
      this.write({ event: 'object', t, service, type: object.type, ...naming });
    }
  }

  private compare(state: RadioState): void {
    const { t, before, write } = this;
    const { station, text, announcement, scan, power } = state;
    this.before = state;
    if (power !== (before?.power ?? 'on')) write({ event: 'power', t, on: power === 'on' });
    if (!scan !== !before?.scan) write({ event: 'scan', t, on: scan !== undefined, stations: state.stations.length });
    const isOther = station?.key !== before?.station?.key || station?.label !== before?.station?.label;
    if (station && isOther) write({ event: 'station', t, ...station });
    if (announcement?.kind !== before?.announcement?.kind) {
      if (before?.announcement) write({ event: 'announcement', t, kind: before.announcement.kind, on: false });
      if (announcement) write({ event: 'announcement', t, kind: announcement.kind, on: true });
    }
    if (text && text.text !== before?.text?.text) write({ event: 'text', t, service: station?.id, text: text.text });
    for (const message of state.notices) if (!before?.notices.includes(message)) write({ event: 'notice', t, message });
  }
}
