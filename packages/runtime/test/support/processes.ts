import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { HubOptions } from '../../src/hub.js';
import type { Definition } from '../../src/runtime.js';
import type { Untyped } from './protocols.js';

export type PlayerProcess = ReturnType<typeof playerProcess>;

/**
 * A process with the built package. The functions that it is given may use nothing around them. A job that it does not
 * live to end gives `killed`.
 */
export function playerProcess(env: NodeJS.ProcessEnv = {}) {
  const child = fork(new URL('player-process.mjs', import.meta.url), { execArgv: [], env: { ...process.env, ...env } });
  const pending = new Map<number, (outcome: string) => void>();
  let count = 0;
  child.on('message', ({ id, outcome }: Untyped) => {
    pending.get(id)?.(outcome);
    pending.delete(id);
  });
  void once(child, 'exit').then(() => pending.forEach((settle) => settle('killed')));
  const ask = (job: string, ...values: unknown[]): Promise<Untyped> =>
    new Promise((resolve) => {
      pending.set(++count, resolve);
      child.send({ id: count, job, values }, (error) => error && resolve('killed'));
    });
  return {
    child,
    ready: ask('ready'),
    /** The player is a function, or the seed of a random one. Gives `finished`, or an error's code or message. */
    play: (definition: Definition, role: string, seat: string, player: ((start: Untyped) => unknown) | number) =>
      ask('play', definition, role, seat, typeof player === 'number' ? player : String(player)),
    /** Gives what the script makes of a `rawClient`. */
    speak: (seat: string, script: (client: Untyped, argument: Untyped) => unknown, argument?: unknown) =>
      ask('speak', seat, String(script), argument),
    /** Runs a hub, and gives the seats of one session. Each step comes as a message `{ step }`. */
    host: (definition: Definition, options: HubOptions) => ask('host', definition, options),
  };
}
