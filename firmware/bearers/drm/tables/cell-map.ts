/** What each cell of a transmission super frame carries (ES 201 980 §8.4 to §8.6). */
import { FAC_CARRIERS } from './fac-cells.js';
import { MODES, type RobustnessMode } from './modes.js';
import { afsPhase, frequencyPhase, GAIN_GRID, gainPhase, timePhase } from './pilots.js';

export interface Pilot {
  carrier: number;
  /** Data cells have a mean power of 1. */
  amplitude: number;
  /** In 1024ths of a cycle. */
  phase: number;
}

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

/** `occupancy` must be one that the mode has. */
export function cellMap(mode: RobustnessMode, occupancy: number): CellMap {
  const { symbolsPerFrame, framesPerSuperFrame, carriers } = MODES[mode];
  const [lowestCarrier, highestCarrier] = carriers[occupancy];
  const length = symbolsPerFrame * framesPerSuperFrame;
  const symbols = Array.from({ length }, (_, index) => symbolCells(mode, carriers[occupancy], index));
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

function symbolCells(mode: RobustnessMode, range: readonly [number, number], index: number): SymbolCells {
  const { symbolsPerFrame, sdcSymbols, unusedCarriers } = MODES[mode];
  const facCarriers = FAC_CARRIERS[mode][(index % symbolsPerFrame) - sdcSymbols] ?? [];
  const cells: SymbolCells = { pilots: [], fac: [], sdc: [], msc: [] };
  for (let carrier = range[0]; carrier <= range[1]; carrier++) {
    if (unusedCarriers.includes(carrier)) continue;
    const pilot = pilotAt(mode, range, index, carrier);
    if (pilot) cells.pilots.push(pilot);
    else if (facCarriers.includes(carrier)) cells.fac.push(carrier);
    else cells[index < sdcSymbols ? 'sdc' : 'msc'].push(carrier);
  }
  return cells;
}

/** Where references of two kinds fall on one cell, the first one here wins. */
function pilotAt(
  mode: RobustnessMode,
  range: readonly [number, number],
  index: number,
  carrier: number,
): Pilot | undefined {
  const symbol = index % MODES[mode].symbolsPerFrame;
  const fixed = frequencyPhase(mode, symbol, carrier) ?? timePhase(mode, symbol, carrier);
  if (fixed !== undefined) return { carrier, amplitude: Math.SQRT2, phase: fixed };
  const gain = gainPhase(mode, symbol, carrier);
  const atEdge = Math.min(carrier - range[0], range[1] - carrier) <= GAIN_GRID[mode].x;
  if (gain !== undefined) return { carrier, amplitude: atEdge ? 2 : Math.SQRT2, phase: gain };
  const afs = afsPhase(mode, index, carrier);
  return afs === undefined ? undefined : { carrier, amplitude: 1, phase: afs };
}
