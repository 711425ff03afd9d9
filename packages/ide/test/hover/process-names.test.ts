import assert from 'node:assert/strict';
import { analyse } from '@crashstop/language';
import { POLL, POLL_PLAYERS } from '../../../language/test/processes/fixtures.js';
import { load } from '../../../language/test/support/files.js';
import { describeNameAt } from '../../src/hover/process-names.js';

describe('hovering in a process with indices', () => {
  const text = `const N = 3; ${POLL} ${POLL_PLAYERS}`;
  const excerptsAt = (words: string) => {
    const { processes, file } = analyse(load(text));
    return describeNameAt(processes, file.textDocument.positionAt(text.indexOf(words)))?.excerpts ?? [];
  };

  it('shows what remains of an endpoint in the first copy, and says which that is', () => {
    const [{ caption, code }, ...others] = excerptsAt('c[Chair] aye');
    assert.deepEqual([caption, others], ['Here, with i = 1, this endpoint has yet to do:', []]);
    assert.match(code, /^choice at Member\[1\] \{\s+aye\(?\)? to Chair;/);
  });

  it('shows a message to all members once', () =>
    assert.deepEqual(excerptsAt('carried(); } else'), [{ code: 'carried to Member[…];' }]));
});
