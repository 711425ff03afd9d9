import assert from 'node:assert/strict';
import { withConstants } from '@crashstop/language';
import { describeWordAt } from '../../src/hover/words.js';
import { atCursor } from '../support/cursor.js';
import { loadExample } from '../support/examples.js';

const FILE = loadExample('extended.mpst');

/** What is said at the `|` in a piece of the file. */
function said(piece: string, file = FILE) {
  const start = file.textDocument.getText().indexOf(piece.replace('|', ''));
  assert.ok(start >= 0);
  const { code, note, excerpt } = describeWordAt(file, start + piece.indexOf('|')) ?? {};
  return [code, note, excerpt].filter(Boolean).join('\n');
}

describe('a hover', () => {
  for (const [piece, expected] of [
    ['ayes >= |Quorum', /^const Quorum = \(N \+ 1\) \/ 2;\nIts value is 1\.$/],
    ['Voter[|N]', /^const N = 2;$/],
    ['Voter[|i] crashes', /^for i in 1\.\.N\nIt takes the values 1 to 2\.$/],
    ['Voter[|me]', /number of this member of Voter/],
    ['if |ayes', /^local Count\[i, ayes\] at Chair\nAn index of Count/],
    ['ask(int) to |Voter', /A family of 2 roles.*budget of 1 crash.*Voter\[1\] does:\nask\(int\) from Chair;/],
    ['|for i in', /must hold for each i/],
    ['until |for', /^for\(\) from Voter\[i\];/],
    ['or Voter[i] |crashes', /The event that this role crashes/],
    ['Quorum |crashes', /Bounds how many/],
    ['(pass |or', /Either event/],
    ['|or { on()', /another branch/],
    ['on |crash from', /A handler/],
    ['|volatile', /may be lost/],
    ['|else if', /decided before the check/],
  ] as const) {
    it(`explains ${piece}`, () => assert.match(said(piece), expected));
  }

  it('gives the value that a constant is set to', () => {
    const file = withConstants(FILE, new Map([['N', 5]]));
    assert.match(said('Voter[|N]', file), /set to 5/);
    assert.match(said('>= |Quorum', file), /value is 3/);
  });

  it('gives the type of the very member that is named', () => {
    const text = 'global protocol P(reliable role A, role W[2]) { a from A to W[1]; b from A to $0W[3 - 1]; }';
    assert.equal(describeWordAt(...atCursor(text))?.excerpt, 'b() from A;');
  });

  it('says that an annotation is ignored', () => {
    const text = 'global protocol P(role A, role B) { m(x: int) from A to B; @"x $0> 0" }';
    assert.match(describeWordAt(...atCursor({ 'main.scr': text }))?.note ?? '', /ignored/);
  });
});
