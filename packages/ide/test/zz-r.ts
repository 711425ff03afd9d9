import { readFileSync } from 'node:fs';
import { analyse, report } from '@crashstop/language';
import * as ide from '../src/index.js';
import { describeWordAt } from '../src/hover/words.js';
import { occurrencesOf } from '../src/occurrences/occurrences.js';
import { load } from '../../language/test/support/files.js';
for (const name of ['extended.mpst', 'extended-processes.mpst', 'extended.scr']) {
  const f = load({ [name]: readFileSync('packages/ide/test/support/' + name, 'utf8') });
  console.log(analyse(f).problems.map((p) => p.message));
  const seen = new Set();
  for (const oc of occurrencesOf(f)) {
    if (!oc.declares || seen.has(oc.kind + (oc.kind == 'label' || oc.kind == 'role' ? oc.name : ''))) continue;
    seen.add(oc.kind + (oc.kind == 'label' || oc.kind == 'role' ? oc.name : ''));
    const bad = 'const for in if try on rule sent never until or crashes queues volatile unbounded as to 7'
      .split(' ')
      .flatMap((w) => {
        const r = ide.rename(oc, w, []);
        return 'refusal' in r && !/confused/.test(r.refusal) ? [[w, r.refusal]] : [];
      });
    if (bad.length) console.log(name, oc.kind, oc.name, bad.map((b) => b[0]).join(), bad[0][1]);
  }
}
const cpu = (what, g) => {
  const a = process.cpuUsage();
  const r = g();
  console.log(what, Math.round(process.cpuUsage(a).user / 1000), 'ms');
  return r;
};
for (const n of [3, 10, 50]) {
  const t = readFileSync('bench/models/commit.mpst', 'utf8').replace('N = 3', 'N = ' + n);
  const o = t.indexOf('do Collect[1');
  const f = load(t.slice(0, o) + 'do \n' + t.slice(o));
  cpu(n + ' complete', () => ide.completionsAt(f, o + 3, { snippets: true, workspace: () => [] }));
  const g = load(t);
  cpu(n + ' analyse', () => analyse(g));
  cpu(n + ' hover', () => describeWordAt(g, t.indexOf('Voter;')));
  cpu(n + ' refs', () => ide.referencesTo(ide.occurrenceAt(g, t.indexOf('Voter;'))));
  for (const [a, b] of [
    ['  local Voter {', t.lastIndexOf('}')],
    ['  local Coordinator', t.indexOf('  local Voter {')],
  ]) {
    const h = load(t.slice(0, t.indexOf(a)) + t.slice(b));
    const ps = analyse(h).problems;
    const fx = cpu(n + ' draft', () => ide.fixesAt(analyse(h), ps[0].location.range, ps));
    console.log(
      fx.map((x) => x.title),
      fx[0].changes.get(h)[0].text.length,
      n == 3 ? fx[0].changes.get(h)[0].text.slice(0, 700) : '',
    );
  }
}
