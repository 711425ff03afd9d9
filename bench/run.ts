// Prints the figures of docs/performance.md, as Markdown.
import { execSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { FAMILIES } from '../packages/core/test/support/families.js';
import { modelText } from './model-text.js';
import { benchModels, parseModel, type Model } from './models.js';
import { spinVersion } from './processes.js';

const SEARCHABLE = ['ring-12', 'commit-10', 'mapreduce-14', 'pairs-6'];
const LARGE = ['ring-30', 'pairs-30', 'commit-12', 'commit-50', 'mapreduce-50'];
const USAGE = `Usage: npm run bench -- [MODEL…] [server]
       npm run -s bench -- --print MODEL
A model is a family (${Object.keys(FAMILIES).join(', ')}) and a size, as in ring-12.`;

function modelNamed(name: string): Model {
  const model = parseModel(name);
  if (model) return model;
  console.error(USAGE);
  process.exit(2);
}

const args = process.argv.slice(2);
if (args[0] === '--print') {
  const { family, size } = modelNamed(args[1] ?? '');
  process.stdout.write(modelText(family, size));
} else {
  const chosen = args.filter((name) => name !== 'server').map(modelNamed);
  execSync('npm run build', { stdio: ['ignore', 'ignore', 'inherit'] });
  const spin = spinVersion ? `SPIN ${spinVersion}` : 'no SPIN: install spin and gcc to compare';
  console.log(
    `Measured on ${availableParallelism()} cores of ${cpus()[0]?.model}, with Node ${process.versions.node} and ${spin}.`,
  );
  if (args.length === 0) benchModels(SEARCHABLE.map(modelNamed), LARGE.map(modelNamed));
  if (chosen.length > 0) benchModels(chosen, []);
  // Loaded only now, since it needs the generated parser.
  if (args.length === 0 || args.includes('server')) await (await import('./server.js')).benchServer();
}
