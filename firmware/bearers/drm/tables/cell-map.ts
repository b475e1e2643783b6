/** What each cell of a transmission super frame carries (ES 201 980 §8.4 to §8.6). */
import { FAC_CARRIERS } from './fac-cells.js';
import { MODES, type RobustnessMode } from './modes.js';
import { afsReferences, frequencyReferences, gainReferences, type Pilot, timeReferences } from './pilots.js';

/** Each list is in order of rising carrier number, which is the order in which a channel is filled. */
export interface SymbolCells {
  pilots: Pilot[];
  fac: number[];
  sdc: number[];
  msc: number[];
}

export interface CellMap {
  mode: RobustnessMode;
  occupancy: number;
  lowestCarrier: number;
  highestCarrier: number;
  /** All the symbols of a super frame. */
  symbols: SymbolCells[];
  /** N_FAC, N_SDC and N_MUX. The MSC cells of a super frame that fill no whole multiplex frame are dummies (§7.7). */
  facCells: number;
  sdcCells: number;
  multiplexCells: number;
  /** The mean power of a symbol, in units of one data cell. */
  symbolPower: number;
}

const maps = new Map<string, CellMap>();

/** `occupancy` must be one that the mode has. The map is shared: do not change it. */
export function cellMap(mode: RobustnessMode, occupancy: number): CellMap {
  const map = maps.get(mode + occupancy) ?? buildMap(mode, occupancy);
  maps.set(mode + occupancy, map);
  return map;
}

function buildMap(mode: RobustnessMode, occupancy: number): CellMap {
  const { sdcSymbols, symbolsPerFrame, framesPerSuperFrame, carriers } = MODES[mode];
  const [lowestCarrier, highestCarrier] = carriers[occupancy];
  const length = symbolsPerFrame * framesPerSuperFrame;
  const symbols: SymbolCells[] = [];
  for (let index = 0; index < length; index++) {
    const repeats = index >= symbolsPerFrame + sdcSymbols && afsReferences(mode, index).length === 0;
    symbols.push(repeats ? symbols[index - symbolsPerFrame] : symbolCells(mode, carriers[occupancy], index));
  }
  const total = (count: (cells: SymbolCells) => number): number =>
    symbols.reduce((sum, cells) => sum + count(cells), 0);
  const pilotPower = total(({ pilots }) => pilots.reduce((sum, pilot) => sum + pilot.amplitude ** 2, 0));
  return {
    mode,
    occupancy,
    lowestCarrier,
    highestCarrier,
    symbols,
    facCells: total(({ fac }) => fac.length) / framesPerSuperFrame,
    sdcCells: total(({ sdc }) => sdc.length),
    multiplexCells: Math.floor(total(({ msc }) => msc.length) / framesPerSuperFrame),
    symbolPower: (pilotPower + total(({ fac, sdc, msc }) => fac.length + sdc.length + msc.length)) / length,
  };
}

function symbolCells(mode: RobustnessMode, [lowest, highest]: readonly [number, number], index: number): SymbolCells {
  const { symbolsPerFrame, sdcSymbols, unusedCarriers } = MODES[mode];
  const symbol = index % symbolsPerFrame;
  // Where references of two kinds fall on one cell, the later one here wins.
  const references = [
    afsReferences(mode, index),
    gainReferences(mode, symbol, lowest, highest),
    timeReferences(mode, symbol),
    frequencyReferences(mode, symbol),
  ];
  const pilots = new Map(references.flat().map((pilot) => [pilot.carrier, pilot]));
  const fac = [...(FAC_CARRIERS[mode][symbol - sdcSymbols] ?? [])];
  const taken = new Set([...pilots.keys(), ...fac, ...unusedCarriers]);
  const data: number[] = [];
  for (let carrier = lowest; carrier <= highest; carrier++) if (!taken.has(carrier)) data.push(carrier);
  return {
    pilots: [...pilots.values()].sort((a, b) => a.carrier - b.carrier),
    fac,
    sdc: index < sdcSymbols ? data : [],
    msc: index < sdcSymbols ? [] : data,
  };
}
