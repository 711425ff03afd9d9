import assert from 'node:assert/strict';
import fc from 'fast-check';
import { lostWrite } from '../../../core/test/export/samples.js';
import { SEED } from '../../../core/test/support/generators.js';
import { layOutSequence, ROW_HEIGHT } from '../../src/sequence/layout.js';
import { counterexampleSequence } from '../../src/sequence/sequence.js';
import { widthOf } from '../../src/text.js';
import { dyingPrimary } from '../samples.js';

const words = fc.string({ unit: fc.constantFrom('a', 'W', '語', ' '), maxLength: 80, size: 'max' });

const sequences = fc.uniqueArray(words, { minLength: 2, maxLength: 20 }).chain((names) => {
  const pair = fc.shuffledSubarray(names, { minLength: 2, maxLength: 2 });
  const row = fc.tuple(
    fc.constantFrom('message', 'lost', 'detect', 'crash', 'note', 'choose', 'send', 'receive', 'drop'),
    pair,
    words,
  );
  return fc.tuple(fc.array(row, { maxLength: 30 }), words).map(([rows, text]) => ({
    lanes: names.map((name) => ({ name, reliable: false, ending: { text, isWaiting: true } })),
    rows: rows.map(([kind, [from, to], label]) => ({ kind, from, to, label, text: label, role: from, crashed: to })),
    loopStart: null,
  }));
});

function extentOf(shape) {
  if (shape.kind === 'text') return [shape.x - widthOf(shape.text) / 2, shape.x + widthOf(shape.text) / 2];
  return shape.kind === 'box'
    ? [shape.x, shape.x + shape.width]
    : [Math.min(shape.x, shape.toX), Math.max(shape.x, shape.toX)];
}

function holds(check) {
  fc.assert(
    fc.property(sequences, (sequence) => check(layOutSequence(sequence))),
    { seed: SEED, numRuns: 40 },
  );
}

describe('the layout of a sequence diagram', () => {
  it('keeps everything inside the picture', () => {
    holds(({ header, backdrop, rows, width }) => {
      for (const [left, right] of [...header, ...backdrop, ...rows.flatMap((row) => row.shapes)].map(extentOf)) {
        assert.ok(left >= 0 && right <= width);
      }
    });
  });

  it('keeps the lanes apart', () => {
    holds(({ header }) => {
      const edges = header.filter((shape) => shape.kind === 'box').flatMap(extentOf);
      assert.deepEqual(
        edges,
        edges.toSorted((a, b) => a - b),
      );
    });
  });

  it('fits each caption on its arrow', () => {
    holds(({ rows }) => {
      for (const [, arrow, caption] of rows.map((row) => row.shapes).filter((shapes) => shapes[1].head)) {
        assert.ok(extentOf(arrow)[0] <= extentOf(caption)[0] && extentOf(caption)[1] <= extentOf(arrow)[1]);
      }
    });
  });

  it('draws a queued message from its send down to where it leaves the queue', () => {
    const { rows } = layOutSequence(counterexampleSequence(lostWrite(true), dyingPrimary));
    const rowAt = (y) => Math.floor((y - rows[0].top) / ROW_HEIGHT);
    assert.deepEqual(
      rows
        .slice(0, 3)
        .map(({ shapes: [, arrow, caption] }) => [caption.text, arrow.head, rowAt(arrow.y), rowAt(arrow.toY)]),
      [
        ['copy', 'arrow', 0, 5],
        ['seal (dropped)', 'cross', 1, 4],
        ['ack (unread)', 'ring', 2, 6],
      ],
    );
  });
});
