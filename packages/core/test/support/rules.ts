import fc from 'fast-check';
import type { Protocol } from '../../src/model/protocol.js';
import type { Rule, RuleEvent, StepPattern } from '../../src/model/rules.js';
import { CRASH, reachableNodes } from '../../src/model/types.js';

/** Gives each protocol a rule of each mode, about its own labels and roles. Some rules have two cases. */
export function withRules(protocols: fc.Arbitrary<Protocol>): fc.Arbitrary<Protocol> {
  return protocols.chain((protocol) => {
    const event: fc.Arbitrary<RuleEvent> = fc.array(fc.constantFrom(...patternsOf(protocol)), {
      minLength: 1,
      maxLength: 2,
    });
    const maybe = fc.option(event, { nil: undefined, freq: 2 });
    const rules = (['never', 'possibly', 'eventually'] as const).map((mode): fc.Arbitrary<Rule> => {
      const events = fc.array(event, { minLength: 1, maxLength: mode === 'eventually' ? 1 : 2 });
      const until = mode === 'eventually' ? fc.constant(undefined) : maybe;
      const cases = fc.array(fc.record({ mode: fc.constant(mode), after: maybe, events, until }), {
        minLength: 1,
        maxLength: 2,
      });
      return fc.record({ name: fc.constant(mode), cases });
    });
    return fc.noBias(fc.tuple(...rules)).map((rules) => ({ ...protocol, rules }));
  });
}

function patternsOf({ nodes, roles }: Protocol): StepPattern[] {
  return roles.flatMap(({ name, start }): StepPattern[] => [
    { kind: 'crashes', roles: [name] },
    ...reachableNodes(nodes, [start]).flatMap((id) => {
      const node = nodes[id];
      if (node.kind !== 'send' && node.kind !== 'receive') return [];
      const [from, to] = node.kind === 'send' ? [[name], [node.peer]] : [[node.peer], [name]];
      return node.branches.flatMap(({ label }): StepPattern[] => {
        const kind = node.kind === 'send' && label !== CRASH ? 'sent' : 'received';
        return [{ kind, label, from, to }, id % 2 === 0 ? { kind, label, from } : { kind, label }];
      });
    }),
  ]);
}
