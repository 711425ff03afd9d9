// npm run test:soak -- [SESSIONS SEED]. It ends only if every promise settles.
import assert from 'node:assert/strict';
import { soak } from './support/soak.js';

const [sessions = 10_000, seed = 1] = process.argv.slice(2).map(Number);
const MAX_GROWTH_MB = 2;
const heaps: number[] = [];

function onSession(done: number) {
  if (done % Math.ceil(sessions / 10) !== 0) return;
  (gc as () => void)();
  heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
  console.log(`${done} sessions: ${heaps.at(-1)?.toFixed(1)} MB of heap`);
}

console.log(await soak({ sessions, seed, killEvery: 100, joinMs: 5000, onSession }));
// The first half warms up the compiler, and what is remembered of each protocol.
assert.ok(heaps[heaps.length - 1] - heaps[heaps.length >> 1] < MAX_GROWTH_MB, 'The heap grows.');
