// Does what its parent asks, with the built package: see `playerProcess`.
import { defineProtocol } from '../../../../dist/runtime.cjs';
import { outcomeOf, playAtRandom } from './random-player.mjs';

const revive = (source) => new Function(`return ${source}`)();

// What few jobs need is imported late, so that the process starts quickly.
const jobs = {
  ready: () => 'ready',
  play(definition, role, seat, player) {
    const roles = defineProtocol(definition);
    if (typeof player === 'number') return outcomeOf(playAtRandom(roles, definition, role, seat, player));
    return outcomeOf(roles[role].play(seat, revive(player)));
  },
  async speak(seat, script, argument) {
    const { rawClient } = await import('./raw-client.mjs');
    return revive(script)(await rawClient(seat), argument);
  },
  async host(definition, options) {
    const { serve } = await import('../../../../dist/hub.cjs');
    return (await serve(options)).open(defineProtocol(definition), { onStep: (step) => process.send({ step }) }).seats;
  },
};

// A message with no job is for a player that waits for one.
process.on('message', async ({ id, job, values }) => job && process.send({ id, outcome: await jobs[job](...values) }));
process.on('disconnect', () => process.exit());
