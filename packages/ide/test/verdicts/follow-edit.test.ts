import assert from 'node:assert/strict';
import { parseFile } from '@crashstop/language';
import { followEdit } from '../../src/verdicts/follow-edit.js';

/** Both texts mark the piece with ⟦ and ⟧; the second has no marks if the piece is lost. */
function follows(before: string, after: string) {
  const spanIn = (text: string) =>
    text.includes('⟦') ? { start: text.indexOf('⟦'), end: text.indexOf('⟧') - 1 } : undefined;
  const [old, now] = [before, after].map((text) => parseFile('file:///a.mpst', text.replace(/[⟦⟧]/g, ''), 'mpst'));
  assert.deepEqual(followEdit(old, now)(spanIn(before)), spanIn(after));
}

describe('following a statement through an edit', () => {
  it('finds it before, after and between the changes', () => {
    follows('a; ⟦m to B;⟧ b;', 'a; ⟦m to B;⟧ c; d;');
    follows('a; ⟦m to B;⟧ b;', 'c; d;\n ⟦m   to B;⟧ b;');
    follows('a; m to B; ⟦m to B;⟧ b;', 'x { m to B; ⟦m to B;⟧ }');
  });

  it('loses it when it is changed, commented out, or cannot be told from a new twin', () => {
    follows('a; ⟦m to B;⟧ b;', 'a; m to C; b;');
    follows('a; ⟦m to B;⟧ b;', 'a; /* m to B; */ b;');
    follows('a; ⟦m to B;⟧ b;', 'x; m to B; m to B; y;');
    follows('a; ⟦m to B;⟧', '');
  });
});
