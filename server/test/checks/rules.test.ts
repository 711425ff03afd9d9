import assert from 'node:assert/strict';
import { TRACE_REQUEST, type TraceResult } from '../../src/protocol.js';
import { useEditor, type Document } from '../support/editor.js';

const TILL = `global protocol Till(reliable role Guest, reliable role Bar) {
  pour() from Bar to Guest;
  pay() from Guest to Bar;
  rule PaidFirst: never pour until pay;
  rule Billed: after pour eventually pay;
  rule Earns: possibly pay;
  rule Again: after pay possibly pour;
}`;

async function ruleLenses(document: Document) {
  const lenses = (await document.lenses()).filter(({ range }) => range.start.line > 0);
  return lenses.map(({ range, command }) => `${document.textAt(range)} ${command?.title}`);
}

describe('rules in the editor', () => {
  const editor = useEditor();

  it('each have a verdict on their line, and a broken one fails the file', async () => {
    const document = await editor().open(TILL);
    await document.status('fails');
    assert.deepEqual(await ruleLenses(document), [
      'PaidFirst ✗ broken: show the run',
      'Billed ✓ holds',
      'Earns ✓ holds: show a run',
      'Again ✗ broken',
    ]);
    assert.deepEqual((await document.verdicts()).slice(5), ['✗ PaidFirst', '✓ Billed', '✓ Earns', '✗ Again']);
    assert.deepEqual(
      (await document.diagnostics()).map(({ code, range }) => [code, range.start.line]),
      [
        ['rule-broken', 3],
        ['rule-broken', 6],
      ],
    );
  });

  it('show their counterexample or witness in the hover and the walk', async () => {
    const document = await editor().open(TILL);
    await document.status('fails');
    assert.match(await document.hover(document.find('PaidFirst')), /PaidFirst is broken.*1\. \[Bar → Guest: pour\]/s);
    assert.match(await document.hover(document.find('Earns')), /Earns holds.*2\. \[Guest → Bar: pay\]/s);
    assert.doesNotMatch(await document.hover(document.find('Again')), /very start/);
    const walks = [];
    for (const lens of ['✗ fails', '✓ holds: show a run']) {
      const { title, steps } = await editor().request<TraceResult>(TRACE_REQUEST, await document.lensArgument(lens));
      walks.push([title, steps.length]);
    }
    assert.deepEqual(walks, [
      ['PaidFirst is broken', 1],
      ['Earns holds', 2],
    ]);
  });

  it('lose their verdicts when one is edited, and the others keep their squiggles', async () => {
    const document = await editor().open(TILL);
    await document.status('fails');
    await document.change(TILL.replace('after pay possibly pour', 'after pour possibly pay'));
    assert.ok((await ruleLenses(document)).every((lens) => lens.endsWith(' stale')));
    assert.match((await document.diagnostics())[0].message, /^\(stale\) PaidFirst is broken/);
    await document.change(document.text.replace('never pour until pay', 'never pay until pour'));
    await document.save();
    await document.status('holds');
  });

  it('do not hold up the properties', async () => {
    const document = await editor().open(`const N = 24;
      protocol Wide(role Late, reliable role Waiter, reliable role A[N], reliable role B[N]) {
        local Late { hello to Waiter; }
        local Waiter { hello from Late; }
        local A[i] { rec L { ping to B[i]; pong from B[i]; continue L; } }
        local B[i] { rec L { ping from A[i]; pong to A[i]; continue L; } }
        rule Slow: after ping eventually pong;
      }`);
    await document.diagnostics((found) =>
      found.some(({ code, severity }) => code === 'missing-crash-branch' && severity === 1),
    );
    assert.equal(await document.verdict(), 'checking rules…');
    assert.equal((await document.verdicts())[0], '✗ safe');
  });
});
