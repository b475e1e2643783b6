/** A service as the listener sees it, from what the FAC and the SDC say of it. */
import { applicationName } from '../../../data/applications.js';
import { textDirection } from '../../../data/charsets.js';
import { drmLanguageName, isoLanguageName, programmeTypeName } from '../../../data/names.js';
import type { Service } from '../../bearer.js';
import { codecOf, describeAudio, whyUnsupported } from './audio/coding.js';
import type { Configuration } from './configuration.js';
import { frameSeconds, isHierarchical, TEST_DESCRIPTOR, type ChannelParameters } from './fac.js';
import type { Member } from './roster.js';
import { identifyApplication } from './sdc.js';

export function describeService(member: Member, configuration: Configuration, channel: ChannelParameters): Service {
  const { id, shortId, kind, label, origin, descriptor } = member;
  const audio = kind === 'audio' ? configuration.audio.get(shortId) : undefined;
  const applications = configuration.applicationsOf(shortId).map((entity) => {
    const { type } = identifyApplication(entity);
    return type === undefined ? 'unknown application' : applicationName(type);
  });
  const service: Service = {
    id,
    label: label?.text ?? '',
    labelDirection: label && textDirection(label.textControl),
    kind,
    codec: audio && (codecOf(audio) ?? audio.coding),
    audioMode: audio && !whyUnsupported(audio, channel.modeE) ? describeAudio(audio) : undefined,
    kbps: kbpsOf(configuration.mainStreamOf(shortId, kind), configuration, channel),
    language: origin?.language ? isoLanguageName(origin.language) : drmLanguageName(member.language),
    country: origin?.country?.toUpperCase(),
    programmeType: kind === 'audio' ? programmeTypeName(descriptor) : undefined,
    applications: applications.length > 0 ? applications : undefined,
    unplayable: whyBarred(member, channel) ?? (audio && whyUnsupported(audio, channel.modeE)),
    test: descriptor === TEST_DESCRIPTOR || undefined,
  };
  return Object.fromEntries(Object.entries(service).filter(([, value]) => value !== undefined)) as unknown as Service;
}

/** What the FAC alone shows to be in the way of a service. */
export function whyBarred(member: Member, channel: ChannelParameters): string | undefined {
  if (channel.enhancementLayer) return 'enhancement layer';
  return (member.kind === 'audio' ? member.audioScrambled : member.dataScrambled) ? 'scrambled' : undefined;
}

function kbpsOf(
  streamId: number | undefined,
  configuration: Configuration,
  channel: ChannelParameters,
): number | undefined {
  const stream = streamId === undefined ? undefined : configuration.streams(isHierarchical(channel)).at(streamId);
  return stream && Math.round((8 * (stream.partABytes + stream.partBBytes)) / frameSeconds(channel)) / 1000;
}
