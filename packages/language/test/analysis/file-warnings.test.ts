import assert from 'node:assert/strict';
import { holding, messagesOf, typed } from '../support/files.js';

describe('warnings about a whole file', () => {
  it('says when there is nothing to check', () => {
    for (const files of [
      '',
      '// later',
      'type T;',
      'aux protocol P(role A, role B) { m from A to B; }',
      { 'a.ctx': '# later' },
    ])
      assert.deepEqual(
        typed(files).map(({ severity, code }) => `${severity} ${code}`),
        ['warning nothing-to-check'],
      );
    assert.deepEqual(typed('process main() { }'), []);
  });

  it('ignores annotations and refinements, and says so once', () => {
    const files = {
      'a.nuscr': `global protocol P(role A, role B) @'k := 0' {
        rec X [n<A>: int = 0] { choice at A { m(x: int{x > n}) from A to B; @"x > 0" continue X [n + 1]; } or { z() from A to B; } }
      }`,
    };
    assert.match(messagesOf(files).join('\n'), /^ignored-annotation: .* has 5 of them\. [^\n]*$/);
    assert.deepEqual(holding(files), ['safe', 'deadlock-free', 'live']);
  });

  it('names a role that takes no part', () => {
    assert.deepEqual(messagesOf('global protocol P(reliable role A, role B, role W[4]) { m from A to B, W[2]; }'), [
      'unused-role: W[1] takes no part in P: it neither sends nor receives. Give it a message, or remove it. This arises for W[1], W[3] and W[4].',
    ]);
  });
});
