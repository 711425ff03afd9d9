import assert from 'node:assert/strict';
import type { Location, WorkspaceEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';

const METHODS = [
  'definition',
  'references',
  'documentHighlight',
  'documentLink',
  'documentSymbol',
  'foldingRange',
  'signatureHelp',
  'formatting',
  'rangeFormatting',
];

describe('editing requests', () => {
  const editor = useEditor();
  const at = (line: number) => {
    const position = { line, character: 999 };
    return {
      position,
      range: { start: position, end: position },
      context: { includeDeclaration: true },
      options: { tabSize: 2, insertSpaces: true },
    };
  };

  it('find nothing at a position outside the document', async () => {
    const document = await editor().open('\n');
    for (const method of METHODS.filter((name) => !/formatting/i.test(name)))
      assert.deepEqual((await document.request(`textDocument/${method}`, at(99))) ?? [], [], method);
  });

  it('give null for a file that does not exist', async () => {
    const textDocument = { uri: `${editor().write('a.mpst', '')}.gone.mpst` };
    for (const method of METHODS)
      assert.equal(await editor().request(`textDocument/${method}`, { textDocument, ...at(0) }), null, method);
  });

  it('work in a file that was never saved', async () => {
    const document = await editor().open('type $0T; process f(x: T) { }', 'untitled:Untitled-1');
    await editor().apply(await document.request<WorkspaceEdit>('textDocument/rename', { newName: 'U' }));
    assert.equal(document.text, 'type U; process f(x: U) { }');
  });

  it('find every use among 10,000 statements', async () => {
    const protocol = `global protocol G(reliable role A, reliable role B) {\n$0${'m from A to B;\n'.repeat(5000)}}`;
    const document = await editor().open(`${protocol}\nprocess a(c: G@A) {\n${'send c[B] m;\n'.repeat(5000)}}`);
    assert.equal(
      (await document.request<Location[]>('textDocument/references', { context: { includeDeclaration: true } })).length,
      10_000,
    );
  });
});
