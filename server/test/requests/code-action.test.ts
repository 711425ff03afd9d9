import assert from 'node:assert/strict';
import { useEditor } from '../support/editor.js';

const lines = (...texts: string[]) => `${texts.join('\n')}\n`;

describe('quick fixes that need no check', () => {
  const editor = useEditor();
  const titles = async (marked: string, name?: string) =>
    (await (await editor().open(marked, name)).codeActions(undefined, ['quickfix'])).map(({ title }) => title);

  async function fixed(marked: string, title: string, name?: string): Promise<string> {
    const document = await editor().open(marked, name);
    const actions = await document.codeActions(undefined, ['quickfix']);
    const action = actions.find((candidate) => candidate.title === title);
    assert.ok(action, actions.map((candidate) => candidate.title).join('\n'));
    await editor().apply(action.edit);
    return document.text;
  }

  const global = (...body: string[]) =>
    lines('global protocol G(reliable role Alice, reliable role Bob) {', ...body.map((line) => `  ${line}`), '}');

  for (const [marked, meant, name] of [
    [global('m from Alice to $0Bobb;'), 'Bob'],
    [global('m($0strng) from Alice to Bob;'), 'string'],
    [global('rec Loop { m from Alice to Bob; continue $0loop; }'), 'Loop'],
    ['protocol P() ensures $0deadlock-freedom { }', 'deadlock-free'],
    ['process helper() { } process main() { $0helpr(); }', 'helper'],
    ['type `end`; process f(x: $0ends) { }', '`end`'],
    ['s[p]: μ(loop) q⊕m . $0lop, s[q]: end', 'loop', 'main.ctx'],
    ['s[p]: $0servr⊕m, s[server]: p&m', 'server', 'main.ctx'],
  ] as const) {
    it(`corrects a misspelt ${meant}`, async () =>
      assert.equal(await fixed(marked, `Change to ${meant}`, name), marked.replace(/\$0[\w-]+/, meant)));
  }

  it('declares a type above the first declaration and its comment', async () => {
    const text = lines('// The file.', '', '/** F. */', 'process f(x: $0Key) { }');
    assert.equal(
      await fixed(text, 'Declare the type Key'),
      lines('// The file.', '', 'type Key;', '', '/** F. */', 'process f(x: Key) { }'),
    );
  });

  it('declares a type after the others, with the line ends of the file', async () => {
    assert.equal(
      await fixed('type A; // a\r\nprocess f(x: $0Key) { }', 'Declare the type Key'),
      'type A; // a\r\ntype Key;\r\nprocess f(x: Key) { }',
    );
  });

  it('imports the file that declares a name', async () => {
    editor().write('lib/ping.mpst', 'protocol Ping(role A) { local A { } }');
    assert.equal(
      await fixed('process f(c: $0Ping@A) { }', 'Import Ping from "./lib/ping.mpst"'),
      'import "./lib/ping.mpst";\n\nprocess f(c: Ping@A) { }',
    );
  });

  it('declares a role of a global protocol', async () => {
    const text = global('m from Alice to $0Charlie;');
    assert.equal(
      await fixed(text, 'Declare the role Charlie'),
      text.replace('$0', '').replace('Bob)', 'Bob, role Charlie)'),
    );
  });

  it('declares a role of a local protocol, with its block', async () => {
    const text = lines('protocol P(reliable role A) {', '\tlocal A { m(n: int) to $0Store; }', '}');
    const expected = lines(
      'protocol P(reliable role A, role Store) {',
      '\tlocal A { m(n: int) to Store; }',
      '',
      '\tlocal Store {',
      '\t\tm(n: int) from A;',
      '\t}',
      '}',
    );
    assert.equal(await fixed(text, 'Declare the role Store, with a local block'), expected);
  });

  it('adds a named block', async () => {
    const text = lines('protocol P(role A) {', '  local A { do $0Rest; } // last', '}');
    assert.equal(
      await fixed(text, 'Add the block Rest at A'),
      lines('protocol P(role A) {', '  local A { do Rest; } // last', '', '  local Rest at A {', '  }', '}'),
    );
  });

  it('drafts a missing block, with its crash handling', async () => {
    const others = [
      'protocol Dns(reliable role $0Client, role Server, reliable role Backup) {',
      '  local Server { query(host: string) from Client; answer(int) to Client; }',
      '  local Backup { crash from Server; query(host: string) from Client; answer(int) to Client; }',
    ];
    const draft = [
      '  local Client {',
      '    query(host: string) to Server;',
      '    choice at Server {',
      '      answer(int) from Server;',
      '    } or {',
      '      crash from Server;',
      '      query(host: string) to Backup;',
      '      answer(int) from Backup;',
      '    }',
      '  }',
    ];
    assert.equal(
      await fixed(lines(...others, '}'), 'Add a local block for Client that mirrors the other roles'),
      lines(...others, '', ...draft, '}').replace('$0', ''),
    );
  });

  it('offers only an empty block for a role that nobody talks to', async () => {
    assert.deepEqual(await titles('protocol P(role $0A) { }'), ['Add an empty local block for A']);
    assert.equal(
      await fixed('protocol P(role $0A) { }', 'Add an empty local block for A'),
      'protocol P(role A) {\n  local A {\n  }\n}',
    );
  });

  it('removes unreachable statements with their lines', async () => {
    assert.equal(
      await fixed(
        global('end; // done', '$0a from Alice to Bob;', 'b from Alice to Bob;'),
        'Remove the unreachable statements',
      ),
      global('end; // done'),
    );
  });

  it('removes a needless crash branch, and the choice if one branch is left', async () => {
    const text = global(
      'choice at Alice {',
      '  // first',
      '  a from Alice to Bob;',
      '  b from Alice to Bob; // last',
      '} or {',
      '  $0crash from Alice to Bob;',
      '}',
    );
    assert.equal(
      await fixed(text, 'Remove this crash branch'),
      global('// first', 'a from Alice to Bob;', 'b from Alice to Bob; // last'),
    );
  });

  for (const position of [0, 1, 2]) {
    it(`removes a needless crash branch that is number ${position + 1} of three`, async () => {
      const choice = (labels: string[]) =>
        global(`choice at Alice ${labels.map((label) => `{ ${label} from Alice to Bob; }`).join(' or ')}`);
      assert.equal(
        await fixed(choice(['a', 'b'].toSpliced(position, 0, '$0crash')), 'Remove this crash branch'),
        choice(['a', 'b']),
      );
    });
  }

  it('removes a needless crash branch from a typing context', async () => {
    assert.equal(
      await fixed('s[p]: q&{m, $0crash . end}, s[q]: p⊕m', 'Remove this crash branch', 'main.ctx'),
      's[p]: q&{m}, s[q]: p⊕m',
    );
  });

  it('does not remove the crash that a watcher waits for', async () => {
    assert.ok(
      !(await titles(global('$0crash from Alice to Bob;', 'm from Bob to Alice;'))).includes(
        'Remove this crash branch',
      ),
    );
  });

  it('replaces a look-alike character', async () => {
    assert.equal(await fixed('type T$0\u037E', 'Replace \u037E with ;'), 'type T;');
    assert.equal(await fixed('type T$0\u2060;', 'Delete the invisible character'), 'type T;');
  });

  it('replaces both quotation marks, and leaves the text between them', async () => {
    const title = 'Replace the look-alike characters on this line';
    assert.equal(
      await fixed('process f() { print($0“it’s – fine”); }', title),
      'process f() { print("it’s – fine"); }',
    );
  });
});
