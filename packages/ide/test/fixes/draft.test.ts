import assert from 'node:assert/strict';
import { draftLocal } from '../../src/fixes/draft.js';
import { ast, declarationsOf } from '@crashstop/language';
import { holding, load } from '../../../language/test/support/files.js';

const draftOf = (text: string) =>
  draftLocal(declarationsOf(load(text)).find(ast.isProtocolDeclaration) as ast.ProtocolDeclaration, 'New');

describe('the draft of a missing block', () => {
  for (const [what, text] of [
    [
      'a loop',
      `protocol P(role A, role New) {
      local A { rec L { choice at A { more(int) to New; choice at New { ok from New; continue L; } or { crash from New; } } or { stop to New; } } } }`,
    ],
    [
      'two peers, in the order that they allow',
      `protocol P(reliable role A, reliable role B, reliable role New) {
      local A { go from B; second from New; } local B { first to New; go to A; } }`,
    ],
    [
      'a role that is needed only after a crash',
      `protocol P(reliable role A, role B, reliable role New) {
      local A { choice at B { done from B; } or { crash from B; help to New; } } local B { done to A; } }`,
    ],
    [
      'endpoints and quoted names',
      `type \`a b\`;
      protocol P(reliable role \`end\`, reliable role New) { local \`end\` { \`x y\`(P@New, v: \`a b\`) to New; } }`,
    ],
    [
      'a family, whose members take turns',
      `protocol P(role A, role New[4]) { local A { ask to New;
        for i in 1..4 { choice at New[i] { yes from New[i]; } or { no from New[i]; } or { crash from New[i]; } } done to New; } }`,
    ],
    [
      'a family whose last member is special',
      'protocol P(reliable role A, reliable role New[5]) { local A { ask to New; sum(int) from New[5]; } }',
    ],
    ['peers that are members', 'protocol P(reliable role W[2], reliable role New) { local W { job from New; } }'],
    [
      'a peer that chooses its receiver, over queues',
      `protocol P(reliable role A, reliable role B, reliable role New) queues 1 {
      local A { choice at A { a to New; b to B; } or { b to B; a to New; } } local B { b from A; } }`,
    ],
  ]) {
    it(`is live with ${what}`, () => {
      const completed = text.replace(/}$/, () => `${draftOf(text)?.join('\n')} }`);
      assert.deepEqual(holding(completed).slice(0, 3), ['safe', 'deadlock-free', 'live'], completed);
    });
  }

  it('is given up when the other roles have too many states', () => {
    const roles = Array.from({ length: 30 }, (_, index) => `R${index}`);
    assert.equal(
      draftOf(
        `protocol P(role New, role ${roles.join(', role ')}) { ${roles.map((role) => `local ${role} { m to New; }`).join(' ')} }`,
      ),
      undefined,
    );
  });
});
