/** The page's connection to the radio, which comes back by itself. */
import type { InputEvent } from '../../../drivers/inputs/input.js';
import type { Command } from '../../../firmware/radio/commands.js';
import { SOCKET_PATH, type Report, type Request } from '../protocol.js';

const RETRY_MS = 1000;

type Wants = Extract<Request, { type: 'want' }>;

interface Listener {
  connected(is: boolean): void;
  report(report: Report): void;
  binary(message: ArrayBuffer): void;
}

export class Link {
  private socket?: WebSocket;
  private wants: Wants = { type: 'want', audio: false, scope: false, page: 0 };

  connect(listener: Listener): void {
    const socket = new WebSocket(location.origin.replace(/^http/, 'ws') + SOCKET_PATH);
    this.socket = socket;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      listener.connected(true);
      this.send(this.wants);
    };
    socket.onmessage = ({ data }) =>
      typeof data === 'string' ? listener.report(JSON.parse(data)) : listener.binary(data);
    socket.onclose = () => {
      listener.connected(false);
      setTimeout(() => this.connect(listener), RETRY_MS);
    };
  }

  command(command: Command): void {
    this.send({ type: 'command', command });
  }

  input(event: InputEvent): void {
    this.send({ type: 'input', event });
  }

  want(changes: Partial<Wants>): void {
    this.wants = { ...this.wants, ...changes };
    this.send(this.wants);
  }

  private send(request: Request): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(request));
  }
}
