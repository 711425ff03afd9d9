import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATE_REQUEST, SIZE_REQUEST } from '../../src/protocol.js';
import { useEditor, type Document } from '../support/editor.js';

const GREET = 'const N = 1; global protocol $0Greet(reliable role A, role B[N]) { hello() from A to B; }';

describe('generating TypeScript', () => {
  const editor = useEditor();
  const target = () => join(editor().folder, 'main.ts');
  const generate = ({ uri }: Document) => editor().request<{ refusal?: string } | null>(GENERATE_REQUEST, { uri });

  it("is an action on a protocol's name, which writes the file beside it and keeps it current", async () => {
    const document = await editor().open(GREET);
    const action = (await document.codeActions()).find(({ title }) => title === 'Generate TypeScript');
    await editor().request('workspace/executeCommand', action?.command as object);
    assert.match(readFileSync(target(), 'utf8'), /export const Greet\b/);
    await document.change(document.text.replace('hello', 'howdy'));
    await generate(document);
    assert.match(readFileSync(target(), 'utf8'), /howdy/);
  });

  it('replaces a file of your own only if you say so', async () => {
    const document = await editor().open(GREET);
    editor().write('main.ts', '// Mine.');
    assert.equal(await generate(document), null);
    assert.equal(readFileSync(target(), 'utf8'), '// Mine.');
    const asking = editor().connection.onRequest('window/showMessageRequest', ({ actions }) => actions[0]);
    await generate(document).finally(() => asking.dispose());
    assert.match(readFileSync(target(), 'utf8'), /Greet/);
  });

  it('says why it writes nothing', async () => {
    const failing = await editor().open(GREET.replace('from A to B', 'from B[1] to A'));
    assert.match((await generate(failing))?.refusal ?? '', /safe/);
    assert.ok(!(await failing.codeActions()).some(({ title }) => title === 'Generate TypeScript'));
    const broken = await editor().open(`${GREET} global protocol Other(role A) { m from A to Nobody; }`);
    assert.match((await generate(broken))?.refusal ?? '', /has errors/);
    assert.match((await generate(await editor().open(GREET, 'untitled:1')))?.refusal ?? '', /Save this file/);
    const tried = await editor().open(GREET);
    await editor().request(SIZE_REQUEST, { uri: tried.uri, constant: 'N', value: 2 });
    assert.match((await generate(tried))?.refusal ?? '', /Another size/);
    assert.ok(!existsSync(target()));
  });
});
