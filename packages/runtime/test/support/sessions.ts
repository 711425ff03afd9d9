import { fork } from 'node:child_process';
import { once } from 'node:events';
import { describeStep } from '@crashstop/core';
import WebSocket from 'ws';
import { serve, type Hub, type HubOptions, type Session } from '../../src/hub.js';
import type { Definition } from '../../src/runtime.js';
import type { Compiled, Untyped } from './protocols.js';

/** A hub that is closed after each test of the suite that calls this. */
export function hubs() {
  const open: Hub[] = [];
  afterEach(() => Promise.all(open.splice(0).map((hub) => hub.close())));
  return async (options?: HubOptions) => open[open.push(await serve(options)) - 1];
}

/** The steps of a session that ends well, in words, once they have been replayed. */
export async function storyOf({ replay }: Compiled, { done }: Session) {
  const { steps } = await done;
  replay(steps);
  return steps.map(describeStep);
}

/** Plays Client and Log of `ASK`, and gives what Client got. */
export async function askers({ roles }: Compiled, { seats }: Session, query: unknown = 'q') {
  let heard;
  await Promise.all([
    roles.Client.play(seats.Client, async (start: Untyped) => {
      const got = await (await start.send('Server', 'ask', 1, query)).receive('Server');
      heard = [got.label, ...got.payload];
      return got.next.send('Log', got.label === 'crash' ? 'down' : 'fine');
    }),
    roles.Log.play(seats.Log, async (start: Untyped) => (await start.receive('Client')).next),
  ]);
  return heard;
}

export const answering = async (start: Untyped) => (await start.receive('Client')).next.send('Client', 'answer', 42);

export const forEver = () => new Promise<never>(() => undefined);

/** A client that speaks the wire itself. */
export async function rawClient(seat: string) {
  const socket = new WebSocket(seat);
  const frames: Untyped[] = [];
  socket.on('message', (data) => frames.push(JSON.parse(String(data))));
  const closed = once(socket, 'close');
  await once(socket, 'open');
  return {
    socket,
    closed,
    send: (frame: unknown) => socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame)),
    /** The next frame of a type. */
    async next(type: string) {
      while (!frames.some((frame) => frame.type === type)) await once(socket, 'message');
      return frames.splice(0, frames.findIndex((frame) => frame.type === type) + 1).at(-1);
    },
  };
}

/** A process that plays roles with the built package. A play gives `finished`, an error's code or message, or `killed`. */
export function playerProcess() {
  const child = fork(new URL('player-process.mjs', import.meta.url), { execArgv: [] });
  const pending = new Map<number, (outcome: string) => void>();
  let count = 0;
  child.on('message', ({ id, outcome }: Untyped) => {
    pending.get(id)?.(outcome);
    pending.delete(id);
  });
  const exited = once(child, 'exit').then(() => pending.forEach((settle) => settle('killed')));
  const ask = (job: object) =>
    new Promise<string>((resolve) => {
      pending.set(++count, resolve);
      child.send({ id: count, ...job }, (error) => error && resolve('killed'));
    });
  return {
    child,
    exited,
    ready: ask({}),
    /** The player is a function that uses nothing around it, or the seed of a random one. */
    play: (definition: Definition, role: string, seat: string, player: ((start: Untyped) => unknown) | number) =>
      ask({ definition, role, seat, player: typeof player === 'number' ? player : String(player) }),
    /** Runs a hub, and gives the seats of one session as JSON. */
    host: (definition: Definition, options: HubOptions) => ask({ definition, options }),
  };
}
