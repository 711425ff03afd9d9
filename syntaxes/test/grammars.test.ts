import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';

const wasm = readFileSync(new URL('../../node_modules/vscode-oniguruma/release/onig.wasm', import.meta.url));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async (scope) =>
    JSON.parse(readFileSync(new URL(`../${scope.replace('source.', '')}.tmLanguage.json`, import.meta.url), 'utf8')),
});

/** The innermost scope of the text that `«…»` marks; empty if it is plain. */
async function scopeOfMarked(language, marked) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let stack = textmate.INITIAL;
  for (const line of marked.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line.replace(/[«»]/g, ''), stack);
    stack = ruleStack;
    const [start, end] = [line.indexOf('«'), line.indexOf('»') - 1];
    if (start < 0) continue;
    const token = tokens.find(({ startIndex, endIndex }) => startIndex <= start && end <= endIndex);
    assert.ok(token, 'the marked text is split over several tokens');
    return (
      token.scopes
        .slice(1)
        .at(-1)
        ?.replace(/\.mpstk?$/, '') ?? ''
    );
  }
  return assert.fail('nothing is marked');
}

const ROLE = 'entity.name.type.role';
const LABEL = 'variable.other.enummember.label';

const CASES = {
  mpst: [
    ['protocol «Dns»(role A) {}', 'entity.name.type.protocol'],
    ['protocol P(«reliable» role A) {}', 'storage.modifier'],
    ['protocol P(role «Käufer») {}', ROLE],
    ['protocol P(role A) tolerates 1 «crash» {}', 'storage.modifier'],
    ['protocol P(role A) ensures live,\n «deadlock-free» {}', 'support.constant.property-value'],
    ['protocol P(role A) ensures live {\n «live» to B; }', LABEL],
    ['«query»(host: string) to Server;', LABEL],
    ['query(host: «string») to Server;', 'support.type.primitive'],
    ['«end»() to Q;', LABEL],
    ['«404»() to Q;', LABEL],
    ['«`if // so`» to Q;', LABEL],
    ['«end»;', 'keyword.control'],
    ['«crash» from Q;', 'keyword.control.crash'],
    ['«crashed» from Q;', LABEL],
    ['ping from «P» to Q;', ROLE],
    ['choice at «R» {', ROLE],
    ['rec «Loop» {', 'entity.name.function.block'],
    ['process p(c: Dns@«Client») {', ROLE],
    ['send s[Client][Server] «new»(1);', LABEL],
    ['send s[Client][«Server»] query(1);', ROLE],
    ['receive c[Server] «crash»;', 'keyword.control.crash'],
    ['print("a «// b»");', 'string.quoted.double'],
    ['print("open\n«end»;', 'keyword.control'],
    ['let x = «order»;', ''],
    ['/** a\n «role» */', 'comment.block.documentation'],
    ['/**/ «end»;', 'keyword.control'],
    ['const «N» = 3;', 'variable.other.constant'],
    ['protocol P(role «Voter»[N]) {}', ROLE],
    ['protocol P(role A) tolerates (N - 1) / 2 «crashes» {}', 'storage.modifier'],
    ['protocol P(role A) ensures live\n «queues» 2 {}', 'storage.modifier'],
    ['protocol P(role A) queues «unbounded» volatile {}', 'support.constant.property-value'],
    ['protocol P(role «volatile») {}', ROLE],
    ['print(«queues»);', ''],
    ['local «Collect»[i, ayes] at C {', 'entity.name.function.block'],
    ['yes from Voter[«i»] to C;', ''],
    ['yes from Voter[i] «to» C;', 'keyword.control'],
    ['m to A[i], «B»[i + 1];', ROLE],
    ['choice at V «for» i in 1..N {', 'keyword.control'],
    ['for i «in» 1..N {', 'keyword.control'],
    ['for i in «1»..N {', 'constant.numeric'],
    ['«try» {', 'keyword.control'],
    ['} «on» crash from A, B {', 'keyword.control'],
    ...['const', 'for', 'if', 'try', 'on', 'rule', 'queues', 'tolerates', 'ensures'].flatMap((word) => [
      [`«${word}»(int) to Q;`, LABEL],
      [`«${word}» from Q;`, LABEL],
      [`m to «${word}»;`, ROLE],
    ]),
    ['send c[«Voter»[i]] yes;', ROLE],
    ['send c[Voter[i + 1]] «yes»;', LABEL],
    ['send c[«B»] (1);', ROLE],
    ['«voter»[i](s[Voter[i]]);', 'entity.name.function'],
    ['rule «Atomic»: never a and b;', 'entity.name.function.rule'],
    ['rule R for i in 1..«N»: never a;', ''],
    ['rule R for i in 1..N:\n «never» sent a until b from V[i];', 'keyword.control'],
    ['rule R: never «sent» a to B;', 'keyword.control'],
    ['rule R: never «sent» to B;', LABEL],
    ['rule R: possibly «until»;', LABEL],
    ['rule R: after a eventually b or «Buyer» crashes;', ROLE],
    ['rule R: never a; print(«never»);', ''],
  ],
  scribble: [
    ['«global» protocol P(role A) {}', 'storage.modifier'],
    ['protocol P(«safe» role A) {}', 'storage.modifier'],
    ['(int) from «A» to B;', ROLE],
    ['(*) «choice» at A', 'comment.line.parenthesis'],
    ['(*) a remark\n«choice» at A', 'keyword.control'],
    ['(* a\n «choice» *)', 'comment.block'],
    ['(*# «ErrorHandlingCrashBranch» #*)', 'keyword.other.directive'],
    ['m(«process») from A to B;', ''],
    ['import «a.b.C» as D;', 'entity.name.namespace'],
    ['global protocol P<sig «M», type T>(role A) {}', 'entity.name.type.parameter'],
    ['global protocol P(role A «as» B) {}', 'keyword.control'],
    ['do a.b.«P»<m(int)>(A, B);', 'entity.name.function.block'],
  ],
  mpstk: [
    ['s[«p»]: q⊕m', ROLE],
    ['«!»s[p]: q⊕m', 'storage.modifier.unreliable'],
    ['s[p]: «q»(+)m', ROLE],
    ['s[p]: q&{res, «crash» . end}', 'keyword.control.crash'],
    ['s[p]: q&{«res»(int) . end}', LABEL],
    ['s[p]: q&res(«int»)', 'support.type.primitive'],
    ['s[p]: «μ»(t)q&m.t', 'keyword.control'],
    ['s[p]: rec(t)q&m.«t»', 'entity.name.function.block'],
    ['s[p]: q&m.«end»', 'keyword.control'],
    ['p→«q»:{m . end}', ROLE],
    ['# «p→q»', 'comment.line.number-sign'],
  ],
};

for (const [language, cases] of Object.entries(CASES)) {
  describe(`highlighting of ${language}`, () => {
    for (const [marked, scope] of cases) {
      it(`${JSON.stringify(marked)} is ${scope || 'plain'}`, async () => {
        assert.equal(await scopeOfMarked(language, marked), scope);
      });
    }
  });
}
