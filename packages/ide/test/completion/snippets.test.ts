import assert from 'node:assert/strict';
import { CompletionItemKind, InsertTextFormat, type TextEdit } from 'vscode-languageserver-types';
import { holding, load } from '../../../language/test/support/files.js';
import { completionsAt, formatText } from '../../src/index.js';

/** The text after each snippet that is offered at `$0`, in an editor that has no snippets. */
function expansions(marked: string): string[] {
  const items = completionsAt(load(marked.replace('$0', '')), marked.indexOf('$0'), {
    snippets: false,
    workspace: () => [],
  });
  assert.ok(items.every(({ insertTextFormat }) => insertTextFormat === InsertTextFormat.PlainText));
  return items
    .filter(({ kind }) => kind === CompletionItemKind.Snippet)
    .map(({ textEdit }) => marked.replace('$0', () => (textEdit as TextEdit).newText));
}

describe('snippets as plain text', () => {
  for (const marked of [
    '$0\n',
    'protocol P(role A, role `$1}`) {\n  $0\n}\n',
    'protocol P(role A, role B) {\n  local A {\n    $0\n  }\n}\n',
    'process f() {\n  $0\n}\n',
  ]) {
    it(`parse, in the house style, in ${JSON.stringify(marked)}`, () => {
      const texts = expansions(marked).map((text) => text.replace(/^ +\n/gm, ''));
      assert.ok(texts.length > 0);
      for (const text of texts) assert.deepEqual([load(text).syntaxProblems, formatText(load(text))], [[], text]);
    });
  }

  it('start a protocol that holds', () => {
    for (const text of expansions('$0').slice(0, 2))
      assert.deepEqual(holding(text), ['safe', 'deadlock-free', 'live', 'terminating']);
  });
});
