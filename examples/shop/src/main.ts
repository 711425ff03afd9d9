// Serves the page and the hub on one port, and starts a process for each service.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describeStep, serve } from 'crashstop/hub';
import { Order } from './generated/shop.js';
import type { Service } from './service.js';

export interface Status {
  processes: Partial<Record<Service, { pid?: number; activity: string }>>;
  steps: string[];
}

const FILES = new Map([
  ['/', new URL('../index.html', import.meta.url)],
  ['/page.js', new URL('page.js', import.meta.url)],
  ['/generated/shop.js', new URL('generated/shop.js', import.meta.url)],
  ['/runtime.js', new URL(import.meta.resolve('crashstop/dist/runtime.browser.js'))],
]);

const status: Status = { processes: {}, steps: [] };
const watchers = new Set<ServerResponse>();
const children = new Map<Service, ChildProcess>();

function publish(): void {
  for (const watcher of watchers) watcher.write(`data: ${JSON.stringify(status)}\n\n`);
}

async function start(role: Service): Promise<void> {
  if (children.has(role)) return;
  const child = fork(new URL('service.js', import.meta.url), [role]);
  children.set(role, child);
  child.on('message', (activity: string) => {
    status.processes[role] = { pid: child.pid, activity };
    publish();
  });
  child.on('exit', () => {
    children.delete(role);
    status.processes[role] = { activity: 'down' };
    publish();
  });
  await once(child, 'message');
}

/** Opens a session, hands the services their seats, and gives the buyer's. */
function openOrder(): string {
  const steps: string[] = (status.steps = []);
  const session = hub.open(Order, {
    onStep(step) {
      steps.push(describeStep(step));
      publish();
    },
  });
  session.done.catch((error) => console.error(String(error)));
  // A service that is down never joins, which counts as a crash.
  for (const [role, child] of children) child.send(session.seats[role], () => undefined);
  return session.seats.Buyer;
}

const server = createServer(async ({ method, url = '' }, response) => {
  const file = FILES.get(url);
  if (file) {
    response.setHeader('Content-Type', url === '/' ? 'text/html' : 'text/javascript').end(await readFile(file));
  } else if (url === '/status') {
    watchers.add(response.setHeader('Content-Type', 'text/event-stream'));
    response.on('close', () => watchers.delete(response));
    publish();
  } else if (method === 'POST' && url === '/order') {
    response.end(openOrder());
  } else if (method === 'POST' && url === '/kill') {
    children.get('Payment')?.kill('SIGKILL');
    response.end();
  } else if (method === 'POST' && url === '/restart') {
    await start('Payment');
    response.end();
  } else {
    response.writeHead(404).end();
  }
});
const hub = await serve({ server, joinMs: 3000 });

for (const role of ['Shop', 'Warehouse', 'Payment'] as const) await start(role);
await once(server.listen(Number(process.env.PORT ?? 0), '127.0.0.1'), 'listening');
console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/  (Ctrl+C stops the shop)`);
