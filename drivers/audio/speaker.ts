import { every, type Cancel } from '../../hal/clock.js';
import type { Hardware } from '../../hal/hardware.js';
import type { Log } from '../../hal/log.js';
import { OUTPUT_RATE_HZ, type PcmPlayback } from '../../hal/pcm.js';
import { FaultLog, KeptLink } from '../recovery.js';

const PERIOD_MS = 20;
/** After a longer stall, the missed time is not made up for. */
const MAX_BACKLOG_MS = 500;

/**
 * The sound card, for as long as there is one. While there is none, the clock takes periods in its place, so that
 * the radio plays on for its other listeners.
 */
export class Speaker implements PcmPlayback {
  private readonly faults: FaultLog;
  private card: KeptLink<PcmPlayback> | undefined;
  private stopStandIn: Cancel | undefined;

  constructor(
    private readonly hardware: Pick<Hardware, 'clock' | 'playback'>,
    log: Log,
    private readonly device: string,
  ) {
    this.faults = new FaultLog('sound card', log);
  }

  /** Why nothing is heard. */
  get problem(): string | undefined {
    return this.faults.problem;
  }

  async start(fill: (period: Int16Array) => void): Promise<void> {
    const { hardware, device } = this;
    const card: KeptLink<PcmPlayback> = new KeptLink(hardware.clock, this.faults, {
      async connect(lost) {
        const playback = hardware.playback(device, lost);
        await playback.start((period) => {
          card.heard();
          fill(period);
        });
        return playback;
      },
      silence: { ms: 2000, reason: `the sound card "${device}" takes no samples: check its clocks` },
    });
    this.card = card;
    this.stopStandIn = this.standIn(fill);
    await card.open();
  }

  async close(): Promise<void> {
    this.stopStandIn?.();
    await this.card?.close();
  }

  private standIn(fill: (period: Int16Array) => void): Cancel {
    const { clock } = this.hardware;
    const period = new Int16Array((2 * OUTPUT_RATE_HZ * PERIOD_MS) / 1000);
    let playedMs = clock.nowMs();
    return every(clock, PERIOD_MS, () => {
      playedMs = Math.max(playedMs, clock.nowMs() - (this.card?.current ? 0 : MAX_BACKLOG_MS));
      for (; playedMs + PERIOD_MS <= clock.nowMs(); playedMs += PERIOD_MS) fill(period);
    });
  }
}
