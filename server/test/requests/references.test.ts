import assert from 'node:assert/strict';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { DocumentHighlight, DocumentLink, Location, WorkspaceEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';
import { Marked, placesOf, unmarked, type Files } from '../support/markers.js';

describe('references and rename', () => {
  const editor = useEditor();

  /** From each marked word, the references are exactly the marked words, and a rename changes exactly those. */
  async function together(files: Files) {
    const marked = await Marked.open(editor(), files);
    assert.ok(marked.marks.length > 0);
    for (const mark of marked.marks) {
      assert.deepEqual(
        placesOf(await marked.request('references', mark, { context: { includeDeclaration: true } })),
        placesOf(marked.marks),
      );
    }
    const { changes = {} } = await marked.request<WorkspaceEdit>('rename', marked.marks[0], { newName: 'fresh' });
    for (const [uri, text] of marked.texts) {
      const renamed = TextDocument.applyEdits(TextDocument.create(uri, '', 0, unmarked(text)), changes[uri] ?? []);
      assert.equal(renamed, text.replace(/⟦.*?⟧/g, 'fresh'));
    }
  }

  it('follows a protocol into closed files that import it', () =>
    together({
      'lib.mpst': 'protocol ⟦P⟧(role A) { local A { } }',
      'closed/user.mpst': 'import "../lib.mpst"; process f(c: ⟦P⟧@A) { new s: ⟦P⟧; }',
      'closed-stranger.mpst': 'protocol P(role A) { local A { } } process f(c: P@A) { }',
    }));

  it('keeps a type, a protocol and a process of one name apart', () =>
    together(`
    type ⟦X⟧;
    protocol X(reliable role A, reliable role B) { local A { m(⟦X⟧) to B; } local B { m(x: ⟦X⟧) from A; } }
    process X(c: X@A, X: ⟦X⟧) { send c[B] m(⟦X⟧("a")); }`));

  it('follows a process through calls', () =>
    together({
      'main.mpst': 'import "./closed.mpst"; process main() { ⟦spin⟧(1); }',
      'closed.mpst': 'process ⟦spin⟧(n: int) { if n > 0 { ⟦spin⟧(n - 1); } }',
    }));

  it('follows a role through blocks, endpoint types, sessions and peers', () =>
    together(`
    protocol P(reliable role A, role ⟦B⟧) {
      local A { m to ⟦B⟧; choice at ⟦B⟧ { n from ⟦B⟧; } or { crash from ⟦B⟧; } }
      local ⟦B⟧ { m from A; do Rest; }
      local Rest at ⟦B⟧ { n to A; }
    }
    protocol Other(reliable role A, reliable role B) { local A { m to B; } local B { m from A; } }
    process b(c: P@⟦B⟧, d: Other@A) { receive c[A] m; send c[A] n; send d[B] m; }
    process main() {
      new s: P; new t: Other;
      par { send s[A][⟦B⟧] m; receive s[A][⟦B⟧] { n { } crash { } } } and { b(s[⟦B⟧], t[A]); } and { receive t[B][A] m; }
    }`));

  it('keeps apart the roles that `do` binds by position', () =>
    together(`
    global protocol G(reliable role A, reliable role ⟦B⟧) { do H(⟦B⟧, A); }
    aux global protocol H(role A, role B) { m from A to B; }
    process a(c: G@A) { receive c[⟦B⟧] m; }`));

  it('joins the peers of two protocols where an endpoint of one is passed as the other', () =>
    together({
      'p.mpst': 'protocol P(reliable role A, reliable role ⟦B⟧) { local A { m to ⟦B⟧; } local ⟦B⟧ { m from A; } }',
      'q.mpst':
        'protocol Q(reliable role A, reliable role ⟦B⟧) { local A { m to ⟦B⟧; } local ⟦B⟧ { m from A; } }\nprocess q(c: Q@A) { send c[⟦B⟧] m; }',
      'closed.mpst': 'import "./p.mpst"; import "./q.mpst"; process p(c: P@A) { q(c); }',
    }));

  it('keeps apart the blocks of two roles', () =>
    together(`
    protocol P(reliable role A, reliable role B) {
      local A { do ⟦Go⟧; } local ⟦Go⟧ at A { m to B; do ⟦Go⟧; }
      local B { do Go; } local Go at B { m from A; do Go; }
    }`));

  it('follows a block into endpoint types', () =>
    together(`
    protocol P(reliable role A, reliable role B) { local A { do ⟦Go⟧; } local ⟦Go⟧ at A { m to B; } local B { m from A; } }
    process a(c: P@⟦Go⟧) { send c[B] m; }`));

  it('gives a loop the continues that are not shadowed', () =>
    together(`
    global protocol G(reliable role A, reliable role B) {
      rec ⟦L⟧ { choice at A { a from A to B; continue ⟦L⟧; } or { b from A to B; rec L { c from A to B; continue L; } } }
    }`));

  it('joins the binders of a variable that several paths reach, but not a later one', () =>
    together(`
    process f(b: bool) { if b { let ⟦x⟧ = 1; } else { let ⟦x⟧ = 2; } let x = ⟦x⟧ + 1; print(x); }
    process g(x: int) { print(x); }`));

  it('follows a label from its send to its receive and the processes, and not between other roles', () =>
    together(`
    protocol P(reliable role A, reliable role B, reliable role C) {
      local A { ⟦m⟧(int) to B; m(int) to C; m from B; }
      local B { ⟦m⟧(int) from A; m to A; }
      local C { m(int) from A; }
    }
    protocol Q(reliable role A, reliable role B) { local A { m to B; } local B { m from A; } }
    process a(c: P@A) { send c[B] ⟦m⟧(1); send c[C] m(1); receive c[B] m; }
    process b(c: P@B) { receive c[A] { ⟦m⟧(x) { send c[A] m; } } }`));

  it('follows a label to all the receivers of one statement', () =>
    together(`
    protocol P(reliable role A, reliable role B, reliable role C) { local A { ⟦m⟧ to B, C; } local B { ⟦m⟧ from A; } local C { ⟦m⟧ from A; } }`));

  it('follows a label through `do` with permuted roles, across files', () =>
    together({
      'main.mpst': `import "./closed.scr";
      global protocol G(reliable role A, reliable role B) { m from A to B; ⟦m⟧ from B to A; do H(B, A); }
      process a(c: G@A) { send c[B] m; receive c[B] ⟦m⟧; receive c[B] ⟦m⟧; }`,
      'closed.scr': 'aux global protocol H(role A, role B) { ⟦m⟧() from A to B; }',
    }));

  it('follows a label through subtyping in a call', () =>
    together(`
    protocol Wide(reliable role A, reliable role B) {
      local A { go to B; choice at A { ⟦m⟧ to B; } or { n to B; } }
      local B { go from A; choice at A { ⟦m⟧ from A; } or { n from A; } }
    }
    protocol Narrow(reliable role A, reliable role B) { local A { ⟦m⟧ to B; } local B { ⟦m⟧ from A; } }
    process wide(c: Wide@A) { send c[B] go; narrow(c); }
    process narrow(c: Narrow@A) { send c[B] ⟦m⟧; }`));

  const pair = (name: string) =>
    `protocol ${name}(reliable role A, reliable role B) { local A { ⟦m⟧ to B; } local B { ⟦m⟧ from A; } }`;

  it('follows a label through delegation, where sender, protocol and receiver each have their own type', () =>
    together(`
    ${pair('Held')} ${pair('Sent')} ${pair('Received')}
    protocol Hand(reliable role X, reliable role Y) { local X { take(Sent@A) to Y; } local Y { take(Received@A) from X; } }
    process x(h: Hand@X, c: Held@A) { send h[Y] take(c); }
    process y(h: Hand@Y) { receive h[X] take(c); send c[B] ⟦m⟧; }`));

  it('follows a label into a process that an error keeps from being typed', () =>
    together(`
    protocol P(reliable role A, reliable role B) { local A { ⟦m⟧(Unknown) to B; } local B { ⟦m⟧(Unknown) from A; } }
    process a(c: P@A) { send c[B] ⟦m⟧(1); }`));

  it('follows a role in a file that is half typed', () =>
    together(`
    protocol P(reliable role A, reliable role ⟦B⟧) { local A { m to ⟦B⟧; n(int to } local ⟦B⟧ { m from A; } }
    process a(c: P@A) { send c[⟦B⟧] m; }`));

  it('changes only the last part of a qualified name', () =>
    together({
      'main.scr':
        'module a.b; global protocol G(role A, role B) { do a.b.⟦H⟧(A, B); } aux global protocol ⟦H⟧(role A, role B) { m() from A to B; }',
    }));

  it("joins Scribble's undeclared payloads of one name", () =>
    together({
      'main.mpst': 'import "./closed.scr"; type ⟦Key⟧;',
      'closed.scr': 'global protocol G(role A, role B) { m(⟦Key⟧) from A to B; n(⟦Key⟧) from B to A; }',
    }));

  it('takes quoted names and both spellings of an accent for one name', () =>
    together('global protocol G(role ⟦Zo\u00EB⟧, role B) { m from B to ⟦Zoe\u0308⟧; n from B to ⟦`Zo\u00EB`⟧; }'));

  it('follows a role of a typing context within its session', () =>
    together({
      'main.ctx': 's[⟦p⟧]: q⊕m, s[q]: ⟦p⟧&m, t[p]: q⊕m, t[q]: p&m',
    }));

  it('follows a label of a typing context', () =>
    together({
      'main.ctx': 's[p]: q⊕⟦m⟧ . r⊕m, s[q]: p&{⟦m⟧, crash}, s[r]: p&m',
    }));

  it('joins the labels of payload types that are compared', () =>
    together({
      'main.ctx': 's[p]: q⊕give(r⊕⟦m⟧), s[q]: p&give(r⊕{⟦m⟧, n}) . p⊕m',
    }));

  it('scopes recursion variables', () =>
    together({
      'main.ctx': 's[p]: μ(⟦t⟧) q⊕{a . ⟦t⟧, b . μ(t) q⊕c . t, d(⟦t⟧)}, s[q]: μ(t) p&a . t',
    }));

  it('follows a role of a global type', () => together({ 'main.global': '⟦p⟧→q: {a . q→⟦p⟧: a, b . ⟦p⟧->q b}' }));

  it('follows a label of a global type', () => together({ 'main.global': 'p→q: {⟦a⟧ . q→p: a, b . p→q: ⟦a⟧}' }));

  it('leaves out the declaration when asked to', async () => {
    const marked = await Marked.open(editor(), 'type $0T; process f(x: ⟦T⟧) { }');
    assert.deepEqual(
      placesOf(
        await marked.documents[0].request('textDocument/references', { context: { includeDeclaration: false } }),
      ),
      placesOf(marked.marks),
    );
  });

  it('highlights binders as writes and uses as reads', async () => {
    const document = await editor().open('process f(x: int) { print(x$0); }');
    const highlights = await document.request<DocumentHighlight[]>('textDocument/documentHighlight');
    assert.deepEqual(
      highlights.map(({ range, kind }) => [range.start.character, kind]),
      [
        [10, 3],
        [26, 2],
      ],
    );
  });
});

describe('go to definition', () => {
  const editor = useEditor();

  async function leadsToMarks(files: Files) {
    const marked = await Marked.open(editor(), files);
    assert.deepEqual(placesOf(await marked.documents[0].request('textDocument/definition')), placesOf(marked.marks));
  }

  it('goes from a peer to the role, in an imported file', () =>
    leadsToMarks({
      'main.mpst': 'import "./closed.mpst"; process a(c: G@A) { send c[$0B] m; }',
      'closed.mpst': 'global protocol G(role A, role ⟦B⟧) { m from A to B; }',
    }));

  it('goes from a send to its receives', () =>
    leadsToMarks(
      'protocol P(role A, role B) { local A { m$0 to B; } local B { choice at A { ⟦m⟧ from A; } or { crash from A; } } }',
    ));

  it('goes from a label in a process to the one statement that it carries out', () =>
    leadsToMarks(
      'global protocol G(reliable role A, role B) { m from A to B; ⟦m⟧ from A to B; } process a(c: G@A) { send c[B] m; send c[B] $0m; }',
    ));

  it('goes from a variable to each binder that reaches it', () =>
    leadsToMarks('process f(x: int) { if x > 0 { let ⟦y⟧ = 1; } else { let ⟦y⟧ = 2; } print($0y); }'));

  it('goes from a peer of a typing context to its entry', () =>
    leadsToMarks({ 'main.ctx': 's[p]: $0q⊕m, s[⟦q⟧]: p&m' }));

  it('goes nowhere from an unknown name', () => leadsToMarks('process f() { $0g(); }'));

  it('opens the file of an import, and links to it', async () => {
    const uri = editor().write('lib/other.mpst', 'type T;');
    const document = await editor().open('import "./lib/$0other.mpst";\nimport "./missing.mpst";');
    assert.deepEqual(
      (await document.request<Location[]>('textDocument/definition')).map((location) => location.uri),
      [uri],
    );
    const links = await document.request<DocumentLink[]>('textDocument/documentLink');
    assert.deepEqual(
      links.map(({ range, target }) => [document.textAt(range), target]),
      [['"./lib/other.mpst"', uri]],
    );
  });
});
