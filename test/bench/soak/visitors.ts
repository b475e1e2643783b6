/** ZeroMQ and panel clients that come, watch everything, and go. */
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { connect } from '../../../firmware/remote/client.js';
import { serveControl } from '../../../firmware/remote/control-server.js';
import { TOPICS } from '../../../firmware/remote/protocol.js';
import { systemClock } from '../../../hal/clock.js';
import { SOCKET_PATH } from '../../../ui/panel/protocol.js';
import { servePanel } from '../../../ui/panel/server.js';
import { eventually } from '../../support/processes.js';
import type { Rig } from './rig.js';

export async function openDoors({ assembly, radio, log, wait }: Rig, folder: string) {
  const options = { clock: systemClock, log };
  const control = await serveControl(radio, { endpoint: `ipc://${folder}/control`, allowedClients: [] }, options);
  const input = (event) => assembly.front.input(event);
  const panel = await servePanel({ radio, display: assembly.display, input, host: '127.0.0.1', port: 0, ...options });

  return {
    async visitByZeromq(seconds: number) {
      const client = await connect(control.endpoint, { timeoutMs: 60_000 });
      let events = 0;
      await client.watch(TOPICS, () => events++);
      await wait(seconds);
      await client.stations();
      await eventually(() => events > 0);
      client.close();
    },
    /** A rude page stops reading, and then vanishes without a goodbye. */
    async visitByPanel(seconds: number, rude: boolean) {
      const socket = new WebSocket(new URL(SOCKET_PATH, panel.url.replace('http', 'ws')));
      await once(socket, 'message');
      socket.send(JSON.stringify({ type: 'want', audio: true, scope: true, page: 0 }));
      if (rude) socket.pause();
      await wait(seconds);
      if (rude) socket.terminate();
      else socket.close();
    },
    close: () => Promise.all([control.close(), panel.close()]),
  };
}

export type Doors = Awaited<ReturnType<typeof openDoors>>;
