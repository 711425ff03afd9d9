import assert from 'node:assert/strict';
import { analyse, withEdits } from '@crashstop/language';
import { load } from '../../../language/test/support/files.js';
import { budgetEdits, queueEdits, reliableRoleEdits } from '../../src/index.js';

/** Each protocol's reliable roles, after those of the first have been set. */
function afterSetting(name: string, text: string, reliable: string[]) {
  const file = load({ [name]: text });
  const { protocols } = analyse(withEdits(file, reliableRoleEdits(analyse(file).protocols[0], reliable) ?? []));
  return protocols.map(({ protocol }) => protocol.roles.filter((role) => role.reliable).map((role) => role.name));
}

describe('applying assumptions', () => {
  const protocol = (name: string) => `global protocol ${name}(role A, role B) { m from A to B; }`;

  it('leaves the other protocols of a classic Scribble file as they were', () => {
    assert.deepEqual(afterSetting('a.scr', protocol('P') + protocol('Q'), ['A']), [['A'], ['A', 'B']]);
  });

  it('can make no role of a classic Scribble file reliable', () => {
    assert.deepEqual(afterSetting('a.scr', protocol('P'), []), [[]]);
  });

  it('gives a nuScr file one list of pragmas, and the mark that it uses elsewhere', () => {
    const marked = (text: string) => {
      const file = load({ 'a.nuscr': text });
      return withEdits(file, reliableRoleEdits(analyse(file).protocols[0], ['A']) ?? []).textDocument.getText();
    };
    const withMark = protocol('P').replace('role A', 'reliable role A');
    assert.equal(marked(protocol('P')), `(*# ErrorHandlingCrashBranch #*)\n${withMark}`);
    assert.equal(
      marked(`(*# ShowPragmas #*) ${protocol('P')}`),
      `(*# ShowPragmas, ErrorHandlingCrashBranch #*) ${withMark}`,
    );
    assert.match(marked(`${protocol('P')} global protocol Q(safe role A) { }`), /P\(safe role A/);
    assert.match(marked(protocol('P').replace(') {', ') ensures safe {')), /P\(reliable role A/);
  });

  it('changes only the given part of a `queues` clause', () => {
    const file = load('const N = 2; global protocol P(role A) tolerates 1 crash queues N volatile { }');
    const clauses = [{ queues: 3 }, { volatile: false }, { queues: 0 }].map((change) => {
      const { textDocument } = withEdits(file, queueEdits(analyse(file).protocols[0], change) ?? []);
      return /crash(.*)\{/.exec(textDocument.getText())?.[1];
    });
    assert.deepEqual(clauses, [' queues 3 volatile ', ' queues N ', ' ']);
  });

  it('moves the marks of a typing context', () => {
    assert.deepEqual(afterSetting('a.ctx', '⚠\uFE0F s[p]: q⊕m, s[q]: p&m', ['p']), [['p']]);
  });

  it('marks a family as a whole, or not at all', () => {
    const file = load('global protocol P(role A, role W[2]) { m from A to W; }');
    const [model] = analyse(file).protocols;
    assert.match(
      withEdits(file, reliableRoleEdits(model, ['W[1]', 'W[2]']) ?? []).textDocument.getText(),
      /\(role A, reliable role W/,
    );
    assert.equal(reliableRoleEdits(model, ['W[1]']), undefined);
  });

  it('changes a budget, and lifts it', () => {
    const file = load('global protocol P(role A) tolerates 3 crashes { }');
    const texts = [1, null].map((budget) =>
      withEdits(file, budgetEdits(analyse(file).protocols[0], budget) ?? []).textDocument.getText(),
    );
    assert.deepEqual(texts, ['global protocol P(role A) tolerates 1 crash { }', 'global protocol P(role A) { }']);
  });
});
