/** The update server. It keeps nothing for a transfer, since each request names the bytes that it wants. */
import { every, type Clock } from '../../../hal/clock.js';
import { messageOf } from '../../../hal/errors.js';
import type { Log } from '../../../hal/log.js';
import { fieldsOf, refuse } from '../../remote/answer.js';
import type { Header, Message } from '../../remote/message.js';
import { listen, type Listening } from '../../remote/zeromq/router.js';
import { READ, REPORT, type Advice, type Report } from '../protocol.js';
import type { Keys } from '../release/keys.js';
import { samePlatform } from '../version.js';
import { Fleet, idOf, type Member } from './fleet.js';
import { Repository } from './repository.js';
import { isHalted, reaches, Rollouts, type RolloutChange } from './rollout.js';

const RENEW_TIMESTAMP_MS = 60_000;

export interface ServerOptions {
  keys: Keys;
  bundles: string[];
  endpoint: string;
  /** For the newest of the releases. */
  rollout?: RolloutChange;
  clock: Clock;
  log: Log;
}

class Director {
  readonly fleet: Fleet;
  readonly rollouts: Rollouts;

  constructor(
    private readonly repository: Repository,
    keyFolder: string,
    private readonly log: Log,
  ) {
    [this.fleet, this.rollouts] = [new Fleet(keyFolder), new Rollouts(keyFolder)];
  }

  handle(request: Header): Message {
    if (request.type === 'read') {
      const { name, offset, length } = fieldsOf(request, READ);
      const body = this.repository.read(name, offset, length);
      return { header: body ? {} : { missing: true }, body };
    }
    if (request.type !== 'check') refuse('this is an update server: its requests are check and read');
    // ZeroMQ does not say whose key a message came with. A radio names its own, which CURVE hides from all others.
    const member = this.fleet.member(idOf(String(request.key))) ?? refuse('this radio is not enrolled');
    const report = fieldsOf(request, REPORT);
    this.take(member, report);
    return { header: this.advise(member, report) };
  }

  private take(member: Member, report: Report): void {
    this.fleet.note(member, report);
    for (const { version, cause } of report.rolledBack) {
      const isServed = this.repository.releases.some((release) => release.version === version);
      if (!isServed || !this.rollouts.noteRollback(version, member, cause)) continue;
      this.log.warn({ radio: member.name, version, cause }, 'a radio has rolled back');
      if (isHalted(this.rollouts.of(version))) this.log.error({ version }, 'the rollout has stopped');
    }
  }

  /** If no release fits the radio it is offered one that does not, so that its own log says what is wrong. */
  private advise(member: Member, report: Report): Advice {
    const releases = this.repository.releases.map((one) => ({ ...one, rollout: this.rollouts.of(one.version) }));
    const fitting = releases.filter((release) => samePlatform(release, report));
    const offer = (fitting.length > 0 ? fitting : releases).find(
      ({ rollout, version }) => !isHalted(rollout) && reaches(rollout, version, member),
    );
    if (offer?.bundle.hasChanged) refuse("the server's bundle has changed since its hashes were checked: restart it");
    const halted = releases.filter(({ rollout }) => isHalted(rollout)).map(({ version }) => version);
    return { offer: offer?.target, halted };
  }
}

export async function serveUpdates({
  keys,
  bundles,
  endpoint,
  rollout,
  clock,
  log,
}: ServerOptions): Promise<Listening> {
  const repository = new Repository(keys, bundles);
  const director = new Director(repository, keys.folder, log);
  if (rollout) director.rollouts.change(repository.releases[0].version, rollout);
  const curve = { keys: keys.server, admits: (key: string) => director.fleet.admits(key) };
  const listening = await listen({ endpoint, curve, handle: (request) => director.handle(request), log });
  const stopTimer = every(clock, RENEW_TIMESTAMP_MS, () => {
    try {
      repository.renewTimestamp();
    } catch (error) {
      log.error({ problem: messageOf(error) }, 'cannot sign the timestamp: after a rotation, restart the server');
    }
  });
  const { releases, expires } = repository;
  log.info({ endpoint: listening.endpoint, versions: releases.map(({ version }) => version), expires }, 'serving');
  if (Date.parse(expires) < Date.now()) log.warn({ expires }, 'the releases have expired: run "skywave update rotate"');
  return {
    endpoint: listening.endpoint,
    close() {
      stopTimer();
      listening.close();
      repository.close();
    },
  };
}
