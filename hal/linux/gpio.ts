import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Direction, Edge, Gpio as Pin } from 'onoff';
import { sleep, systemClock } from '../clock.js';
import { InputError, messageOf } from '../errors.js';
import type { Gpio } from '../gpio.js';
import { loadAddon } from './native.js';

const SYSFS = '/sys/class/gpio';
/** The controllers of the header on a Pi 1 to 3 or Zero, a Pi 4, and a Pi 5. */
const HEADER_LABELS = ['pinctrl-bcm2835', 'pinctrl-bcm2711', 'pinctrl-rp1'];

/** A pin's files belong to root until udev has seen them. */
const UDEV_WAIT = { attempts: 5, ms: 200 };

const CURES: Record<string, string> = {
  EACCES: 'add this user to the group "gpio"',
  EBUSY: 'an overlay or another program has it: choose another pin',
  EINVAL: 'the board has no such pin, or an overlay has it: choose another',
};

/** The kernel's number for BCM pin 0. It differs between boards and kernels, so it is found by the chip's label. */
export async function findGpioBase(sysfs = SYSFS): Promise<number> {
  const names = await readdir(sysfs).catch(() => []);
  for (const chip of names.filter((name) => name.startsWith('gpiochip'))) {
    const read = async (file: string): Promise<string> => (await readFile(join(sysfs, chip, file), 'utf8')).trim();
    if (HEADER_LABELS.includes(await read('label'))) return Number(await read('base'));
  }
  throw new InputError(
    `${sysfs} has no GPIO chip labelled ${HEADER_LABELS.join(', ')}: buttons, a knob and band filters need a Raspberry Pi`,
  );
}

async function claim(pin: number, direction: Direction, edge?: Edge): Promise<Pin> {
  const base = await findGpioBase();
  const { Gpio } = await loadAddon('onoff', 'GPIO', () => import('onoff'));
  for (let attempt = 1; ; attempt++) {
    try {
      return new Gpio(base + pin, direction, edge);
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (code !== 'EACCES' || attempt === UDEV_WAIT.attempts) {
        throw new InputError(`cannot use GPIO ${pin}: ${CURES[code] ?? messageOf(error)}`);
      }
      await sleep(systemClock, UDEV_WAIT.ms);
    }
  }
}

/** Outputs stay claimed once they are, so that they never float. */
const outputs = new Map<number, Pin>();

export const linuxGpio: Gpio = {
  async input(number, onEdge) {
    const pin = await claim(number, 'in', 'both');
    pin.watch((error, value) => error || onEdge(value === 1));
    return {
      get high() {
        return pin.readSync() === 1;
      },
      close: () => pin.unexport(),
    };
  },
  async output(number) {
    const pin = outputs.get(number) ?? (await claim(number, 'low'));
    outputs.set(number, pin);
    return { set: (high) => pin.writeSync(high ? 1 : 0), close: () => pin.writeSync(0) };
  },
};
