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
