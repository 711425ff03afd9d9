import assert from 'node:assert/strict';
import { CancellationTokenSource, type Location, type WorkspaceEdit } from 'vscode-languageserver';
import { useEditor } from './support/editor.js';

const LIBRARY = 'type Item;';
const USER = 'import "./lib.mpst";\nprocess p(x: $0Item) { }';

describe('documents', () => {
  const editor = useEditor();

  it('are one file however a URI is spelt, and are answered for as they were opened', async () => {
    const library = await editor().open(LIBRARY, 'file:///C:/My Work/lib.mpst');
    const document = await editor().open(USER, 'file:///C:/My Work/main.mpst');
    const [{ uri }] = await document.request<Location[]>('textDocument/definition');
    assert.equal(uri, library.uri);
    const { changes } = await document.request<WorkspaceEdit>('textDocument/rename', { newName: 'Thing' });
    assert.deepEqual(Object.keys(changes ?? {}).sort(), [library.uri, document.uri]);

    await editor().connection.sendNotification('textDocument/didChange', {
      textDocument: { uri: 'file:///c%3A/My%20Work/lib.mpst', version: 1e6 },
      contentChanges: [{ text: '' }],
    });
    await document.diagnostics((found) => found.some(({ code }) => code === 'unknown-name'));
  });

  it('that are closed are spelt like the open ones beside them', async () => {
    const library = editor().write('a+b/lib.mpst', LIBRARY);
    const document = await editor().open(USER, library.replace('%2B', '+').replace('lib.mpst', 'main.mpst'));
    const [{ uri }] = await document.request<Location[]>('textDocument/definition');
    assert.match(uri, /\/a\+b\/lib\.mpst$/);
  });

  it('are read in the language mode that the user chose', async () => {
    const document = await editor().open('s[p]: q⊕m, s[q]: p&m', 'context.mpst', 'mpstk');
    assert.deepEqual(await (await document.checked()).diagnostics(), []);
  });

  it('of another scheme import the open ones, and say why they cannot read the rest', async () => {
    const document = await editor().open(USER, 'vfs://host/main.mpst');
    assert.match((await document.diagnostics())[0].message, /a `vfs:` document is not on the disk, so open it/);
    await editor().open(LIBRARY, 'vfs://host/lib.mpst');
    await document.diagnostics((found) => !found.some(({ severity }) => severity === 1));
  });

  it('are searched for an import while other requests are answered, until the search is cancelled', async () => {
    for (let index = 0; index < 200; index++) editor().write(`many/${index}.mpst`, LIBRARY);
    const document = await editor().open('process p(x: $0Item) { }');
    const source = new CancellationTokenSource();
    const range = { start: document.cursor, end: document.cursor };
    const params = { textDocument: { uri: document.uri }, range, context: { diagnostics: [] } };
    const search = editor().connection.sendRequest('textDocument/codeAction', params, source.token);
    await document.lenses();
    source.cancel();
    await assert.rejects(search, { code: -32800 });
  });
});

describe('Scribble modules', () => {
  const editor = useEditor();
  const MAIN = 'module Main; import net.Greeting; global protocol P(role A, role B) { do net.Greeting.$0Greet(A, B); }';
  const greeting = (label: string) =>
    `module net.Greeting; aux global protocol Greet(role A, role B) { ${label}() from A to B; }`;

  it('are found on the import path as soon as it is set, and lost when it is unset', async () => {
    const library = editor().write('vendor/net/Greeting.scr', greeting('hello'));
    const document = await editor().open(MAIN, 'Main.scr');
    assert.match((await document.diagnostics())[0].message, /crashstop\.importPath/);
    for (const importPath of [['vendor'], `${editor().folder}/vendor`]) {
      await editor().configure({ importPath });
      await document.status('holds');
      assert.equal((await document.request<Location[]>('textDocument/definition'))[0].uri, library);
      await editor().configure({ importPath: [7] });
      await document.status('errors');
    }
  });

  it('have their importers checked again when they appear, are edited and are saved', async () => {
    const document = await editor().open(MAIN, 'Main.scr');
    await document.status('errors');
    const library = await editor().open(greeting('hello'), 'net/Greeting.scr');
    await document.status('holds');
    await library.change(greeting('howdy'));
    await document.status('stale');
    await library.save();
    await document.status('holds');
  });
});
