import assert from 'node:assert/strict';
import { verdictNotes } from '../../src/index.js';
import { typed } from '../support/files.js';
import { told } from './told.js';

const pair = (header: string, a: string, b: string) =>
  `protocol P(reliable role A, reliable role B) ${header} { local A { ${a} } local B { ${b} } }`;
const swap = (header: string) =>
  pair(header, 'x() to B; y() to B; x() from B; y() from B;', 'x() to A; y() to A; x() from A; y() from A;');

describe('queues in the report', () => {
  it('blames the send of a message that is never read, also when its queue holds up the sender', () => {
    for (const capacity of ['1', '3'])
      assert.deepEqual(told(pair(`queues ${capacity}`, 'm() to B; n() to B; k() to B;', 'm() from A;')).lines, [
        'unread-message at «n() to B;»: B never reads `n` from A: it has already finished. Have B read it on this path too, or do not send it.',
      ]);
  });

  it('tells of a message that a busy role passes over', () => {
    const text = `protocol P(reliable role A, reliable role B, reliable role C) queues 1 {
      local A { m() to B; } local B { rec L { n() from C; continue L; } } local C { rec L { n() to B; continue L; } } }`;
    assert.match(
      told(text).lines.join('\n'),
      /^unread-message at «m\(\) to B;»: B never reads `m` from A: it can go round a loop .* drop `live`: write `ensures deadlock-free`\.$/,
    );
  });

  it('blames the statement that sent a refused message, though an earlier one sends the same', () => {
    const [line] = told(pair('queues 2', 'm(int) to B; m(n: int) to B;', 'm(int) from A; k() from A;')).lines;
    assert.match(line, /^unexpected-label at «m\(n: int\) to B;»/);
  });

  it('names the least capacity that mends a deadlock, and none if no capacity does', () => {
    assert.match(told(swap('')).lines.join(), /only because each send waits for its receive: with `queues 2`/);
    assert.match(
      told(swap('queues 1')).lines.join(),
      /that queue is full.*only because a send waits for room.*`queues 2`/,
    );
    assert.doesNotMatch(told(pair('', 'm() to B;', 'n() to A;')).lines.join(), /only because/);
  });

  it('says which message died with its sender', () => {
    const text = `protocol P(role A, reliable role B, reliable role C) queues 1 volatile {
      local A { m() to B; n() to C; }
      local B { k() from C; m() from A; }
      local C { choice at A { n() from A; k() to B; } or { crash from A; } } }`;
    assert.match(
      told(text).lines.join('\n'),
      /missing-crash-branch at «m\(\) from A;».* `m` was still in A's buffer when it crashed/,
    );
  });

  it('drops the warning of a crash branch where the message is sure to be in the queue', () => {
    const text = `protocol P(role A, reliable role B, reliable role C) queues 2 {
      local A { m() to C; n() to B; }
      local B { choice at A { n() from A; go() to C; } or { crash from A; halt() to C; } }
      local C { choice at B { go() from B; m() from A; } or { halt() from B; choice at A { m() from A; } or { crash from A; } } } }`;
    assert.deepEqual([typed(text).map(({ code }) => code), told(text).lines], [['missing-crash-branch'], []]);
  });

  it('says what a verdict on unbounded queues rests on', () => {
    assert.match(
      verdictNotes(told(swap('queues unbounded'))).join(),
      /^Each of `safe`, .* holds for every capacity from 2 up, as /,
    );
    assert.deepEqual(verdictNotes(told(swap('queues 2'))), []);
  });
});
