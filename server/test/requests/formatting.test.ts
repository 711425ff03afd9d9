import assert from 'node:assert/strict';
import type { TextEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';

describe('formatting in the editor', () => {
  const editor = useEditor();

  async function formatted(text: string, method: string, params: object): Promise<string> {
    const document = await editor().open(text);
    const edits = await document.request<TextEdit[]>(`textDocument/${method}`, {
      options: { tabSize: 2, insertSpaces: true },
      ...params,
    });
    await editor().apply({ changes: { [document.uri]: edits } });
    return document.text;
  }

  it('indents with the tab options', async () => {
    const text = 'process f( ){\nend ;}';
    assert.equal(
      await formatted(text, 'formatting', { options: { tabSize: 4, insertSpaces: true } }),
      'process f() {\n    end;\n}\n',
    );
    assert.equal(
      await formatted(text, 'formatting', { options: { tabSize: 4, insertSpaces: false } }),
      'process f() {\n\tend;\n}\n',
    );
  });

  it('formats the lines of a range only', async () => {
    const range = { start: { line: 2, character: 0 }, end: { line: 3, character: 0 } };
    assert.equal(
      await formatted('process f( ){\nlet a=1;\nlet b=2;\nlet c=3;}', 'rangeFormatting', { range }),
      'process f( ){\nlet a=1;\n  let b = 2;\nlet c=3;}',
    );
  });

  it('leaves a file with a syntax error alone', async () => {
    assert.equal(await formatted('process f( ){ let ; }', 'formatting', {}), 'process f( ){ let ; }');
  });
});
