import { systemClock } from '../clock.js';
import type { Hardware } from '../hardware.js';
import { alsaPlayback, startCapture } from './alsa.js';
import { openFramebuffer } from './framebuffer.js';
import { linuxGpio } from './gpio.js';
import { LinuxI2cBus, openRawBus } from './i2c.js';
import { openSerial } from './serial.js';
import { systemdWatchdog } from './systemd.js';
import { connectTcp } from './tcp.js';

/** The machine that we run on. No native module or library is loaded until a part needs it. */
export async function linuxHardware(): Promise<Hardware> {
  const buses = new Map<number, LinuxI2cBus>();
  return {
    clock: systemClock,
    gpio: linuxGpio,
    watchdog: await systemdWatchdog(),
    i2c(chip, address) {
      const bus = buses.get(address.bus) ?? new LinuxI2cBus(() => openRawBus(address.bus));
      buses.set(address.bus, bus);
      return bus.device(chip, address);
    },
    serial: openSerial,
    connect: connectTcp,
    capture: (format, sink) => startCapture(systemClock, format, sink),
    playback: (device, onLost) => alsaPlayback(systemClock, device, onLost),
    framebuffer: (path) => openFramebuffer(path),
  };
}
