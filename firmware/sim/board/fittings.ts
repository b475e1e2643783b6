/** Puts the model of each kind of part on a virtual board, wired as the options of its driver say. */
import { USUAL_SIZE, type FramebufferOptions } from '../../../drivers/displays/framebuffer.js';
import type { Hd44780Options } from '../../../drivers/displays/hd44780.js';
import type { OledOptions } from '../../../drivers/displays/oled.js';
import type { RtlTcpOptions } from '../../../drivers/tuners/rtl-tcp/rtl-tcp.js';
import type { SamplingDetectorOptions } from '../../../drivers/tuners/si5351/sampling-detector.js';
import type { Tef668xWiring } from '../../../drivers/tuners/tef668x/tef668x.js';
import type { I2cAddress } from '../../../hal/i2c.js';
import type { SerialAddress } from '../../../hal/stream.js';
import { antennaIn } from '../air/antenna.js';
import { seedFrom } from '../timeline.js';
import { FramebufferModel } from './chips/framebuffer.js';
import type { GlassModel } from './chips/glass.js';
import { GnssModel } from './chips/gnss.js';
import { Hd44780Model } from './chips/hd44780.js';
import { OledModel } from './chips/oled.js';
import { RtlTcpModel } from './chips/rtl-tcp.js';
import { SamplingDetectorModel } from './chips/sampling-detector.js';
import { Tef668xModel } from './chips/tef668x.js';
import type { I2cChip } from './i2c-bus.js';
import type { CaptureCard } from './sound-card.js';
import type { VirtualBoard } from './virtual-board.js';

/** Each tuner hears noise of its own. */
const nextSeed = (board: VirtualBoard): number => seedFrom(board.air.seed, -1, board.sources.length);

export function samplingDetector(board: VirtualBoard, wiring: SamplingDetectorOptions): void {
  const { oscillator, card } = new SamplingDetectorModel(board.clock, board.gpio, board.air, nextSeed(board), wiring);
  board.bus(wiring.bus).chips.set(wiring.address, oscillator);
  board.onFault('supply', (active) => active && oscillator.powerUp());
  fitCard(board, wiring.device, card);
}

export function rtlTcp(board: VirtualBoard, wiring: RtlTcpOptions): void {
  const server = new RtlTcpModel(board.clock, board.air, nextSeed(board), wiring);
  board.sockets.set(`${wiring.host}:${wiring.port}`, server.socket);
  board.sources.push(server);
  board.onFault('rtl_tcp', (active) => server.socket.setPlugged(!active));
}

export function tef668x(board: VirtualBoard, wiring: Tef668xWiring): void {
  const chip = new Tef668xModel(board.clock, antennaIn(board.air, nextSeed(board)), wiring.crystalHz);
  board.bus(wiring.bus).chips.set(wiring.address, chip);
  board.onFault('supply', (active) => chip.setPowered(!active));
  fitCard(board, wiring.device, chip.card);
}

export function oled(board: VirtualBoard, wiring: OledOptions): void {
  fitI2cDisplay(board, wiring, new OledModel(wiring));
}

export function hd44780(board: VirtualBoard, wiring: Hd44780Options): void {
  fitI2cDisplay(board, wiring, new Hd44780Model(board.clock, wiring));
}

export function framebuffer(board: VirtualBoard, { path, size = USUAL_SIZE }: FramebufferOptions): void {
  const screen = new FramebufferModel({ ...size, bitsPerPixel: 16, strideBytes: 64 * Math.ceil(size.width / 32) });
  board.screens.set(path, screen);
  fitGlass(board, screen, (plugged) => (screen.plugged = plugged));
}

export function gnss(board: VirtualBoard, { path }: SerialAddress): void {
  const receiver = new GnssModel(board.clock, board.air);
  board.sockets.set(path, receiver.socket);
  board.sources.push(receiver);
  board.onFault('serial', (active) => receiver.socket.setPlugged(!active));
}

function fitCard(board: VirtualBoard, device: string, card: CaptureCard): void {
  board.cards.set(device, card);
  board.sources.push(card);
  board.onFault('overrun', (active) => (card.overrunning = active));
}

function fitI2cDisplay(board: VirtualBoard, { bus, address }: I2cAddress, model: GlassModel & I2cChip): void {
  const { chips } = board.bus(bus);
  chips.set(address, model);
  fitGlass(board, model, (plugged) => (plugged ? chips.set(address, model) : chips.delete(address)));
}

function fitGlass(board: VirtualBoard, glass: GlassModel, plug: (plugged: boolean) => void): void {
  board.glasses.push(glass);
  board.onFault('display', (active) => {
    glass.powerUp();
    plug(!active);
  });
}
