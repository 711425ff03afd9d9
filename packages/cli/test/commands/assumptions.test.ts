import assert from 'node:assert/strict';
import { slowProtocol } from '../../../../server/test/support/slow-protocol.js';
import { project } from '../support/cli.js';

function answer(text: string, ...flags: string[]) {
  const { status, stdout } = project({ 'a.mpst': text }).run('assumptions', 'a.mpst', '--format', 'json', ...flags);
  return { status, ...JSON.parse(stdout).protocols[0] };
}

describe('crashstop assumptions', () => {
  it('answers for a protocol that fails as it stands', () => {
    assert.deepEqual(answer('global protocol P(role A, role B) { m from A to B; }'), {
      status: 0,
      name: 'P',
      minimalReliable: [['A']],
      maxCrashes: 0,
      complete: true,
    });
  });

  it('has no answer for one that fails without a crash', () => {
    assert.deepEqual(answer('protocol P(role A, role B) { local A { m to B; } local B { } }'), {
      status: 1,
      name: 'P',
      minimalReliable: [],
      maxCrashes: null,
      complete: true,
    });
  });

  it('speaks of a family, and keeps the rules', () => {
    const text = `const N = 4;
      protocol P(reliable role A, role W[N]) {
        rule Heard: eventually m;
        local A { for i in 1..N { choice at W[i] { m() from W[i]; } or { crash from W[i]; } } }
        local W { m() to A; } }`;
    assert.deepEqual(project({ 'a.mpst': text }).run('assumptions', 'a.mpst').stdout.split('\n'), [
      'For P (N = 4) to be safe, deadlock-free and live, and keep Heard:',
      '  A and any 1 of W must be reliable, and that is enough.',
      '  With A reliable, as now, it can take 3 crashes.',
      '',
    ]);
  });

  it('says when a limit cut the search short', () => {
    const { status, complete } = answer(slowProtocol(), '--max-states', '50');
    assert.deepEqual([status, complete], [3, false]);
  });
});
