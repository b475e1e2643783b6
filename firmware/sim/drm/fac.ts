/** The Fast Access Channel (ES 201 980 §6.3). */
import { ALARM_DESCRIPTOR, TEST_DESCRIPTOR, type ChannelParameters } from '../../bearers/drm/multiplex/fac.js';
import { MODES } from '../../bearers/drm/tables/modes.js';
import { drmLanguageName, isoLanguageName } from '../../data/names.js';
import { BitWriter } from '../../fec/bits.js';
import { CRC8 } from '../../fec/crc.js';
import { modulo } from '../timeline.js';
import type { Configuration } from './configuration.js';
import { writeChannelParameters } from './entities.js';
import { hasAudio, type Service } from './streams.js';

const OTHER_LANGUAGE = 15;

/** Table 20, by the numbers of audio and data services: for one service in a block, and for the two of mode E. */
const PATTERNS: Partial<Record<string, [string, string]>> = {
  '1+1': ['00001', '01'],
  '1+2': ['0000100002', '0102'],
  '1+3': ['000010000200003', '010203'],
  '2+1': ['01012', '012012'],
  '2+2': ['0101201013', '010213'],
  '3+1': ['0120123', '0123'],
};

export interface FacState {
  afsValid: boolean;
  reconfigurationIndex: number;
  alarm: boolean;
}

export function channelParameters(configuration: Configuration): ChannelParameters {
  const { mode, occupancy, interleaving, constellation, sdcMode, services } = configuration;
  const audioServices = services.filter(hasAudio).length;
  return {
    enhancementLayer: false,
    modeE: mode === 'E',
    occupancy,
    longInterleaving: interleaving === 'long',
    mscMode: constellation,
    sdcMode,
    audioServices,
    dataServices: services.length - audioServices,
  };
}

function languageCode(language: string | undefined): number {
  if (!language) return 0;
  const name = isoLanguageName(language);
  return [...Array(OTHER_LANGUAGE).keys()].find((code) => drmLanguageName(code) === name) ?? OTHER_LANGUAGE;
}

function writeService(bits: BitWriter, service: Service, alarm: boolean): void {
  const audio = hasAudio(service);
  const ordinary = service.test ? TEST_DESCRIPTOR : audio ? service.programmeType : 0;
  bits
    .write(parseInt(service.id, 16), 24)
    .write(service.shortId, 2)
    .flag(service.scrambled && audio);
  bits
    .write(languageCode(service.language), 4)
    .flag(!audio)
    .write(alarm ? ALARM_DESCRIPTOR : ordinary, 5);
  bits.flag(service.scrambled && !audio).write(0, 6);
}

function serviceInTurn({ services }: Configuration, channel: ChannelParameters, turn: number): Service {
  const ordered = services.toSorted((a, b) => Number(hasAudio(b)) - Number(hasAudio(a)));
  const pattern = PATTERNS[`${channel.audioServices}+${channel.dataServices}`]?.[Number(channel.modeE)];
  return ordered[pattern ? Number(pattern[modulo(turn, pattern.length)]) : modulo(turn, ordered.length)];
}

/** The block of transmission frame `frame`: 72 bits, or 116 in mode E. */
export function writeFac(configuration: Configuration, frame: number, state: FacState): Uint8Array {
  const channel = channelParameters(configuration);
  const { modeE } = channel;
  const place = modulo(frame, MODES[configuration.mode].framesPerSuperFrame);
  const first = state.afsValid ? 0 : 3;
  const bits = new BitWriter()
    .flag(channel.enhancementLayer)
    .write((modeE ? [first, 1, 1, 2] : [first, 1, 2])[place], 2);
  writeChannelParameters(bits, channel);
  bits
    .write(state.reconfigurationIndex, 3)
    .flag(modeE && place % 2 === 1)
    .write(0, 1);
  for (const turn of modeE ? [2 * frame, 2 * frame + 1] : [frame]) {
    writeService(bits, serviceInTurn(configuration, channel, turn), state.alarm);
  }
  // In mode E the CRC also covers the four zero bits that fill the last byte, which are not sent.
  return bits.write(CRC8.of(bits.toBytes()), 8).toBytes();
}
