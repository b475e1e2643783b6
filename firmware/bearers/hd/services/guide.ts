/** The station information guide, which says what each data port carries and for which service. */
import { readText } from './text.js';

export const GUIDE_PORT = 0x20;
export const Tag = {
  audioService: 0x40,
  dataService: 0x41,
  audioComponent: 0x66,
  dataComponent: 0x67,
  name: 0x69,
} as const;
export const FILE_TRANSFER = 3;
/** Hashes stand for MIME types and for the uses of a port. */
export const Mime = {
  cover: 0xbe4b7536,
  logo: 0xd9c72536,
  hdc: 0x4dc66c5a,
  jpeg: 0x1e653e9c,
  png: 0x4f328ca0,
  text: 0xbb492aac,
} as const;

const MAX_SERVICES = 16;
const MAX_PORTS = 8;

export interface GuideService {
  /** 0 is HD1. Absent for a data service. */
  programme?: number;
  name: string;
  /** Those that carry files. */
  ports: { port: number; use: number }[];
}

export function readGuide(bytes: Buffer): GuideService[] {
  const services: GuideService[] = [];
  for (let at = 0; at + 2 <= bytes.length && services.length <= MAX_SERVICES;) {
    const tag = bytes[at];
    if (tag >> 4 === Tag.audioService >> 4) {
      services.push({ programme: tag === Tag.audioService ? bytes[at + 1] - 1 : undefined, name: '', ports: [] });
      at += 4;
      continue;
    }
    const body = bytes.subarray(at + 2, (at += 1 + bytes[at + 1]));
    const service = services.at(-1);
    if (!service || tag >> 4 !== Tag.name >> 4 || at > bytes.length) break;
    if (tag === Tag.name) service.name = readText(body.subarray(1), false);
    if (tag === Tag.audioComponent && body.length > 1 && service.programme !== undefined) service.programme = body[1];
    if (
      tag === Tag.dataComponent &&
      body.length >= 12 &&
      body[5] === FILE_TRANSFER &&
      service.ports.length < MAX_PORTS
    ) {
      service.ports.push({ port: body.readUInt16LE(1), use: body.readUInt32LE(8) });
    }
  }
  return services.slice(0, MAX_SERVICES);
}
