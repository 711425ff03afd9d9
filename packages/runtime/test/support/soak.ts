import assert from 'node:assert/strict';
import { withAssumptions } from '@crashstop/core';
import fc from 'fast-check';
import { seededRandom } from '../../../core/src/process/running/random.js';
import { protocols } from '../../../core/test/support/generators.js';
import { serve } from '../../src/hub.js';
import { playerProcess } from './processes.js';
import { compileGraph } from './protocols.js';
import { outcomeOf, playAtRandom } from './random-player.mjs';

const AT_ONCE = 16;
const LONGEST_RUN = 60;
const ENDINGS = ['finished', 'planned', 'killed', 'crashed', 'too-many-crashes', 'deadlock', 'cancelled'];

/**
 * Plays sessions of generated protocols by chance, on one hub. Roles that may crash throw and abort, and live in a child
 * process that gets a SIGKILL every so often. Gives how the sessions ended. The seed decides all but the timing.
 */
export async function soak(options: {
  sessions: number;
  seed: number;
  killEvery: number;
  joinMs: number;
  onSession?: (done: number) => void;
}) {
  const { sessions, seed, killEvery, joinMs, onSession } = options;
  const random = seededRandom(seed);
  const below = (count: number) => Math.floor(random() * count);
  const samples = fc.sample(protocols(), { seed, numRuns: Math.min(sessions, 1000) });
  const pool = samples.flatMap(
    (protocol, index) => compileGraph(withAssumptions(protocol, { queues: index % 3 })) ?? [],
  );
  const hub = await serve({ joinMs });
  let [victim, spare] = [playerProcess(), playerProcess()];
  const tally: Record<string, number> = {};
  const count = (what: string) => (tally[what] = (tally[what] ?? 0) + 1);
  let [started, ended] = [0, 0];

  async function oneSession(kills: boolean) {
    const { roles, definition, replay } = pool[below(pool.length)];
    const seeds = definition.roles.map(() => below(2 ** 32));
    const host = victim;
    await host.ready;
    let steps = 0;
    const onStep = () => {
      if (++steps === LONGEST_RUN) session.cancel();
      if (kills && steps === 1) host.child.kill('SIGKILL');
    };
    if (kills) [victim, spare] = [spare, playerProcess()];
    const session = hub.open(roles, { onStep });
    const plays = definition.roles.map(({ name, reliable }, index) =>
      reliable
        ? outcomeOf(playAtRandom(roles, definition, name, session.seats[name], seeds[index]))
        : host.play(definition, name, session.seats[name], seeds[index]),
    );
    const { code = 'finished', steps: run } = await session.done.catch((error) => error);
    replay(run, { toItsEnd: code === 'finished' });
    assert.ok(ENDINGS.includes(code), code);
    count(`sessions: ${code}`);
    for (const outcome of await Promise.all(plays)) {
      // A role may come when its session has already failed.
      assert.ok([...ENDINGS, 'refused'].includes(outcome), outcome);
      count(`roles: ${outcome}`);
    }
    if (kills) host.child.kill('SIGKILL');
    onSession?.(++ended);
  }

  try {
    await Promise.all(
      Array.from({ length: AT_ONCE }, async () => {
        while (started < sessions) await oneSession(++started % killEvery === 0);
      }),
    );
  } finally {
    for (const { child } of [victim, spare]) child.kill();
    await hub.close();
  }
  return tally;
}
