/** Gives a running radio its links: ZeroMQ, the head unit, and the launcher that started it. */
import { systemClock } from '../../../hal/clock.js';
import type { Log } from '../../../hal/log.js';
import type { SerialAddress } from '../../../hal/stream.js';
import type { Assembly } from '../run/assemble.js';

/** Each link adds what closes it. */
type Closers = (() => unknown)[];

// The other ends live in real time, however fast a virtual board runs.
const clock = systemClock;

async function openHeadUnit(address: SerialAddress, assembly: Assembly, log: Log, closers: Closers): Promise<void> {
  const [{ Port }, { RadioEnd }] = await Promise.all([import('./port.js'), import('../../remote/serial/radio-end.js')]);
  const port = new Port(address, (...opening) => assembly.board.hardware.serial(...opening), clock, log);
  const end = new RadioEnd(assembly.radio, port, clock, log);
  closers.push(
    () => port.close(),
    () => end.close(),
  );
  await port.open(end);
}

/** `endpoint` takes the place of the board file's. A link that is not configured is not even loaded. */
export async function openLinks(
  assembly: Assembly,
  endpoint: string | undefined,
  log: Log,
  closers: Closers,
): Promise<void> {
  const { radio, board, pipelines } = assembly;
  const { headUnit } = board.settings;
  const control = endpoint === undefined ? board.settings.control : { ...board.settings.control, endpoint };
  if (control) {
    const { serveControl } = await import('../../remote/control-server.js');
    const server = await serveControl(radio, control, { clock, log });
    closers.push(server.close);
    log.info({ endpoint: server.endpoint }, 'the control link is open');
  }
  if (headUnit) await openHeadUnit(headUnit, assembly, log, closers);
  if (process.env.SKYWAVE_LAUNCHER && process.send) {
    const { reportToLauncher } = await import('../../update/launch/heartbeat.js');
    closers.push(reportToLauncher(radio, [...pipelines, ...board.receivers], clock, () => assembly.stop()));
  }
}
