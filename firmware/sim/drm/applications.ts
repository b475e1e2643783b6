/** The data applications, as DRM borrows them from DAB (TS 101 968). */
import type { ApplicationEntity } from '../../bearers/drm/multiplex/sdc.js';
import { UserApplication } from '../../data/applications.js';
import { openSlide, readMotFile } from '../data/files.js';
import { journalineGroups } from '../data/journaline.js';
import { directoryGroups, slideGroups } from '../data/mot.js';
import { seedFrom } from '../timeline.js';
import type { Application } from './streams.js';

const DAB_DOMAIN = 1;

/** The type, and what follows it: Journaline has a version and the length of an extended header. */
const SIGNALLING: Record<Application['kind'], number[]> = {
  slides: [UserApplication.slideShow],
  site: [UserApplication.webSite],
  journaline: [UserApplication.journaline, 0, 0],
};

export function applicationEntity(
  { service, kind }: Application,
  streamId: number,
  id: number,
  length: number,
): ApplicationEntity {
  const [type, ...parameters] = SIGNALLING[kind];
  return {
    kind: 'application',
    shortId: service.shortId,
    streamId,
    packets: { dataUnits: true, id, length },
    enhancement: false,
    domain: DAB_DOMAIN,
    data: Uint8Array.of(type >> 8, type, ...parameters),
  };
}

/** One turn of the carousel. Transport ids follow from the names, so that new content gets new ones. */
export function dataGroups({ service, kind }: Application, folder: string): Uint8Array[] {
  const { journaline, slides = [], site = [] } = service;
  if (kind === 'journaline' && journaline) return journalineGroups(journaline);
  const firstId = seedFrom(...Buffer.from(JSON.stringify(service[kind]))) & 0x7fff;
  if (kind === 'site')
    return directoryGroups(
      site.map((name) => readMotFile(name, folder)),
      firstId,
    );
  return slides.flatMap((slide, i) => slideGroups(openSlide(slide, folder), firstId + i));
}
