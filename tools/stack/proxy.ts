import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { freePort, LOOPBACK } from './processes';

/** Stands between a client and one of our own servers on loopback, to cut, stall and count what passes. */
export class Proxy {
  bytes = 0;
  /** How often a client began to write after the server had: a lower bound on its requests. */
  roundTrips = 0;
  private readonly sockets = new Set<Socket>();
  private isStalled = false;

  private constructor(
    private readonly server: Server,
    readonly port: number,
  ) {}

  static async to(target: number): Promise<Proxy> {
    const server = createServer({ noDelay: true });
    const proxy = new Proxy(server, await freePort());
    server.on('connection', (client) => proxy.join(client, connect({ port: target, host: LOOPBACK, noDelay: true })));
    await once(server.listen(proxy.port, LOOPBACK), 'listening');
    return proxy;
  }

  cut(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  stall(isStalled: boolean): void {
    this.isStalled = isStalled;
    for (const socket of this.sockets) socket[isStalled ? 'pause' : 'resume']();
  }

  close(): void {
    this.cut();
    this.server.close();
  }

  private join(client: Socket, server: Socket): void {
    let lastWriter = server;
    for (const [from, to] of [
      [client, server],
      [server, client],
    ] as const) {
      this.sockets.add(from);
      from.on('data', (data) => {
        this.bytes += data.length;
        if (from === client && lastWriter === server) this.roundTrips++;
        lastWriter = from;
        to.write(data);
      });
      from.on('error', () => undefined);
      from.on('close', () => {
        this.sockets.delete(from);
        to.destroy();
      });
      if (this.isStalled) from.pause();
    }
  }
}
