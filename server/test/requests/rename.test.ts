import assert from 'node:assert/strict';
import type { Range, WorkspaceEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';

describe('rename', () => {
  const editor = useEditor();

  async function renamed(marked: string, newName: string, file?: string): Promise<string> {
    const document = await editor().open(marked, file);
    await editor().apply(await document.request<WorkspaceEdit>('textDocument/rename', { newName }));
    return document.text;
  }

  const global = (body: string) => `global protocol G(reliable role A, reliable role B) { ${body} }`;

  it('offers the name without its backticks', async () => {
    const document = await editor().open('type `my$0 type`;');
    const { range, placeholder } = await document.request<{ range: Range; placeholder: string }>(
      'textDocument/prepareRename',
    );
    assert.deepEqual([document.textAt(range), placeholder], ['`my type`', 'my type']);
  });

  for (const [marked, reason] of [
    [global('$0crash from A to B;'), /`crash` cannot be renamed/],
    [global('m($0int) from A to B;'), /int is a built-in type/],
    [global('m $0from A to B;'), /no name to rename/],
  ] as const) {
    it(`does not start where ${reason.source}`, async () => {
      await assert.rejects((await editor().open(marked)).request('textDocument/prepareRename'), reason);
    });
  }

  it('puts a keyword or a phrase in backticks', async () => {
    assert.equal(await renamed('type $0T; process f(x: T) { }', 'choice'), 'type `choice`; process f(x: `choice`) { }');
    assert.equal(await renamed('type $0T;', 'two words'), 'type `two words`;');
  });

  it('drops backticks that are not needed', async () => {
    assert.equal(await renamed('type `$0a b`;', '`ab`'), 'type ab;');
  });

  it('quotes a keyword as a label only where no parenthesis follows', async () => {
    assert.equal(
      await renamed(global('$0m() from A to B; m from A to B;'), 'end'),
      global('end() from A to B; `end` from A to B;'),
    );
  });

  it('takes a number as a label, and `__proto__` as a role', async () => {
    assert.equal(await renamed(global('$0m from A to B;'), '200'), global('200 from A to B;'));
    assert.equal(
      await renamed(global('m from $0A to B;'), '__proto__'),
      global('m from A to B;').replaceAll('A', '__proto__'),
    );
  });

  it('lets a variable take a name that is no longer in use', async () => {
    assert.equal(
      await renamed('process f(x: int) { let $0y = x; print(y); }', 'x'),
      'process f(x: int) { let x = x; print(x); }',
    );
  });

  it('lets a label take a name that only other roles use', async () => {
    assert.equal(
      await renamed(global('$0m from A to B; n from B to A;'), 'n'),
      global('n from A to B; n from B to A;'),
    );
  });

  for (const [what, marked, newName, reason, file] of [
    ['an empty name', 'type $0T;', ' ', /cannot be empty/],
    ['a backtick in a name', 'type $0T;', 'a`b', /cannot hold a backtick/],
    ['`crash` as a label', global('$0m from A to B;'), 'crash', /cannot be called `crash`/],
    ['a basic type', 'type $0T;', 'Int', /built-in type/],
    ['a name that is declared', 'type $0T; type U;', 'U', /U is already declared/],
    [
      'the name of another role',
      global('m from $0A to B;'),
      'B',
      /role A would be confused with the B on line 1 of main.mpst/,
    ],
    [
      'a block named like a role',
      'protocol P(role A) { local A { } local $0X at A { } }',
      'A',
      /A is the name of a role/,
    ],
    [
      'a label that the same roles use',
      global('$0m from A to B;\nn from A to B;'),
      'n',
      /label m would be confused with the n on line 2/,
    ],
    [
      'a loop that would capture a continue',
      global('rec X { rec $0Y { m from A to B; continue X; } }'),
      'X',
      /would be confused/,
    ],
    [
      'a loop that would lose a continue',
      global('rec $0X { rec Y { m from A to B; continue X; } }'),
      'Y',
      /would come to mean another Y/,
    ],
    [
      'a variable that would capture a use',
      'process f(x: int) { let $0y = 1; print(x, y); }',
      'x',
      /would be confused/,
    ],
    [
      'a variable that would overwrite an endpoint',
      `${global('m from A to B;')} process f(c: G@A) { let $0y = 1; send c[B] m; }`,
      'c',
      /would be confused/,
    ],
    ['to give an unknown name a meaning', 'type $0T; process f(x: U) { }', 'U', /would be confused/],
    [
      'while an error hides a namesake',
      'process f($0c: int) {\n send c }',
      'd',
      /An error hides what c means on line 2/,
    ],
    [
      'while a label has no known protocol',
      `${global('$0m from A to B;')}\nprocess f(c: Typo@A) { send c[B] m; }`,
      'n',
      /An error hides what m means on line 2/,
    ],
    ['a phrase in a typing context', 's[$0p]: end', 'a b', /letters, digits and underscores/, 'main.ctx'],
    ['`end` as a recursion variable', 's[p]: μ($0t) q⊕m . t', 'end', /end has a meaning of its own/, 'main.ctx'],
  ] as const) {
    it(`refuses ${what}`, () => assert.rejects(renamed(marked, newName, file), reason));
  }

  it('refuses a clash in a closed file that imports this one', async () => {
    editor().write('user.mpst', 'import "./main.mpst";\ntype U;');
    await assert.rejects(renamed('type $0T;', 'U'), /line 2 of user.mpst/);
  });
});
