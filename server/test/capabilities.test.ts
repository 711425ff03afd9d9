import assert from 'node:assert/strict';
import type { Command, CompletionItem, Hover, SignatureHelp, SymbolInformation } from 'vscode-languageserver';
import { Editor, useEditor } from './support/editor.js';

const ASK = `type Item;
protocol Ask(reliable role Client, role Server) {
  local Client { \`a_*b*\`(int, Item) to Server; rec L { answer() from Server; } }
  local Server { \`a_*b*\`(int, Item) from Client; $0answer() to Client; }
}
process p(x: int, y: int) { p(1, 2); }
`;
const MISSPELT = 'process p(x: $0strng) { }';

describe('a client that declares nothing', () => {
  const editor = useEditor({ capabilities: {} });

  it('is offered no options that need a capability', () => {
    const { codeActionProvider, renameProvider, workspace } = editor().server;
    assert.deepEqual([codeActionProvider, renameProvider, workspace?.fileOperations], [true, true, undefined]);
  });

  it('gets bare diagnostics, and the run in a hover of plain text', async () => {
    const document = await editor().open(ASK);
    const found = await document.diagnostics((all) => all.some(({ severity }) => severity === 1));
    assert.deepEqual(Object.keys(found[0]).sort(), ['code', 'message', 'range', 'severity', 'source']);
    const { contents } = await document.request<Hover>('textDocument/hover', { position: document.find('answer') });
    assert.equal(contents.kind, 'plaintext');
    assert.match(
      contents.value,
      /^This breaks safe.*\n2\. Client → Server: a_\*b\* \(lost\)\n.*\nanswer\(\) from Server;\n/s,
    );
    assert.doesNotMatch(contents.value, /```|\\|file:/);
  });

  it('gets flat symbols of the first kinds', async () => {
    const document = await editor().open(ASK);
    const symbols = await document.request<SymbolInformation[]>('textDocument/documentSymbol');
    assert.deepEqual(symbols.find(({ name }) => name === 'L')?.containerName, 'Client');
    const all = [...symbols, ...(await editor().request<SymbolInformation[]>('workspace/symbol', { query: '' }))];
    assert.ok(all.every(({ kind, location }) => kind <= 18 && location.uri === document.uri));
  });

  it('gets completions without snippets, label details or later kinds', async () => {
    const document = await editor().open(ASK.replace('$0answer() to Client;', '$0'));
    const items = await document.request<CompletionItem[]>('textDocument/completion');
    assert.match(items.find(({ label }) => label.startsWith('answer'))?.detail ?? '', /to Client/);
    assert.ok(items.every((item) => item.kind <= 18 && item.insertTextFormat !== 2 && !item.labelDetails));
  });

  it("gets a signature's parameters as text", async () => {
    const document = await editor().open(ASK);
    const help = await document.request<SignatureHelp>('textDocument/signatureHelp', { position: document.find('2)') });
    assert.deepEqual(
      help.signatures[0].parameters?.map(({ label }) => label),
      ['x: int', 'y: int'],
    );
  });

  it('gets fixes as commands, and is never sent an edit', async () => {
    const [command] = await (await editor().open(MISSPELT)).codeActions();
    assert.deepEqual(Object.keys(command), ['title', 'command', 'arguments']);
    await assert.rejects(editor().request('workspace/executeCommand', command), /does not let a language server edit/);
  });

  it("can run a lens's check", async () => {
    await editor().configure({ check: { trigger: 'never' } });
    const document = await editor().open(ASK);
    const lens = (await document.lenses()).find(({ command }) => command?.command === 'crashstop.check');
    await editor().request('workspace/executeCommand', lens?.command as Command);
    assert.ok((await document.lensTitles()).some((title) => title.startsWith('✗')));
  });
});

describe('a client that takes edits, but no code action literals', () => {
  it('is told to initialise first, then has a fix applied unless the file has changed', async () => {
    const editor = new Editor();
    try {
      await assert.rejects(editor.request('workspace/symbol', { query: '' }), { code: -32002 });
      await editor.start({ capabilities: { workspace: { applyEdit: true } } });
      await assert.rejects(editor.request('textDocument/moniker', {}), { code: -32601 });
      editor.connection.onRequest('workspace/applyEdit', async ({ edit }) => {
        await editor.apply(edit);
        return { applied: true };
      });
      const document = await editor.open(MISSPELT);
      const [command] = await document.codeActions();
      await editor.request('workspace/executeCommand', command);
      assert.equal(document.text, 'process p(x: string) { }');
      await assert.rejects(editor.request('workspace/executeCommand', command), /has changed/);
    } finally {
      editor.stop();
    }
  });
});
