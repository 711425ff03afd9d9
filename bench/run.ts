// Prints the figures of docs/performance.md, as Markdown.
import { execSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import type { Model } from './models.js';
import { spinVersion } from './processes.js';

const SEARCHABLE = ['ring-12', 'commit-10', 'mapreduce-14', 'pairs-6', 'commit-7-queues-2', 'ring-11-queues-2'];
/** These are too large for the full search, and have SPIN's time for this model as their yardstick. */
const YARDSTICK = 'commit-10';
const LARGE = `ring-100 pairs-30 commit-50 mapreduce-50 pipeline-30 tree-30 quorum-25 chain-14 election-30 all-to-all-30
  heartbeats-20 gossip-16 tally-30 commit-20-queues-2 pipeline-20-queues-2`.split(/\s+/);
const TWINS = ['commit-50', 'mapreduce-50'];

execSync('npm run build', { stdio: ['ignore', 'ignore', 'inherit'] });
// Loaded only now, since they need the generated parser.
const { benchFiles, benchModels, benchOverhead, benchTwins, parseModel } = await import('./models.js');
const { benchServer } = await import('./server.js');

function modelNamed(name: string): Model {
  const model = parseModel(name);
  if (model) return model;
  console.error(`Usage: npm run bench -- [MODEL…] [FILE.mpst…] [twins] [server]
A model is a family of bench/models and a size, as in ring-12 or ring-12-queues-2.`);
  process.exit(2);
}

const args = process.argv.slice(2);
const files = args.filter((arg) => arg.endsWith('.mpst'));
const chosen = args.filter((arg) => !['twins', 'server', ...files].includes(arg)).map(modelNamed);
const spin = spinVersion ? `SPIN ${spinVersion}` : 'no SPIN: install spin and gcc to compare';
console.log(
  `Measured on ${availableParallelism()} cores of ${cpus()[0]?.model}, with Node ${process.versions.node} and ${spin}.`,
);
if (args.length === 0) {
  benchModels(SEARCHABLE.map(modelNamed), LARGE.map(modelNamed), YARDSTICK);
  benchOverhead([[modelNamed('chain-10')], [modelNamed('masked-14'), '--properties', 'live']]);
}
if (chosen.length > 0) benchModels(chosen);
if (files.length > 0) benchFiles(files);
if (args.length === 0 || args.includes('twins')) benchTwins(TWINS.map(modelNamed));
if (args.length === 0 || args.includes('server')) await benchServer();
