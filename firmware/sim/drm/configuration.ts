/** Turns a description into the configurations that follow each other on the air (ES 201 980 §6.4.6). */
import { InputError } from '../../../hal/errors.js';
import { cellMap, type CellMap } from '../../bearers/drm/tables/cell-map.js';
import { sdcPlan, type CodePlan } from '../../bearers/drm/tables/code-plan.js';
import { MODES, type RobustnessMode } from '../../bearers/drm/tables/modes.js';
import {
  DEFAULT_PACKETS,
  type DrmDescription,
  type MultiplexDescription,
  type ServiceDescription,
} from './description.js';
import { chooseModulation, type Modulation } from './modulation.js';
import { frameSeconds, hasAudio, layOutStreams, type Service, type Stream } from './streams.js';

export interface Configuration extends Modulation {
  description: MultiplexDescription;
  /** In super frames. The first configuration has no start, and the last has no end unless the station closes. */
  start: number;
  end: number;
  services: Service[];
  streams: Stream[];
  cells: CellMap;
  mscPlan: CodePlan;
  sdcPlan: CodePlan;
}

const cellMaps = new Map<string, CellMap>();

function sharedCellMap({ mode, occupancy }: Modulation): CellMap {
  const map = cellMaps.get(mode + occupancy) ?? cellMap(mode, occupancy);
  cellMaps.set(mode + occupancy, map);
  return map;
}

export function superFrameSeconds(mode: RobustnessMode): number {
  return MODES[mode].framesPerSuperFrame * frameSeconds(mode);
}

export function findService<Found extends { id: string }>(services: Found[], id: string): Found | undefined {
  return services.find((service) => parseInt(service.id, 16) === parseInt(id, 16));
}

/** A service that continues keeps its short id, and a new one takes an id that was not in use, if there is one. */
function numberServices(described: ServiceDescription[], before: Service[]): Service[] {
  const unused = [0, 1, 2, 3].filter((shortId) => !before.some((service) => service.shortId === shortId));
  const free = [...unused, ...before.filter(({ id }) => !findService(described, id)).map(({ shortId }) => shortId)];
  return described.map((service) => {
    if (findService(described, service.id) !== service) {
      throw new InputError(`two services have the id ${service.id}: change one`);
    }
    const hasContent = hasAudio(service) || service.slides || service.journaline || service.site;
    const programme = hasContent ? service.programme : { music: parseInt(service.id, 16) };
    return { ...service, programme, shortId: findService(before, service.id)?.shortId ?? free.splice(0, 1)[0] };
  });
}

function configure(description: MultiplexDescription, start: number, before: Service[]): Configuration {
  const modulation = chooseModulation(description);
  const cells = sharedCellMap(modulation);
  const services = numberServices(description.service ?? [], before);
  const { streams, plan } = layOutStreams(
    services,
    description.packets ?? DEFAULT_PACKETS,
    modulation,
    cells.multiplexCells,
  );
  const sdc = sdcPlan(modulation.mode, modulation.sdcMode, cells.sdcCells);
  return { ...modulation, description, start, end: Infinity, services, streams, cells, mscPlan: plan, sdcPlan: sdc };
}

/** A reconfiguration takes effect with the first super frame that starts at or after its time. */
export function configurationsOf(description: DrmDescription): Configuration[] {
  const configurations = [configure(description, -Infinity, [])];
  for (const change of description.reconfiguration) {
    const last = configurations[configurations.length - 1];
    const start = Math.ceil(change.atSeconds / superFrameSeconds(last.mode) - 1e-9);
    const name = `the reconfiguration at ${change.atSeconds} s`;
    if (last.end !== Infinity) throw new InputError(`${name} follows the end of the transmission: remove it`);
    if (start <= last.start) throw new InputError(`${name} must be at least a super frame after the one before it`);
    if (change.mode && (change.mode === 'E') !== (last.mode === 'E')) {
      throw new InputError(`${name} cannot change to or from mode E, which is for other bands`);
    }
    last.end = start;
    if (!change.end) configurations.push(configure({ ...last.description, ...change }, start, last.services));
  }
  return configurations;
}
