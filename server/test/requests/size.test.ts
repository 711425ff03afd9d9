import assert from 'node:assert/strict';
import { SIZE_REQUEST } from '../../src/protocol.js';
import { useEditor, type Document } from '../support/editor.js';

/** The desk has two counters. */
const POLL = `protocol Poll(reliable role Desk, reliable role Caller[N]) {
  local Desk { for i in 1..2 { call from Caller[i]; } }
  local Caller { call to Desk; }
}`;

describe('trying another size', () => {
  const editor = useEditor();
  const trySize = ({ uri }: Document, value?: number) => editor().request(SIZE_REQUEST, { uri, constant: 'N', value });
  const sizeLenses = async (document: Document) =>
    (await document.lenses())
      .filter(({ command }) => /Size$/.test(command.command))
      .map(({ command }) => command.title);

  it('checks that size without an edit, says so, and goes back', async () => {
    const document = await (await editor().open(`const N = 2;\nconst Twice = 2 * N;\n${POLL}`)).checked();
    assert.deepEqual(await sizeLenses(document), ['Checked for N = 2: try another']);
    assert.equal(await document.verdict(), '✓ holds for N = 2');

    await trySize(document, 3);
    assert.deepEqual(await sizeLenses(document), ['Trying N = 3: try another', "Back to the file's size"]);
    assert.equal((await document.status('fails')).proviso, 'for N = 3');
    assert.match((await document.diagnostics())[0].message, /Caller\[3\]/);

    await editor().request(SIZE_REQUEST, await document.lensArgument("Back to the file's size"));
    assert.equal(await document.verdict(), '✓ holds for N = 2');
  });

  it('locates the error of a size that makes no sense, and keeps the way back', async () => {
    const document = await editor().open(`const N = 2;\n${POLL}`);
    for (const value of [-1, 1, 1e12]) {
      await trySize(document, value);
      await document.status('errors');
      assert.equal((await sizeLenses(document)).length, 2);
    }
    await assert.rejects(trySize(document, 1.5), /whole number/);
  });

  it('lasts through other edits, and ends when the constant is edited', async () => {
    const document = await editor().open(`const N = 2;\n${POLL}`);
    await trySize(document, 3);
    await document.change(`// Two callers.\n${document.text}`);
    assert.match((await sizeLenses(document))[0], /^Trying N = 3/);
    await document.change(document.text.replace('N = 2', 'N = 4'));
    assert.deepEqual(await sizeLenses(document), ['N = 4: try another']);
  });

  it('is offered on the import of a constant that the verdicts depend on', async () => {
    editor().write('sizes.mpst', 'const N = 2; const Other = 1;');
    const document = await (await editor().open(`import "./sizes.mpst";\n${POLL}`)).checked();
    assert.deepEqual(await sizeLenses(document), ['Checked for N = 2: try another']);
    await trySize(document, 3);
    assert.equal(await document.verdict(), '✗ fails for N = 3');
  });
});
