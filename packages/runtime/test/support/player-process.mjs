// Does what its parent asks, with the built package: see `playerProcess`.
import { serve } from '../../../../dist/hub.cjs';
import { defineProtocol } from '../../../../dist/runtime.cjs';
import { outcomeOf, playAtRandom } from './random-player.mjs';

async function perform({ definition, role, seat, player, options }) {
  if (!definition) return 'ready';
  const roles = defineProtocol(definition);
  if (options) return JSON.stringify((await serve(options)).open(roles).seats);
  if (typeof player === 'number') return outcomeOf(playAtRandom(roles, definition, role, seat, player));
  return outcomeOf(roles[role].play(seat, new Function(`return ${player}`)()));
}

process.on('message', async (job) => process.send({ id: job.id, outcome: await perform(job) }));
process.on('disconnect', () => process.exit());
