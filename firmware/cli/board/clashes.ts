import type { z } from 'zod';
import { KEYS } from '../../../drivers/inputs/input.js';
import { placeOf } from '../../../hal/i2c.js';
import type { BoardDescription } from './board-file.js';

const I2C_1_PINS = [2, 3];
/** Bit clock, frame clock and data in. */
const I2S_PINS = [18, 19, 20];

interface Claim {
  thing: string;
  owner: string;
  path: PropertyKey[];
}

const pinClaim = (pin: number, owner: string, path: PropertyKey[]): Claim => ({ thing: `GPIO ${pin}`, owner, path });

function partClaims(part: BoardDescription['tuner' | 'display'][number], path: [string, number]): Claim[] {
  const owner = `${path[0]} ${path[1] + 1}`;
  const claim = (thing: string, key: string): Claim => ({ thing, owner, path: [...path, key] });
  const claims: Claim[] = [];
  if ('address' in part) claims.push(claim(`address ${placeOf(part)}`, 'address'));
  if ('bus' in part && part.bus === 1) claims.push(...I2C_1_PINS.map((pin) => pinClaim(pin, 'I2C bus 1', path)));
  if ('device' in part) claims.push(claim(`the sound card "${part.device}"`, 'device'));
  if ('device' in part) claims.push(...I2S_PINS.map((pin) => pinClaim(pin, 'I2S', path)));
  if ('port' in part) claims.push(claim(`rtl_tcp at ${part.host}:${part.port}`, 'port'));
  if ('path' in part) claims.push(claim(part.path, 'path'));
  return claims;
}

function claimsOf({ tuner, display, buttons, knob, gnss, headUnit }: BoardDescription): Claim[] {
  const filterPins = tuner.flatMap((part, index) =>
    ('filters' in part ? part.filters : []).flatMap(({ pins }, filter) =>
      pins.map((pin) =>
        pinClaim(pin, `the filters of tuner ${index + 1}`, ['tuner', index, 'filters', filter, 'pins']),
      ),
    ),
  );
  return [
    ...tuner.flatMap((part, index) => partClaims(part, ['tuner', index])),
    ...display.flatMap((part, index) => partClaims(part, ['display', index])),
    ...filterPins,
    ...KEYS.flatMap((key) =>
      buttons[key] === undefined ? [] : [pinClaim(buttons[key], `the button ${key}`, ['buttons', key])],
    ),
    ...(['pinA', 'pinB'] as const).flatMap((key) =>
      knob ? [pinClaim(knob[key], `the knob's ${key}`, ['knob', key])] : [],
    ),
    ...Object.entries({ gnss, headUnit }).flatMap(([owner, port]) =>
      port ? [{ thing: port.path, owner, path: [owner, 'path'] }] : [],
    ),
  ];
}

/** Refuses a board on which two parts have one pin, address, card or port. */
export function refuseClashes(board: BoardDescription, context: z.RefinementCtx): BoardDescription {
  const owners = new Map<string, string>();
  for (const { thing, owner, path } of claimsOf(board)) {
    const first = owners.get(thing) ?? owner;
    if (first !== owner)
      context.addIssue({ code: 'custom', path, message: `${thing} is taken by ${first}: choose another` });
    owners.set(thing, first);
  }
  return board;
}
