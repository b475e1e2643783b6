/** Shares the multiplex among the services (ES 201 980 §6.2). */
import { InputError } from '../../../hal/errors.js';
import type { StreamLengths } from '../../bearers/drm/multiplex/sdc.js';
import { mscPlan, type CodePlan } from '../../bearers/drm/tables/code-plan.js';
import { MODES, symbolSeconds, type RobustnessMode } from '../../bearers/drm/tables/modes.js';
import type { PacketsDescription, ServiceDescription } from './description.js';
import type { Modulation } from './modulation.js';

const MAX_STREAMS = 4;
/** Packet id 3 is left to the error correction. */
const APPLICATIONS_PER_STREAM = 3;
/** Beside audio, unless the description says otherwise. */
const USUAL_PACKET_KBPS = 2;
/** The header and the CRC. */
export const PACKET_OVERHEAD_BYTES = 3;

const APPLICATIONS = ['slides', 'journaline', 'site'] as const;

export interface Service extends ServiceDescription {
  shortId: number;
}

export interface Application {
  service: Service;
  kind: (typeof APPLICATIONS)[number];
}

type Content = { service: Service } | { applications: Application[]; packets: PacketsDescription };

export type Stream = Content & StreamLengths;

/** A stream is a whole number of units. Without `bytes`, it takes a share of what is left. */
interface Claim {
  content: Content;
  unitBytes: number;
  bytes?: number;
  partABytes: number;
}

export function frameSeconds(mode: RobustnessMode): number {
  return Number((MODES[mode].symbolsPerFrame * symbolSeconds(mode)).toFixed(3));
}

export function hasAudio(service: ServiceDescription): boolean {
  return service.programme !== undefined || service.payloadSeed !== undefined;
}

/** Each audio service has a stream, and the data applications share the streams after those. */
function claimStreams(services: Service[], packets: PacketsDescription, mode: RobustnessMode): Claim[] {
  const claim = (content: Content, unitBytes: number, partABytes: number, kbps?: number): Claim => {
    const bytes = kbps && unitBytes * Math.max(1, Math.round((125 * kbps * frameSeconds(mode)) / unitBytes));
    return { content, unitBytes, bytes, partABytes: Math.min(partABytes, bytes ?? Infinity) };
  };
  const claims = services.filter(hasAudio).map((service) => claim({ service }, 1, service.partABytes, service.kbps));
  const packetKbps = packets.kbps ?? (claims.length > 0 ? USUAL_PACKET_KBPS : undefined);
  const waiting = services.flatMap((service) =>
    APPLICATIONS.flatMap((kind) => (service[kind] ? [{ service, kind }] : [])),
  );
  while (waiting.length > 0) {
    const content = { applications: waiting.splice(0, APPLICATIONS_PER_STREAM), packets };
    claims.push(claim(content, packets.length + PACKET_OVERHEAD_BYTES, packets.partABytes, packetKbps));
  }
  if (claims.length <= MAX_STREAMS) return claims;
  throw new InputError(
    `these services need ${claims.length} streams, and DRM has ${MAX_STREAMS}: remove an audio service or some data`,
  );
}

function share(claims: Claim[], capacityBytes: number, mode: RobustnessMode): Stream[] {
  const spare = claims.reduce((left, { bytes = 0 }) => left - bytes, capacityBytes);
  const each = spare / claims.filter(({ bytes }) => !bytes).length;
  return claims.map(({ content, unitBytes, partABytes, bytes = unitBytes * Math.floor(each / unitBytes) }) => {
    if (spare >= 0 && bytes > 0 && bytes >= partABytes)
      return { ...content, partABytes, partBBytes: bytes - partABytes };
    const kbps = (capacityBytes / 125 / frameSeconds(mode)).toFixed(2);
    throw new InputError(`the streams do not fit into ${kbps} kbit/s: lower kbps or partABytes, or raise the capacity`);
  });
}

/** With hierarchical modulation, the first stream has the very strongly protected part to itself. */
export function layOutStreams(
  services: Service[],
  packets: PacketsDescription,
  modulation: Modulation,
  cells: number,
): { streams: Stream[]; plan: CodePlan } {
  const { mode, constellation } = modulation;
  const claims = claimStreams(services, packets, mode);
  const veryStrong = claims
    .splice(0, constellation.startsWith('HM') ? 1 : 0)
    .map((claim) => ({ ...claim, partABytes: 0 }));
  const partABytes = claims.reduce((sum, claim) => sum + claim.partABytes, 0);
  const plan = mscPlan(mode, cells, { ...modulation, partABytes });
  if (!plan) throw new InputError(`a part A of ${partABytes} bytes is more than the multiplex holds: lower partABytes`);
  return {
    plan,
    streams: [...share(veryStrong, plan.veryStrongBits >> 3, mode), ...share(claims, plan.bits >> 3, mode)],
  };
}
