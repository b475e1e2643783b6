/** The update server, as a radio sees it. */
import type { Clock } from '../../../hal/clock.js';
import { Line } from '../../remote/zeromq/line.js';
import { ADVICE, CHUNK_BYTES, MAX_CAUSE_LENGTH, MAX_REPORTED_ROLLBACKS, type Advice } from '../protocol.js';
import type { SlotStatus } from '../slots.js';
import { THIS_PLATFORM } from '../version.js';
import type { Enrolment } from './enrolment.js';

/** Well above a chunk, so that a server that sends too much can be told from one that has gone. */
const MAX_FRAME_BYTES = 8 * CHUNK_BYTES;

export class Source {
  static async open(enrolment: Enrolment, endpoint: string, clock: Clock, timeoutMs: number): Promise<Source> {
    const line = await Line.open({
      ...{ endpoint, curve: enrolment, clock, timeoutMs, maxFrameBytes: MAX_FRAME_BYTES, repeats: true },
      cureForStranger: 'enrol the radio with the key folder of that server',
    });
    return new Source(line, enrolment.publicKey);
  }

  private constructor(
    readonly line: Line,
    private readonly key: string,
  ) {}

  /** Reports what the radio runs, and asks what it should run. */
  async check(status: SlotStatus): Promise<Advice> {
    const rolledBack = status.rolledBack
      .slice(-MAX_REPORTED_ROLLBACKS)
      .map(({ version, cause }) => ({ version, cause: cause.slice(0, MAX_CAUSE_LENGTH) }));
    const { header } = await this.line.request({
      type: 'check',
      key: this.key,
      ...THIS_PLATFORM,
      ...status,
      rolledBack,
    });
    const { data } = ADVICE.safeParse(header);
    if (!data) throw new Error("the server's answer is not that of an update server");
    return data;
  }

  /** Undefined if the server has no such file. */
  async read(name: string, offset: number, length: number): Promise<Uint8Array | undefined> {
    const { body } = await this.line.request({ type: 'read', name, offset, length });
    if (body && body.length > length) throw new Error(`the server sent more of ${name} than was asked for`);
    return body;
  }

  async readWhole(name: string, maxBytes: number): Promise<Buffer | undefined> {
    const chunks: Uint8Array[] = [];
    for (let offset = 0; ; offset += CHUNK_BYTES) {
      const chunk = await this.read(name, offset, CHUNK_BYTES);
      if (!chunk) return undefined;
      if (offset + chunk.length > maxBytes) throw new Error(`${name} goes on beyond the ${maxBytes} bytes it may have`);
      chunks.push(chunk);
      if (chunk.length < CHUNK_BYTES) return Buffer.concat(chunks);
    }
  }
}
