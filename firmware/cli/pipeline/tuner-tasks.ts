import type { Bearer, BearerId } from '../../bearers/bearer.js';
import { BEARERS } from '../../bearers/registry.js';
import { Arena } from '../../dsp/arena.js';
import { ChannelMeter } from '../../dsp/channel-meter.js';
import { IqBalance } from '../../dsp/iq-balance.js';
import type { Job } from './messages.js';
import { detach } from './sound-stage.js';
import type { Task, TaskOutput } from './task.js';

/** How far from their centre a tuner's samples are flat, as a share of their rate. */
const FLAT_SHARE = 0.42;

/** The tasks behind one tuner. They share its correction, and keep their bearers from one station to the next. */
export class TunerTasks {
  private readonly bearers = new Map<string, Bearer>();
  private readonly balance: IqBalance;
  private readonly meter: ChannelMeter;

  constructor(
    private readonly output: TaskOutput,
    maxFrames: number,
  ) {
    const arena = new Arena();
    this.balance = new IqBalance(arena, maxFrames);
    this.meter = new ChannelMeter(arena);
  }

  async receive(id: BearerId, rateHz: number): Promise<Task> {
    const bearer = this.bearers.get(`${id} ${rateHz}`) ?? (await this.create(id, rateHz));
    return {
      process: (iq) => bearer.process(this.balance.process(iq, rateHz)),
      mark: (mark) => bearer.mark(mark),
      configure: (settings) => bearer.configure(settings),
      combine: (block) => bearer.combine?.(block),
    };
  }

  measure({ widthHz, besideHz, rateHz }: Extract<Job, { kind: 'measure' }>): Task {
    const { meter } = this;
    let centreHz = 0;
    let reported = false;
    return {
      process: (iq) => {
        if (reported) return;
        meter.process(this.balance.process(iq, rateHz));
        reported = meter.isReady(rateHz);
        if (!reported) return;
        const inView = besideHz.filter((hz) => Math.abs(centreHz + hz) + widthHz / 2 <= FLAT_SHARE * rateHz);
        const levels = [0, ...inView].map((hz) => [hz, meter.aboveNoiseDb(rateHz, centreHz + hz, widthHz)] as const);
        this.output.report({ type: 'measured', aboveNoiseDb: new Map(levels) });
      },
      mark: (mark) => {
        if (mark.kind === 'tuned') centreHz = mark.offsetHz;
        meter.reset();
      },
    };
  }

  private async create(id: BearerId, rateHz: number): Promise<Bearer> {
    const { default: module } = await BEARERS[id].load();
    const bearer = module.create(rateHz, (event) => this.output.pass(detach(event), this.output.seconds()));
    this.bearers.set(`${id} ${rateHz}`, bearer);
    return bearer;
  }
}
