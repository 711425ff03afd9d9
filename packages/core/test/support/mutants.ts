import fc from 'fast-check';
import type { Protocol } from '../../src/model/protocol.js';
import { reachableNodes } from '../../src/model/types.js';
import { FAMILIES, model } from './families.js';

/**
 * Small members of the benchmark's families, a little damaged. Random protocols seldom have rounds or rings, and these
 * come close to the correct ones that the proof from pairs has to tell them from.
 */
export function mutants(): fc.Arbitrary<Protocol> {
  const originals = FAMILIES.flatMap((family) =>
    (family === 'pairs' ? [2] : [3, 4]).map((size) => model(family, size)),
  );
  const roll = fc.nat(9999);
  return fc
    .noBias(
      fc.tuple(
        fc.constantFrom(...originals),
        fc.array(fc.tuple(roll, roll, roll, roll), { minLength: 1, maxLength: 3 }),
        roll,
        fc.constantFrom(null, null, 0, 1),
      ),
    )
    .map(([original, harms, reliable, maxCrashes]) => {
      const { nodes, roles } = harms.reduce(damage, original);
      return {
        nodes,
        roles: roles.map((role, index) => ({ ...role, reliable: role.reliable || (reliable >> index) % 2 === 1 })),
        maxCrashes,
      };
    });
}

/** Starts a role elsewhere, redirects a branch, or takes one away. */
function damage(protocol: Protocol, [harm, who, where, target]: readonly number[]): Protocol {
  const pick = <T>(items: readonly T[], roll: number) => items[roll % items.length];
  const victim = pick(protocol.roles, who);
  const own = reachableNodes(protocol.nodes, [victim.start]);
  const id = pick(own, where);
  if (harm % 3 === 0)
    return { ...protocol, roles: protocol.roles.map((role) => (role === victim ? { ...role, start: id } : role)) };
  const node = protocol.nodes[id];
  if (node.kind === 'end') return protocol;
  const hurt = pick(node.branches, harm >> 2);
  const branches =
    harm % 3 === 1 && node.branches.length > 1
      ? node.branches.filter((branch) => branch !== hurt)
      : node.branches.map((branch) => (branch === hurt ? { ...branch, next: pick(own, target) } : branch));
  return { ...protocol, nodes: protocol.nodes.with(id, { ...node, branches }) };
}
