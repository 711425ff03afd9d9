import assert from 'node:assert/strict';
import { analyse } from '@crashstop/language';
import { load } from '../../../language/test/support/files.js';
import { followUp } from '../../src/fixes/follow-up.js';

describe('keeping processes in step', () => {
  it("counts an error, rather than send one of the user's messages to another peer", () => {
    const text = `global protocol P(reliable role A, reliable role B, reliable role C) { m() from A to B; }
process a(c: P@A) { send c[B] m(); }`;
    const changed = text.replace('m() from', 'x(int) from A to C; m() from');
    const followed = followUp(analyse(load(text)).protocols[0], changed, { timeoutMs: 600_000 });
    assert.match(followed.text, /send c\[B\] m\(\);/);
    assert.deepEqual([followed.changesProcesses, followed.newErrors], [false, 1]);
  });
});
