import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { Server as NetServer } from 'node:net';
import type { Duplex } from 'node:stream';
import { Server as TlsServer } from 'node:tls';
import { WebSocketServer } from 'ws';
import { modelOf } from '../contract/model.js';
import { withDefaults } from '../contract/options.js';
import { DEFAULT_LIMITS } from '../session/limits.js';
import { Relay } from './relay.js';
import type { Hub, HubOptions, Session } from './types.js';

const LOOPBACK = '127.0.0.1';

/** The start of the URLs that each hub's listener takes. */
const prefixes = new WeakMap<object, string>();

/** Starts a hub: on a port of its own, or on a server that exists. */
export async function serve(options: HubOptions = {}): Promise<Hub> {
  const { port = 0, host = LOOPBACK, path = '/crashstop', origin } = options;
  const { maxFrameBytes, maxSessions, ...defaults } = withDefaults(options, DEFAULT_LIMITS, [
    'port',
    'host',
    'server',
    'path',
    'origin',
  ]);
  if (!/^(\/[\w.~-]+)+$/.test(path)) throw new TypeError('path must be like /crashstop.');
  if (origin !== undefined && !/^(ws|http)s?:\/\/[^/?#]+\/?$/.test(origin))
    throw new TypeError('origin must be like wss://example.com.');
  if (options.server && !(options.server instanceof NetServer))
    throw new TypeError('server must be an HTTP or HTTPS server, such as what `app.listen()` gives.');
  if (options.server && (options.port !== undefined || options.host !== undefined))
    throw new TypeError('Give either a server, or a port and a host.');

  const server = (options.server as Server | undefined) ?? createServer((_, response) => response.writeHead(426).end());
  const prefix = `${path}/`;
  const taken = prefixesOn(server).find((other) => other && (other.startsWith(prefix) || prefix.startsWith(other)));
  if (taken) throw new Error(`This server has a hub at ${taken.slice(0, -1)} already. Give each a path of its own.`);
  if (!options.server) await once(server.listen(port, host), 'listening');

  const relay = new Relay(maxSessions);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: maxFrameBytes });
  const upgrade = (request: IncomingMessage, stream: Duplex, head: Buffer): void => {
    const [, target = '', search] = /^([^?]*)(.*)$/s.exec(request.url ?? '') ?? [];
    if (!target.startsWith(prefix)) {
      const all = prefixesOn(server);
      if (all[0] === prefix && all.every((each) => each && !target.startsWith(each))) turnAway(stream);
      return;
    }
    const query = new URLSearchParams(search);
    const [fingerprint, role] = ['fingerprint', 'role'].map((name) => query.get(name) ?? undefined);
    const introduction = { fingerprint, role, vets: query.getAll('vets'), readsArrays: query.get('arrays') === '1' };
    sockets.handleUpgrade(request, stream, head, (socket) =>
      relay.admit(socket, stream, target.slice(prefix.length), introduction),
    );
  };
  prefixes.set(upgrade, prefix);
  server.on('upgrade', upgrade);

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    server.off('upgrade', upgrade);
    relay.close();
    await new Promise((resolve) => sockets.close(resolve));
    if (options.server) return;
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  };
  return {
    open(protocol, given = {}) {
      if (closing) throw new Error('The hub is closed.');
      const settings = { ...withDefaults(given, defaults, ['onStep']), maxFrameBytes, onStep: given.onStep };
      const base = origin?.replace(/^http/, 'ws').replace(/\/$/, '') ?? originOf(server);
      return relay.open(modelOf(protocol), settings, base + path) as Session<PropertyKey>;
    },
    close: () => (closing ??= close()),
  };
}

/** For each listener to upgrades, its prefix if it is a hub's. */
function prefixesOn(server: Server): (string | undefined)[] {
  return server.listeners('upgrade').map((listener) => prefixes.get(listener));
}

function turnAway(stream: Duplex): void {
  stream.on('error', () => stream.destroy());
  stream.end('HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n', () => stream.destroy());
}

function originOf(server: Server): string {
  const listening = server.address();
  if (listening === null || typeof listening === 'string')
    throw new Error('The server is not listening on a port. Wait until it is, or give the hub an origin.');
  const { address, port } = listening;
  const host = address === '::' || address === '0.0.0.0' ? LOOPBACK : address.includes(':') ? `[${address}]` : address;
  return `${server instanceof TlsServer ? 'wss' : 'ws'}://${host}:${port}`;
}
