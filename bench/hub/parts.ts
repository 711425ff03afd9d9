// What each process of the hub's benchmark does, with crashstop and with bare `ws`.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import type * as runtime from '@crashstop/runtime';
import type { Definition, Finished, Role } from '@crashstop/runtime';
import type * as hub from '@crashstop/runtime/hub';
import WebSocket, { WebSocketServer } from 'ws';

// What is measured is the built package.
const require = createRequire(import.meta.url);
const { defineProtocol }: typeof runtime = require('crashstop/runtime');
const { serve }: typeof hub = require('crashstop/hub');

/** Every state of the benchmark's protocols, as far as its players look. */
interface State {
  send(peer: string, label: string, ...payload: unknown[]): Promise<State & Finished>;
  receive(peer: string): Promise<{ label: string; payload: unknown[]; next: State & Finished }>;
}

export interface Job {
  /** Absent for the bare relay. */
  readonly definition?: Definition;
  /** Whether B answers each item. */
  readonly answers: boolean;
  readonly items: number;
}

export type Seats = Readonly<Record<'A' | 'B', string>>;

const TEXT = 'a line of ordinary length, such as an order would have';
/** How often a bare stream waits for its socket, so as not to buffer without end. */
const BURST = 256;

const rolesOf = (definition: Definition) => defineProtocol<Record<'A' | 'B', Role<State>>>(definition);
const frameOf = (to: string, label: string, ...payload: unknown[]) =>
  JSON.stringify({ type: 'send', to, label, payload });

let stop: () => unknown;
let sessions: hub.Session[] = [];
let release: () => void;
let plays: Promise<unknown>;

/** Each can be asked of another process, so all that they take and give is JSON. */
export const PARTS = {
  async host({ definition }: Job, count: number): Promise<Seats[]> {
    if (definition) {
      const [{ open, close }, roles] = [await serve(), rolesOf(definition)];
      stop = close;
      sessions = Array.from({ length: count }, () => open(roles));
      return sessions.map(({ seats }) => seats as Seats);
    }
    const relay = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    const sockets = new Map<string | undefined, WebSocket>();
    relay.on('connection', (socket, { url = '' }) => {
      const peer = url.replace(/[AB]$/, (role) => (role === 'A' ? 'B' : 'A'));
      sockets.set(
        url,
        socket.on('message', (data) => sockets.get(peer)?.send(data, { binary: false })),
      );
    });
    await once(relay, 'listening');
    stop = () => new Promise((resolve) => relay.close(resolve));
    const base = `ws://127.0.0.1:${(relay.address() as AddressInfo).port}`;
    return Array.from({ length: count }, (_, index) => ({ A: `${base}/${index}A`, B: `${base}/${index}B` }));
  },

  async stop(): Promise<void> {
    await Promise.all(sessions.splice(0).map(({ done }) => done));
    await stop();
  },

  /** Resolves once every seat is taken. A's begin at `go`. */
  async join(job: Job, role: 'A' | 'B', seats: Seats[]): Promise<void> {
    const go = role === 'A' ? new Promise<void>((resolve) => (release = resolve)) : undefined;
    const started: Promise<unknown>[] = [plays];
    for (const seat of seats) {
      await new Promise<void>((joined) => {
        const ready = async (): Promise<void> => (joined(), go);
        started.push((job.definition ? playTyped : playBare)(job, role, seat[role], ready));
      });
    }
    plays = Promise.all(started);
  },

  async go(): Promise<void> {
    release();
  },

  async finish(): Promise<void> {
    await plays;
  },

  async usage(): Promise<{ cpuMs: number; heap: number; resident: number }> {
    const { user, system } = process.cpuUsage();
    globalThis.gc?.();
    const { heapUsed, rss } = process.memoryUsage();
    return { cpuMs: (user + system) / 1000, heap: heapUsed, resident: rss };
  },
};

function playTyped({ definition, answers, items }: Job, role: 'A' | 'B', seat: string, ready: () => Promise<void>) {
  return rolesOf(definition as Definition)[role].play(seat, async (state) => {
    await ready();
    for (let count = 0; role === 'A' && count < items; count++) {
      state = await state.send('B', 'item', count, TEXT);
      if (answers) state = (await state.receive('B')).next;
    }
    if (role === 'A') return state.send('B', 'done');
    for (;;) {
      const { label, payload, next } = await state.receive('A');
      if (label === 'done') return next;
      state = answers ? await next.send('A', 'item', ...payload) : next;
    }
  });
}

async function playBare({ answers, items }: Job, role: 'A' | 'B', seat: string, ready: () => Promise<void>) {
  const socket = new WebSocket(seat);
  const closed = once(socket, 'close');
  let count = 0;
  const sendNext = (then?: () => void): void => {
    if (count++ < items) return socket.send(frameOf('B', 'item', count, TEXT), then);
    socket.send(frameOf('B', 'done'), then);
    socket.close();
  };
  socket.on('message', (data) => {
    const { label, payload } = JSON.parse(String(data));
    if (role === 'A') sendNext();
    else if (label === 'done') socket.close();
    else if (answers) socket.send(frameOf('A', 'item', ...payload));
  });
  await once(socket, 'open');
  await ready();
  if (role === 'A' && answers) sendNext();
  while (role === 'A' && !answers && count <= items) {
    if (count % BURST === 0) await new Promise<void>((resolve) => sendNext(resolve));
    else sendNext();
  }
  await closed;
}
