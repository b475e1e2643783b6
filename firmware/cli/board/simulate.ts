/** Builds a virtual board with a model of each part that a board file names, and puts the real drivers on it. */
import { Speaker } from '../../../drivers/audio/speaker.js';
import type { Hardware } from '../../../hal/hardware.js';
import type { Log } from '../../../hal/log.js';
import { openAir } from '../../sim/air/air.js';
import * as fit from '../../sim/board/fittings.js';
import { VirtualBoard } from '../../sim/board/virtual-board.js';
import { readAirFile, type AirSource } from './air-file.js';
import { assemble, buttonsOf, screenOf } from './assemble.js';
import type { BoardDescription } from './board-file.js';
import type { Board } from './board.js';
import { readBoardFile } from './files.js';
import { withStandInPatch } from './tef668x.js';

interface SimulateOptions {
  air: AirSource;
  config?: string;
  fast?: boolean;
  log: Log;
}

function fitModels(board: VirtualBoard, description: BoardDescription): void {
  for (const table of description.tuner) {
    if (table.type === 'si5351') fit.samplingDetector(board, table);
    else if (table.type === 'tef668x') fit.tef668x(board, table);
    else fit.rtlTcp(board, table);
  }
  for (const table of description.display) {
    if (table.type === 'framebuffer') fit.framebuffer(board, screenOf(table));
    else if (table.type === 'hd44780') fit.hd44780(board, table);
    else fit.oled(board, { ...table, chip: table.type });
  }
  for (const button of buttonsOf(description)) board.hand.addButton(button);
  if (description.knob) board.hand.addKnob(description.knob);
  if (description.gnss) fit.gnss(board, description.gnss);
}

/** In real time the radio can be heard on the machine that runs it. If that has no card, nothing is broken. */
function hostSpeaker({ clock }: VirtualBoard, { playback }: Hardware, log: Log): Speaker {
  const debug = log.debug.bind(log);
  return new Speaker({ clock, playback }, { debug, info: debug, warn: debug, error: debug }, 'default');
}

/** Lets the simulation's listeners hear what `playback` plays. */
function overheard(playback: Board['playback'], board: VirtualBoard): Board['playback'] {
  return {
    get problem() {
      return playback.problem && 'no sound card: press Listen in the browser panel to hear the radio';
    },
    start: (fill) =>
      playback.start((period) => {
        fill(period);
        board.played(period);
      }),
    close: () => playback.close(),
  };
}

export async function simulate({ air, config, fast, log }: SimulateOptions, host: Hardware): Promise<Board> {
  const { description, folder } = readAirFile(air);
  const chosen = config ?? description.board;
  const file =
    typeof chosen === 'string' ? readBoardFile(chosen, config ? undefined : folder) : { description: chosen, folder };
  const simulation = new VirtualBoard(await openAir(description, folder), host);
  fitModels(simulation, file.description);
  for (const fault of description.fault) simulation.plan(fault);

  const tuner = file.description.tuner.map((table) => withStandInPatch(table, file.folder));
  const board = await assemble({ ...file, description: { ...file.description, tuner } }, simulation, log);
  const playback = fast ? board.playback : hostSpeaker(simulation, host, log);
  const settings = { ...board.settings, firstStation: description.firstStation ?? board.settings.firstStation };
  return { ...board, settings, playback: overheard(playback, simulation), simulation };
}
