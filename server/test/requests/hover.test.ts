import assert from 'node:assert/strict';
import { useEditor } from '../support/editor.js';

describe('hovers on names and keywords', () => {
  const editor = useEditor();
  const hover = async (marked: string, name?: string) => (await editor().open(marked, name)).hover();

  it('shows the declaration and doc comment of an imported protocol', async () => {
    editor().write(
      'lib.mpst',
      '/**\n * Two lines\n * of `text`.\n */\nprotocol P(\n  role A // one\n)\n  ensures live\n{ local A { } }',
    );
    assert.equal(
      await hover('import "./lib.mpst"; process f(c: $0P@A) { }'),
      '```mpst\nprotocol P(role A) ensures live\n```\n\nTwo lines\nof `text`.',
    );
  });

  it('keeps a doc comment from becoming links, images or HTML', async () => {
    assert.match(await hover('/** ![x](y) <b>hi</b> */ type $0T;'), /!\\\[x\\\]\(y\) \\<b\\>hi/);
  });

  it('takes no plain comment, and none of an earlier declaration, for a doc comment', async () => {
    assert.equal(await hover('/** a */ type S; /* b */ type $0T;'), '```mpst\ntype T;\n```');
  });

  it('says whether a role may crash', async () => {
    const text = 'global protocol G(reliable role A, /** Flaky. */ role B) tolerates 1 crash { m from A to B; }';
    assert.match(await hover(text.replace('from A', 'from $0A')), /A role of G. It never crashes/);
    assert.match(
      await hover(text.replace('to B', 'to $0B')),
      /Flaky\.\n\nA role of G. It may crash, within the budget of 1 crash/,
    );
    assert.match(await hover('global protocol G(role $0A) { }', 'main.scr'), /never crashes, since this Scribble file/);
    assert.match(await hover('s[p]: $0q⊕m, !s[q]: p&m', 'main.ctx'), /It may crash/);
  });

  it("shows a send's doc comment on its receive, and a statement's in a process", async () => {
    const text =
      'protocol P(reliable role A, role B) { local A { /** Asks. */ m(int) to B; } local B { m(int) from A; } } process a(c: P@A) { send c[B] m(1); }';
    assert.match(await hover(text.replace('m(int) from', '$0m(int) from')), /Asks\.\n\nA message from A to B/);
    assert.match(await hover(text.replace('m(1)', '$0m(1)')), /Asks\./);
  });

  for (const [marked, meaning, name] of [
    ['protocol P($0reliable role A) { }', /never crashes/],
    ['protocol P(role A) $0tolerates 1 crash { }', /Bounds how many/],
    ['protocol P(role A) tolerates 1 $0crash { }', /Bounds how many/],
    ['global protocol G(role A, role B) { $0crash from A to B; }', /Detects that the peer has crashed/],
    ['$0!s[p]: end', /may crash/, 'main.ctx'],
    ['s[p]: q$0(+)m', /Sends one/, 'main.ctx'],
  ] as const) {
    it(`explains the keyword in ${marked}`, async () => assert.match(await hover(marked, name), meaning));
  }

  it('does not explain a label that is spelt like a keyword', async () => {
    assert.doesNotMatch(await hover('global protocol G(reliable role A, role B) { $0end() from A to B; }'), /Finishes/);
  });
});
