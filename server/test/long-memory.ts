import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Editor, eventually } from './support/editor.js';

// Preloaded: on a signal, collects garbage and writes down the size of the heap.
const probe = (path: string) => `if (require('node:worker_threads').isMainThread) process.on('SIGUSR2', () => {
  gc(); gc(); require('node:fs').appendFileSync(${JSON.stringify(path)}, process.memoryUsage().heapUsed + '\\n');
});`;

describe('the memory of the server', function () {
  this.timeout(600_000);

  it('is flat over 1,000 edits', async function () {
    if (process.platform === 'win32') this.skip();
    const scratch = new Editor();
    const sizesPath = new URL(scratch.write('sizes', '')).pathname;
    const editor = await new Editor([
      '--expose-gc',
      '--require',
      new URL(scratch.write('probe.cjs', probe(sizesPath))).pathname,
    ]).start();
    const sizes = () => readFileSync(sizesPath, 'utf8').split('\n').slice(0, -1).map(Number);
    try {
      const text = readFileSync(new URL('../../examples/dns.mpst', import.meta.url), 'utf8');
      const document = await editor.open(text);
      const heapAfterEdits = async (from: number, to: number) => {
        for (let edit = from; edit < to; edit++) {
          await document.change(text.replaceAll('answer', `answer${edit}`));
          if (edit % 2 === 0) await document.save();
          await Promise.all([document.hover(document.find('Backup')), document.lenses(), document.diagnostics()]);
        }
        const count = sizes().length;
        editor.process.kill('SIGUSR2');
        return eventually(() => sizes()[count]);
      };
      // By then the code is compiled, and the cache of results is full.
      const settled = await heapAfterEdits(0, 450);
      const grown = (await heapAfterEdits(450, 1000)) - settled;
      assert.ok(grown < 2 ** 21, `it grew by ${grown} bytes`);
    } finally {
      editor.stop();
      scratch.stop();
    }
  });
});
