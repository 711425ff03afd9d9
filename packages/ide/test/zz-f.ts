import { readFileSync } from 'node:fs';
import { formatText } from '../src/index.js';
import { load } from '../../language/test/support/files.js';
let n = 0;
for (const p of process.argv.slice(2)) {
  const name = p.split('/').at(-1);
  const t = readFileSync(p, 'utf8');
  const f = load({ [name]: t });
  if (f.syntaxProblems.length) continue;
  n++;
  const once = formatText(f);
  const g = load({ [name]: once });
  const sig = (x) => JSON.stringify([x.tokens.map((k) => k.tokenType.name + k.image), x.comments.length]);
  if (g.syntaxProblems.length || sig(f) !== sig(g) || formatText(g) !== once) console.log('BAD', p);
  if (/commit.mpst/.test(p) && /bench\/mod/.test(p)) console.log(once);
}
console.log(n, 'files');
