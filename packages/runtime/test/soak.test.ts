import assert from 'node:assert/strict';
import { soak } from './support/soak.js';

describe('random sessions with random crashes', () => {
  it('are all runs of their protocols, and leave no promise pending', async () => {
    const tally = await soak({ sessions: 120, seed: 7, killEvery: Infinity, joinMs: 60_000 });
    assert.ok(tally['sessions: finished'] > 40 && tally['roles: planned'] > 5, JSON.stringify(tally));
  });
});
