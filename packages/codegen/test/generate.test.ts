import assert from 'node:assert/strict';
import { isReplaceable } from '../src/index.js';
import { PROTOCOLS } from './samples.js';
import { attempt, generated } from './support.js';

const PAIR = '(reliable role A, reliable role B)';

describe('generating a module', () => {
  it('names states after the source, or else after what they do, and keeps doc comments', () => {
    const text = generated(PROTOCOLS.shop);
    for (const name of [
      'OrderShopAwaitsOrder',
      'OrderShopSendsChargeOrGift',
      'SpareMainWork',
      'SpareBackupWatchesMain',
    ])
      assert.ok(text.includes(`export interface ${name} {`), name);
    for (const part of ['/** Buying one thing. */', '/** Anyone. */', '`order`: What is wanted.', '[cents: number]'])
      assert.ok(text.includes(part), part);
    assert.deepEqual([isReplaceable(text), isReplaceable(`// Mine.\n${text}`)], [true, false]);
  });

  it('gives the same text wherever the files are, and whatever the layout', () => {
    assert.equal(
      generated({ 'a/main.mpst': PROTOCOLS.shop.replaceAll(';', ';\n\n') }, 'a/main.ts'),
      generated(PROTOCOLS.shop),
    );
  });

  it('grows in proportion to a family, even where a counter has more values', () => {
    const [small, large] = [10, 20].map((size) => generated(PROTOCOLS.commit.replace('50', String(size))).length);
    assert.ok(large < 2 * small);
  });

  it("imports the user's types from where the file that declares them says", () => {
    const text = generated(
      {
        'main.mpst': `import "./lib/types.mpst"; type <typescript> "Date[]" as Days; type <java> "x.Y" from "y.jar" as Y;
          global protocol P${PAIR} { m(Item, Money, Days, Y) from A to B; }`,
        'lib/types.mpst':
          'type <typescript> "Item" from "./model.js" as Item; type <typescript> "m.Money" from "money" as Money;',
      },
      'src/p.ts',
    );
    assert.match(text, /^import type { Item } from '..\/lib\/model.js';\nimport type { m } from 'money';$/m);
    assert.ok(text.includes('[Item, m.Money, Date[], unknown]'));
  });

  const refusals: Record<string, [string, RegExp]> = {
    'is not safe': ['global protocol P(role A, role B) { m() from A to B; }', /^P fails safe/],
    'fails a required property': [
      `global protocol P${PAIR} ensures terminating { rec L { m() from A to B; continue L; } }`,
      /fails terminating/,
    ],
    'breaks a rule': [`global protocol P${PAIR} { rule Quiet: never m; m() from A to B; }`, /fails the rule Quiet/],
    'sends an endpoint': [`global protocol P${PAIR} { give(P@A) from A to B; }`, /endpoint, P@A, in `give`/],
    'has code for a type': [
      `type <typescript> "1; evil()" as T; global protocol P${PAIR} { m(T) from A to B; }`,
      /must be a name/,
    ],
  };
  for (const [name, [text, reason]] of Object.entries(refusals)) {
    it(`refuses a protocol that ${name}`, () => {
      const { refusal, undecided } = { refusal: '', undecided: false, ...attempt(text) };
      assert.match(refusal, reason);
      assert.equal(undecided, false);
    });
  }

  it('refuses a protocol that a limit left undecided', () => {
    assert.equal({ undecided: false, ...attempt(PROTOCOLS.shop, 'main.ts', { maxStates: 1 }) }.undecided, true);
  });
});
