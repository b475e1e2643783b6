import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Direction, Edge, Gpio as Pin } from 'onoff';
import { InputError, messageOf } from '../errors.js';
import type { Gpio } from '../gpio.js';
import { loadAddon } from './native.js';

const SYSFS = '/sys/class/gpio';
/** The controllers of the header on a Pi 1 to 3 or Zero, a Pi 4, and a Pi 5. */
const HEADER_LABELS = ['pinctrl-bcm2835', 'pinctrl-bcm2711', 'pinctrl-rp1'];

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
  try {
    return new Gpio(base + pin, direction, edge);
  } catch (error) {
    throw new InputError(
      `cannot use GPIO ${pin}: ${CURES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
    );
  }
}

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
    const pin = await claim(number, 'low');
    return { set: (high) => pin.writeSync(high ? 1 : 0), close: () => pin.unexport() };
  },
};
