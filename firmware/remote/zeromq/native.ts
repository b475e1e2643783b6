import type * as Zeromq from 'zeromq';
import { loadAddon } from '../../../hal/linux/native.js';

export function loadZeromq(): Promise<typeof Zeromq> {
  return loadAddon('zeromq', 'a ZeroMQ link', () => import('zeromq'));
}
