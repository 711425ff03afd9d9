import assert from 'node:assert/strict';
import { analyse, type SourceFile } from '@crashstop/language';
import fc from 'fast-check';
import { SEED } from '../../../core/test/support/generators.js';
import { load } from '../../../language/test/support/files.js';
import { globalProtocols } from '../../../language/test/support/global-protocols.js';
import { fixFile } from '../../src/index.js';
import { assertKeepsPromises } from '../support/promises.js';
import { assertLaidOut, STYLES } from '../support/styles.js';

const LIMITS = { timeoutMs: 600_000, maxCandidates: 4 };
const fix = (file: SourceFile, mends = false) => fixFile(file, { ...LIMITS, mends }).file;
const textOf = (file: SourceFile) => file.textDocument.getText();

describe('the layout of a repair', () => {
  const texts = fc
    .sample(globalProtocols({ classic: false }), { seed: SEED, numRuns: 40 })
    .filter((text) => text.length < 350 && analyse(load(text)).protocols.length > 0)
    .map((text) => text.replace(/\b[A-F]\b/g, '$&WithAVeryLongNameIndeed'));

  Object.entries(STYLES).forEach(([name, style], index, { length }) => {
    it(`follows a file in the style: ${name}`, () => {
      const pairs = texts
        .filter((_, place) => place % length === index)
        .flatMap((text) => ['a.mpst', 'a.scr'].map((path) => load({ [path]: style(load(text)) })))
        .map((file) => [file, fix(file)])
        .filter(([file, repaired]) => repaired !== file);
      assert.ok(pairs.length >= 2, `${pairs.length} repairs`);
      for (const [file, repaired] of pairs) {
        assertLaidOut(file, repaired);
        assertKeepsPromises(file, repaired);
      }
    });
  });

  it('opens a block of one line that has to grow, and no other', () => {
    const lines = (receiver: string) => `protocol P(reliable role A, reliable role B, reliable role C) {
  local A { choice at A { yes to B; } or { no to B; } }
  ${receiver}
}`;
    const file = load(
      lines('local B { if 1 > 2 { end; } else { yes from A; ship to C; } }\n  local C { ship from B; }'),
    );
    const expected = `local B {
    if 1 > 2 { end; } else {
      choice at A {
        yes from A;
      } or {
        no from A;
        bGaveUp to C;
        end;
      }
      ship to C;
    }
  }
  local C { choice at B { ship from B; } or { bGaveUp from B; } }`;
    assert.equal(textOf(fix(file, true)), lines(expected));
  });

  const roundsOf = (shops: number[], path: string) =>
    load({
      [path]: `(*# ErrorHandlingCrashBranch #*)
global protocol Supply(role Depot, ${shops.map((n) => `role Shop${n}, role Buyer${n}`).join(', ')}) {
${shops
  .map(
    (n) => `  want() from Buyer${n} to Shop${n};
  restock() from Shop${n} to Depot;
  goods() from Depot to Shop${n};
  goods() from Shop${n} to Buyer${n};`,
  )
  .join('\n')}
}`,
    });

  it('names a shared block after the news that its first role gets', () => {
    const names = textOf(fix(roundsOf([1, 2, 3], 'a.scr'))).match(/(?<=^aux global protocol )\w+/gm) ?? [];
    assert.ok(names.length > 0);
    for (const name of names) assert.match(name, /^Shop\d(WithoutDepot|AfterDepotGaveUp)$/);
  });

  it('ends a new branch once, not in each of its own branches', () => {
    const file = load(`global protocol P(role A, role B, role C) {
  ask from A to B;
  choice at C { yes from C to B; } or { no from C to B; note from C to B; }
  tell from B to C;
  tell from C to A;
  bye from A to B;
}`);
    const text = textOf(fix(file));
    assert.match(text, /crash from A to B;\s+choice at C \{.*\}\s+end;/s);
    assert.doesNotMatch(text, /end;\s+\}\s+\}\s+(bye|tell)/);
  });

  it('moves what the user aligned as a whole', () => {
    const body = `  /* Bids
     come first. */
  choice at B {
      bid(int,
          int) from B to A;   sold() from A to B;
  }
`;
    const head = 'global protocol P(role A, reliable role B) {\n';
    assert.equal(
      textOf(fix(load(`${head}${body}}`))),
      `${head}  try {\n${body.replace(/^ /gm, '   ')}  } on crash from A { }\n}`,
    );
  });

  it('keeps an annotation with its message, and uses no backticks in Scribble', () => {
    const file = load({
      'a.nuscr':
        'global protocol P(role A, safe role data, safe role send) { m(x: int) from A to data; @"x > 0" n from data to send; }',
    });
    assert.match(textOf(fix(file)), /to data; @"x > 0"\n.*aCrashed from data to send;/s);
  });
});

