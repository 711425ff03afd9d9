import { describeStep } from '@crashstop/core';
import { serve, type Hub, type HubOptions, type Session } from '../../src/hub.js';
import type { Compiled, Untyped } from './protocols.js';

export { rawClient } from './raw-client.mjs';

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

export const producing = (items: unknown[], onSent?: () => void) => async (state: Untyped) => {
  for (const item of items) {
    state = await state.send('Consumer', 'item', item);
    onSent?.();
  }
  return state.send('Consumer', 'done');
};
