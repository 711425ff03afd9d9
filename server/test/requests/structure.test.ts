import assert from 'node:assert/strict';
import { COLOURS } from '@crashstop/ide';
import type { DocumentSymbol, FoldingRange, SemanticTokens, SymbolInformation } from 'vscode-languageserver';
import { useEditor, type Document } from '../support/editor.js';

describe('the structure of a file', () => {
  const editor = useEditor();

  async function outline(text: string, name?: string): Promise<string[]> {
    const lines = ({ name, detail, children = [] }: DocumentSymbol): string[] => [
      `${name}: ${detail}`,
      ...children.flatMap(lines).map((line) => `  ${line}`),
    ];
    return (await (await editor().open(text, name)).request<DocumentSymbol[]>('textDocument/documentSymbol')).flatMap(
      lines,
    );
  }

  async function colours(document: Document, method = 'full', params = {}): Promise<string[]> {
    const { data } = await document.request<SemanticTokens>(`textDocument/semanticTokens/${method}`, params);
    const words: string[] = [];
    for (let index = 0, line = 0, character = 0; index < data.length; index += 5) {
      [line, character] = [line + data[index], (data[index] === 0 ? character : 0) + data[index + 1]];
      const word = document.textAt({
        start: { line, character },
        end: { line, character: character + data[index + 2] },
      });
      words.push(`${word}=${COLOURS[data[index + 3]]}${data[index + 4] ? '!' : ''}`);
    }
    return words;
  }

  it('outlines declarations, roles, blocks and loops', async () => {
    const text =
      'type T; protocol P(reliable role A) { local A { rec L { } } local Go at A { } } process f(c: P@A,\n n: int) { rec M { } }';
    assert.deepEqual(await outline(text), [
      'T: type',
      'P: protocol',
      '  A: reliable role',
      '  A: local',
      '    L: loop',
      '  Go: at A',
      'f: (c: P@A, n: int)',
      '  M: loop',
    ]);
  });

  it('outlines a typing context', async () => {
    assert.deepEqual(await outline('!s[p]: μ(t) q⊕m . t, s[q]: end', 'main.ctx'), [
      'p: role of s',
      '  t: loop',
      'q: reliable role of s',
    ]);
  });

  it('gives no symbol a blank name', async () => {
    assert.deepEqual(await outline('type ``; process f() { } protocol'), ['``: type', 'f: ()']);
  });

  it('finds symbols in closed files, the closest first', async () => {
    editor().write(
      'deep/a.mpst',
      'protocol Shop(role Seller, role Sl) { local Seller { } local Sell at Seller { } } process buy() { }',
    );
    const found = await editor().request<SymbolInformation[]>('workspace/symbol', { query: 'sl' });
    assert.deepEqual(
      found.map(({ name, containerName }) => `${containerName}.${name}`),
      ['Shop.Sl', 'Shop.Seller', 'Shop.Sell'],
    );
  });

  it('folds blocks, comments and imports, and leaves `} or {` in sight', async () => {
    const lines = [
      '// a',
      '// b',
      'import "a.mpst";',
      'import "b.mpst";',
      '/*',
      '*/',
      'protocol G(role A) {',
      'choice at A {',
      'end;',
      '} or {',
      'end;',
      '}',
      '}',
    ];
    const ranges = await (await editor().open(lines.join('\n'))).request<FoldingRange[]>('textDocument/foldingRange');
    assert.deepEqual(
      ranges.map(({ startLine, endLine, kind = '' }) => `${startLine}-${endLine}${kind}`),
      ['0-1comment', '2-3imports', '4-5comment', '6-11', '7-8', '9-10'],
    );
  });

  it('colours a word by what it is there, not by its spelling', async () => {
    const document = await editor().open(
      'protocol G(role A, role B) { end(int) from A to B; end; } /* a\nb */ process f(x: G@A) { let y = "s"; }',
    );
    assert.deepEqual(await colours(document), [
      'protocol=keyword',
      'G=interface!',
      'role=keyword',
      'A=class!',
      'role=keyword',
      'B=class!',
      'end=enumMember',
      'int=type',
      'from=keyword',
      'A=class',
      'to=keyword',
      'B=class',
      'end=keyword',
      '/* a=comment',
      'b */=comment',
      'process=keyword',
      'f=function!',
      'x=parameter!',
      'G=interface',
      'A=class',
      'let=keyword',
      'y=variable!',
      '"s"=string',
    ]);
  });

  it('colours a range', async () => {
    const document = await editor().open('s[p]: q⊕m,\ns[q]: μ(t) p&m . t', 'main.ctx');
    const range = { start: document.find('μ'), end: { line: 9, character: 0 } };
    assert.deepEqual(await colours(document, 'range', { range }), [
      'μ=keyword',
      't=event!',
      'p=class',
      'm=enumMember',
      't=event',
    ]);
  });
});
