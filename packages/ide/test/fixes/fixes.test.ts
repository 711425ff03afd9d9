import assert from 'node:assert/strict';
import { analyse, report } from '@crashstop/language';
import { load, typed } from '../../../language/test/support/files.js';
import { fixesAt, namesToImport, textAfter } from '../../src/index.js';

/** The text after the fix with this title. */
function fixed(text: string, title: string, others: Record<string, string> = {}) {
  const analysis = analyse(load(text));
  const importable = Object.entries(others).map(([name, other]) => load({ [name]: other }));
  const problems = report(
    analysis,
    analysis.protocols.map((model) => ({ model })),
  );
  const fixes = problems.flatMap(({ location }) => fixesAt(analysis, location.range, problems, importable));
  const fix =
    fixes.find((other) => other.title === title) ??
    assert.fail(
      fixes.map((other) => other.title).join(' | ') || JSON.stringify(problems.map(({ message }) => message)),
    );
  return textAfter(analysis.file, fix.changes.get(analysis.file) ?? []);
}

const global = (body: string, roles = 'reliable role A, reliable role W[2]') =>
  `global protocol P(${roles}) {\n  ${body}\n}\n`;

describe('the plain fixes for families, handlers and rules', () => {
  for (const [title, before, after] of [
    [
      'Change to Size',
      `const Size = 2;\n${global('m from A to W[Sise];')}`,
      `const Size = 2;\n${global('m from A to W[Size];')}`,
    ],
    [
      'Change to turn',
      global('for turn in 1..2 { m from A to W[torn]; }'),
      global('for turn in 1..2 { m from A to W[turn]; }'),
    ],
    [
      'Change to paid',
      global('rule R: possibly payd; paid from A to W;'),
      global('rule R: possibly paid; paid from A to W;'),
    ],
    ['Declare the constant N', global('m from A to W[N];'), `const N = 3;\n\n${global('m from A to W[N];')}`],
    ['Declare the constant K', 'const L = 1;\nconst M = K;\n', 'const L = 1;\nconst K = 3;\nconst M = K;\n'],
    [
      'Declare the family V[2 * 2]',
      global('for i in 1..2 * 2 { m from A to V[i]; }', 'role A'),
      global('for i in 1..2 * 2 { m from A to V[i]; }', 'role A, role V[2 * 2]'),
    ],
    [
      'Add the block Next at W',
      'protocol P(role W[2]) {\n  local W[i] { do Next[i, 0]; }\n}',
      'protocol P(role W[2]) {\n  local W[i] { do Next[i, 0]; }\n\n  local Next[j, k] at W {\n  }\n}',
    ],
    ['Remove this handler', global('try {\n    m from A to W;\n  } on crash from A { }'), global('m from A to W;')],
    [
      'Remove this handler',
      global(
        'try { m from A to B; n from B to A; } on crash from A { } on crash from B { }',
        'reliable role A, role B',
      ),
      global('try { m from A to B; n from B to A; } on crash from B { }', 'reliable role A, role B'),
    ],
    [
      'Remove this handler',
      global('try { m from A to W; } on crash from W { }', 'reliable role A, role W[2]'),
      global('m from A to W;', 'reliable role A, role W[2]'),
    ],
    [
      'Remove this crash branch',
      global('choice at A for i in 1..1 { m from A to W[i]; } or { crash from A to W[1]; }'),
      global('choice at A for i in 1..1 { m from A to W[i]; }'),
    ],
  ]) {
    it(title, () => assert.equal(fixed(before, title), after));
  }

  it('say when a draft holds for one size only', () => {
    const add = (role: string) => `Add a local block for ${role} that mirrors the other roles`;
    const header = 'protocol P(reliable role A, reliable role W[2])';
    assert.match(fixed(`${header} { local A { m(P@W[1]) to W; } }`, add('W')), /local W {\s+m\(P@W\[1\]\) from A;/);
    assert.match(fixed(`${header} { local W { m to A; } }`, `${add('A')}, at this size only`), /from W\[2\];/);
  });

  it('import a constant', () => {
    const text = global('m from A to W[N];');
    assert.equal(
      fixed(text, 'Import N from "./sizes.mpst"', { 'sizes.mpst': 'const N = 2;' }),
      `import "./sizes.mpst";\n\n${text}`,
    );
  });

  it('want the workspace only for a name that another file could declare', () => {
    const wanted = (text: string) =>
      typed(text).flatMap((problem) => namesToImport(analyse(load(text)), problem.location.range, [problem]));
    assert.deepEqual(wanted(global('m(Item) from A to W[N]; n from A to Nobody; continue L;')).sort(), ['Item', 'N']);
  });
});
