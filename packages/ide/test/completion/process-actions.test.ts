import assert from 'node:assert/strict';
import { POLL, POLL_PLAYERS, POOL } from '../../../language/test/processes/fixtures.js';
import { load } from '../../../language/test/support/files.js';
import { typingContextAt, type TypingContext } from '../../src/completion/context.js';
import { suggestByTypes } from '../../src/completion/process-actions.js';

function labelsAt(process: string): string[] {
  const text = `const N = 3; ${POLL} ${POOL} ${POLL_PLAYERS}\n${process}`;
  const context = typingContextAt(load(text.replace('§', '')), text.indexOf('§'));
  return suggestByTypes(context as TypingContext).map(({ label }) => label);
}

describe('completing by types, with indices', () => {
  for (const [what, process, labels] of [
    ['the index of a for', 'process p(c: Poll@Chair) { for k in 1..N { §\n} }', ['send c[Member[k]] ask']],
    ['a number outside any', 'process p(c: Poll@Chair) { send c[§\n}', ['Member[1]']],
    [
      'an index with an offset',
      'process p[k, n](c: Poll@Count[k + 1, n]) { if k < N { receive c[§\n} }',
      ['Member[k + 1]'],
    ],
    [
      'the labels of a member',
      'process p[k, n](c: Poll@Count[k, n]) { receive c[Member[k]] { aye { } §\n} }',
      ['nay', 'crash'],
    ],
    ['the member of a par for', 'process p() { new s: Poll; par for k in 1..N { member[k](s[§\n} }', ['Member[k]']],
    ['each receiver of a choice', 'process p(c: Pool@Boss) { send c[§\n}', ['Worker[1]', 'Worker[2]', 'Worker[N]']],
    ['the labels for the first receiver', 'process p(c: Pool@Boss) { send c[Worker[1]] §\n}', ['job', 'stop']],
    ['the labels for another', 'process p(c: Pool@Boss) { send c[Worker[2]] §\n}', ['job']],
  ] as const) {
    it(`offers ${what}`, () => assert.deepEqual(labelsAt(process), labels));
  }
});
