import assert from 'node:assert/strict';
import { CompletionItemKind, type TextEdit } from 'vscode-languageserver-types';
import { completionsAt, signatureHelpAt } from '../../src/index.js';
import { atCursor } from '../support/cursor.js';

const vote = ({ chair = '', voter = '', rule = '', rest = '' }) => `const N = 3;
protocol Vote(reliable role Chair, role Voter[N], role Clerk) {
  ${rule}
  local Chair {
    ask(int) to Voter;
    ${chair}
  }
  local Count[i, ayes] at Chair { }
  local Voter[me] {
    yes to Chair;
    pass to Voter[me + 1];
    ${voter}
  }
  local Clerk { }
}
process voter[i](c: Vote@Voter[i]) { }
${rest}`;
const rule = (text: string) => vote({ rule: `rule R${text}` });
const main = (body: string) => vote({ rest: `process main() {\n  ${body}\n}` });
const items = (marked: string) => completionsAt(...atCursor(marked), { snippets: true, workspace: () => [] });
const inserted = (marked: string) =>
  items(marked)
    .filter(({ kind }) => kind !== CompletionItemKind.Snippet)
    .map(({ textEdit }) => (textEdit as TextEdit).newText);

describe('completion of families, handlers, rules and queues', () => {
  for (const [what, marked, expected] of [
    ['earlier constants in a constant', 'const A = 1;\nconst B = 2 * $0\nconst C = 3;', ['A']],
    ['constants as a size', 'const N = 1;\nprotocol P(role A[$0]) { }', ['N']],
    [
      'the indices in scope',
      vote({ voter: 'for j in 1..N { for k in 1..j { m to Voter[$0 } }' }),
      ['k', 'j', 'me', 'N'],
    ],
    ['no index in its own bounds', vote({ chair: 'for i in 1..N for j in 1..$0' }), ['i', 'N']],
    [
      'the index of a branch in it alone',
      vote({ chair: 'choice at Chair for i in 1..N { } or for j in 1..N { if $0 }' }),
      ['j', 'N'],
    ],
    ['nothing for a new index', vote({ rule: 'local Other[$0] at Chair { }' }), []],
    ['`in`', vote({ chair: 'for i $0' }), ['in']],
    ['a member as a sender', vote({ chair: 'for j in 1..N { m from $0 }' }), ['Voter[${1:j}]', 'Clerk']],
    ['only the name before a bracket', vote({ chair: 'm from V$0[1];' }), ['Voter', 'Clerk']],
    ['a family again, for another member', vote({ voter: 'm to Voter[1], Clerk, $0' }), ['Chair', 'Voter']],
    ["a member's own choice", vote({ voter: 'choice at $0' }), ['Chair', 'Voter', 'Clerk']],
    ['a block with its indices', vote({ chair: 'do $0' }), ['Count[${1:i}, ${2:ayes}]']],
    ['roles that may crash in a handler', vote({ chair: 'try { } on crash from $0' }), ['Voter', 'Clerk']],
    [
      'members and blocks as types',
      vote({ rest: 'process p[k](c: Vote@$0' }),
      ['Chair', 'Voter[${1:k}]', 'Clerk', 'Count[${1:i}, ${2:ayes}]'],
    ],
    ['indices in a type', vote({ rest: 'process p[k](c: Vote@Voter[$0' }), ['k', 'N']],
    ['indices in a call', main('par for j in 1..N { voter[$0 }'), ['j', 'N']],
    ['indices in a channel', main('for j in 1..N { send c[Voter[$0 }'), ['j', 'N']],
    ['the clauses not yet there', 'protocol P(role A) ensures live $0 queues 1 { }', ['tolerates']],
    ['a capacity', 'const N = 1;\nprotocol P(role A) queues $0', ['unbounded', 'N']],
    ['`volatile`', 'protocol P(role A) tolerates 1 crash queues 2 $0', ['volatile', 'ensures']],
    ['`crashes` after an expression', 'protocol P(role A) tolerates (N - 1) $0', ['crashes']],
    ['the kinds of rule', rule(' for i in 1..N: $0'), ['never', 'possibly', 'eventually', 'after']],
    ['events', rule(': never ask and ($0'), ['ask', 'yes', 'pass', 'Voter crashes', 'Clerk crashes', 'sent', 'crash']],
    ['labels after `sent`', rule(': never sent $0'), ['ask', 'yes', 'pass']],
    ['the roles that send a label', rule(': never ask or yes from $0'), ['Voter']],
    ["a rule's index", rule(' for i in 1..N: never yes from Voter[$0'), ['i', 'N']],
    ['what follows `after`', rule(': after yes from Voter[1] $0'), ['to', 'or', 'never', 'possibly', 'eventually']],
    ['what follows an event', rule(': never ask to Voter $0'), ['or', 'and', 'until']],
    ['`crashes` after a role', rule(': possibly Clerk $0'), ['crashes']],
  ] as const) {
    it(`offers ${what}`, () => assert.deepEqual(inserted(marked), expected));
  }

  for (const [what, marked, expected] of [
    ["a member's message", vote({ chair: '$0' }), 'yes() from Voter[${1:1}];'],
    ['the other end of a message between members', vote({ voter: '$0' }), 'pass() from Voter[${1:me}];'],
    ['a handler after a `try`', vote({ chair: 'try { } $0' }), 'on crash from'],
    ['`else`', vote({ chair: 'if N > 1 { } $0' }), 'else'],
    ['a call with its indices', main('$0'), 'voter[${1:i}](${2:c});'],
    ['an index as a value', main('for j in 1..N { print($0'), 'j'],
  ] as const) {
    it(`offers ${what}`, () => assert.ok(inserted(marked).includes(expected), inserted(marked).join(' | ')));
  }
});

describe('signature help with indices', () => {
  for (const [marked, expected] of [
    [vote({ chair: 'do Count[(1), $0' }), 'Count[i, «ayes»]'],
    [main('voter[$0'), 'voter[«i»](c: Vote@Voter[i])'],
    [main('voter[1](s[Voter[$0'), 'voter[i](«c: Vote@Voter[i]»)'],
    [vote({ rest: 'process p(c: Vote@Count[1, $0]) { }' }), 'Count[i, «ayes»]'],
    [
      'aux protocol Q<sig M, type T>(role A) { }\nprotocol P(role A) { do Q<m(int, int), $0 }',
      'Q<sig M, «type T»>(role A)',
    ],
  ]) {
    it(`shows ${expected}`, () => {
      const { signatures, activeParameter = 0 } = signatureHelpAt(...atCursor(marked)) ?? assert.fail('no help');
      const [{ label, parameters = [] }] = signatures;
      const [start, end] = parameters[activeParameter].label as [number, number];
      assert.equal(`${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}`, expected);
    });
  }
});
