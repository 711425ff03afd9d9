import { analyse, Workspace, withText, isError } from '@crashstop/language';
import { findSourceFiles, readFromDisk, uriOfPath } from '@crashstop/language/node';
import * as ide from '../src/index.js';
import { describeWordAt } from '../src/hover/words.js';
import { occurrencesOf } from '../src/occurrences/occurrences.js';
const ws = new Workspace(readFromDisk);
const all = findSourceFiles('/tmp/ide/sj')
  .map((p) => ws.load(uriOfPath(p)))
  .filter((f) => typeof f !== 'string');
let n = 0,
  rn = 0,
  refused = 0,
  shown = 0;
for (const f of all) {
  if (f.syntaxProblems.length) continue;
  n++;
  const once = ide.formatText(f);
  const g = withText(f, once);
  const sig = (x) => JSON.stringify([x.tokens.map((k) => k.tokenType.name + k.image), x.comments.length]);
  if (g.syntaxProblems.length || sig(f) !== sig(g) || ide.formatText(g) !== once) console.log('BAD', f.uri.path);
  if (
    !(f.imports.size || f.tokens.some((t, i) => t.image === '<' && f.tokens[i - 1].tokenType.name === 'ID')) ||
    analyse(f).problems.some(isError) ||
    f.tokens.length > 300
  )
    continue;
  const seen = new Set();
  for (const oc of occurrencesOf(f)) {
    describeWordAt(f, oc.start);
    ide.completionsAt(f, oc.start, { snippets: true, workspace: () => [] });
    if (!ide.definitionsOf(oc).length && oc.kind !== 'type' && shown++ < 15)
      console.log('no def', f.uri.path.slice(-50), oc.kind, oc.name);
    if (seen.has(oc.kind)) continue;
    seen.add(oc.kind);
    const t = ide.renameTarget(f, oc.start);
    if ('refusal' in t) continue;
    rn++;
    const r = ide.rename(t, 'Fresh9', []);
    if ('refusal' in r && refused++ < 12) console.log(f.uri.path.slice(-50), oc.kind, oc.name, r.refusal);
  }
}
console.log(all.length, n, rn, refused);
