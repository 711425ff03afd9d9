import assert from 'node:assert/strict';
import { explainRule, hasUndecidedRequirement } from '../../src/index.js';
import { told } from './told.js';

const post = (
  rules: string,
) => `global protocol Post(reliable role Author, reliable role Site, role Mod[2]) ensures safe {
  ${rules}
  rec Next {
    draft() from Author to Site;
    look() from Site to Mod;
    choice at Mod[1] { fine() from Mod[1] to Site; show() from Site to Author; continue Next; }
    or { crash from Mod[1] to Site; show() from Site to Author; continue Next; }
  }
}`;
const broken = (rule: string) => told(post(`rule R${rule};`)).lines.filter((line) => !line.startsWith('starvation'));

describe('a rule in the report', () => {
  for (const [rule, words] of [
    [': never show until fine', 'Author receives `show` though no `fine` came first'],
    [': never sent look to Mod', 'Site sends `look` to Mod[1]'],
    [': never show from Site and Mod crashes', /^Mod\[\d\] crashes and Author receives `show` from Site in one run$/],
    [
      ': after show never show until fine',
      'after Author receives `show`, Author receives `show` again though no `fine` came between',
    ],
    [
      ': after crash from Mod eventually fine or Mod[1] crashes',
      'after Site detects that Mod[1] crashed, the run can go on for ever with no `fine` or crash of Mod[1]',
    ],
    [': after Mod[1] crashes possibly fine from Mod', 'no run has `fine` from Mod after crash of Mod[1]'],
  ] as const) {
    it(`is broken in its own words${rule}`, () => {
      const [line, ...others] = broken(rule);
      const said = /^rule-broken at «R»: R is broken: (.*)\.$/.exec(line)?.[1] ?? line;
      assert.deepEqual(others, []);
      if (typeof words === 'string') assert.equal(said, words);
      else assert.match(said, words);
    });
  }

  it('says for which value it is broken', () => {
    assert.deepEqual(broken(' for i in 1..2: never look to Mod[i] and crash from Mod[1] until Mod[3 - i] crashes'), [
      'rule-broken at «R»: R is broken for i = 1: Mod[1] receives `look` and Site detects that Mod[1] crashed though no crash of Mod[2] came first.',
    ]);
  });

  it('has a witness if it is a possibly that holds', () => {
    const { model, result } = told(post('rule R: possibly fine;'));
    const witness = explainRule(model, result, 'R');
    assert.deepEqual(
      [witness?.message, witness?.steps.at(-1)?.text],
      ['R holds: Site receives `fine`.', 'Mod[1] → Site: fine'],
    );
  });

  it('warns once of an after that no run reaches', () => {
    assert.deepEqual(broken(': after Site crashes never show'), [
      'rule-never-armed at «R»: R is never armed: no run has its `after`, crash of Site. So nothing after it is checked.',
    ]);
    assert.equal(broken(': after show to Site never show').length, 1);
  });

  it('is undecided when a limit stops the check, and when it was not checked at all', () => {
    const text = post('rule R: never fine until draft;');
    assert.match(told(text, { maxStates: 1 }).lines.join('\n'), /undecided at «R»: It is unknown whether R holds/);
    const { model, result } = told(text);
    assert.equal(hasUndecidedRequirement({ model, result }), false);
    assert.equal(hasUndecidedRequirement({ model, result: { ...result, rules: undefined } }), true);
  });

  it('is left out when the properties are named', () => {
    assert.deepEqual(told(post('rule R: never show;'), { properties: ['safe'] }).lines, []);
  });
});
