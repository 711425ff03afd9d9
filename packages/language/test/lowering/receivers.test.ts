import assert from 'node:assert/strict';
import { analyse } from '../../src/index.js';
import { holding, load, localType, messagesOf } from '../support/files.js';

const global = (body: string, front = 'reliable ') =>
  `global protocol P(${front}role F, reliable role A, reliable role B) { ${body} }`;
const startOf = (text: string) => {
  const { nodes, roles } = analyse(load(text)).protocols[0].protocol;
  const node = nodes[roles[0].start];
  return node.kind === 'choose' ? node.branches.map(({ label, next }) => `${label}: ${nodes[next].kind}`) : node.kind;
};

describe('choosing a receiver', () => {
  it('is a choice of peer and then an ordinary send, in local and global protocols', () => {
    const either = global(
      'choice at F { job from F to A; rest from F to B; } or { job from F to B; rest from F to A; }',
    );
    assert.deepEqual(startOf(either), ['A: send', 'B: send']);
    assert.equal(localType(either, 'A'), 'choice at F { job() from F; } or { rest() from F; }');
    assert.deepEqual(holding(either), ['safe', 'deadlock-free', 'live', 'terminating']);
    const peers = `protocol P(reliable role N[3]) {
      local N[i] { choice at N for j in 1..3 { if j != i { m to N[j]; } } }
    }`;
    assert.deepEqual(startOf(peers), ['N[2]: send', 'N[3]: send']);
  });

  it('leaves the sender no choice where the other receiver only detects its crash', () => {
    const text = global(
      'choice at F { m from F to A; } or { crash from F to A; } or { crash from F to B; n from B to A; }',
      '',
    );
    assert.match(messagesOf(text).join(), /not-projectable: A /);
    assert.equal(
      startOf(
        global(
          'choice at F { m from F to A; } or { crash from F to A; } or { crash from F to B; crash from F to A; }',
          '',
        ),
      ),
      'send',
    );
  });

  it('needs distinct pairs of peer and label', () => {
    assert.match(
      messagesOf(global('choice at F { m from F to A; } or { m from F to B; } or { m from F to A; }')).join(),
      /^ill-formed-choice: Two branches/,
    );
  });

  it('is not a way to receive from whoever speaks first', () => {
    assert.match(
      messagesOf(global('choice at F { m from A to F; } or { m from B to F; }')).join(),
      /^unsupported: Receiving from whichever/,
    );
  });
});