describe('writing out a call', () => {
  it('spells the payloads of a generic protocol as Scribble does', () => {
    const file = load({
      'a.scr': `import Lib as L; global protocol P(reliable role A, role B, reliable role C) {
        m from B to C; ok from C to B; do Q<q(L.Item, my.Own)>(A, C); yes from C to A; }
        aux global protocol Q<sig M>(role X, role Y) { M from X to Y; }`,
      'Lib.scr': 'module Lib; type Item;',
    });
    assert.match(textOf(fix(file)), /crash from B to C;\s+q\(L\.Item, my\.Own\) from A to C;/);
  });

  it('names what the callee uses as this file can, and keeps its comments', () => {
    const file = load({
      'Main.scr': `import Lib as L;
global protocol P(role A, reliable role B) { do L.Ask<hello()>(B as Y, A); /* first */ }`,
      'Lib.scr': `module Lib; import Third as T; type Item;
aux global protocol Ask<sig M>(role X, role Y as Z) {
\tM from Z to X; // polite
\tput(Item) from Y to X; do T.Rest(X, Y);
}`,
      'Third.scr': 'module Third; aux global protocol Rest(role X, role Y) { ok() from X to Y; }',
    });
    assert.equal(
      textOf(fix(file)),
      `import Lib as L;
global protocol P(role A, reliable role B) {
  (* do L.Ask<hello()>(B as Y, A); *) /* first */
  hello() from B to A; // polite
  put(L.Item) from B to A;
  (* do Third.Rest(A, B); *)
  choice at A { ok() from A to B; } or { crash from A to B; }
}`,
    );
  });

  it('imports a third file that the callee needs', () => {
    const file = load({
      'a.scr': 'import "./b.scr";\nglobal protocol P(role A, reliable role B) { do Ask(A, B); }',
      'b.scr': 'import "./c.scr"; aux global protocol Ask(role X, role Y) { m from X to Y; do Rest(X, Y); }',
      'c.scr': 'aux global protocol Rest(role X, role Y) { ok from Y to X; }',
    });
    const repaired = fix(file);
    assert.match(textOf(repaired), /^import ".\/b.scr";\nimport ".\/c.scr";\n.*do Rest\(A, B\);.*crash from A to B/s);
  });

  const inner = 'rec Loop { choice at A { more from A to B; continue Loop; } or { done from A to B; } }';
  const outer = (body: string) =>
    `global protocol P(role A, reliable role B, reliable role C) { rec Loop { ${body} log from B to C; continue Loop; } }`;

  it('renames a loop that would hide the one that the call stands in', () => {
    const lib = `module Lib; aux global protocol Q(role A, role B) { ${inner} }`;
    const repaired = fix(load({ 'a.scr': `import Lib; ${outer('do Lib.Q(A, B);')}`, 'Lib.scr': lib }));
    assert.match(textOf(repaired), /rec QLoop \{.*continue QLoop;.*log from B to C;\s+continue Loop;.*crash from A/s);
  });

  it('moves no `continue` into another loop of the same name', () => {
    const file = load({ 'a.scr': outer(inner) });
    assertKeepsPromises(file, fix(file));
  });
});
