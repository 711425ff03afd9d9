import fc from 'fast-check';
import type { Protocol } from '../../src/model/protocol.js';
import { CRASH, type Payload, type TypeNode } from '../../src/model/types.js';
import { end, protocolOf, receive, send } from '../support/build.js';
import { protocols } from '../support/generators.js';
import { withRules } from '../support/rules.js';

// Several collide once they are spelled in ASCII, or with a name that an export makes up.
const ROLES = [
  'P',
  'end',
  'rec',
  's[p]',
  's_p',
  'Émile',
  'Emile',
  '__proto__',
  'internal',
  't',
  'Holder',
  'tuple',
  '7',
  '名',
];
const LABELS = ['a', '', 'end', 'to', '1', 'two words', 'two_words', 'crásh', 'constructor', 'int', '*/ # % "'];
const OPAQUE = ['Token', 'int', 'java.util.Date', 'Test', 'UnitValue', 'crash', 'type'];

const dataPayloads = fc.oneof(
  fc.constantFrom('int', 'real', 'bool', 'string', 'unit').map((name): Payload => ({ kind: 'basic', name })),
  fc.constantFrom(...OPAQUE).map((name): Payload => ({ kind: 'opaque', name })),
);

/** Nodes 1 to `size` point anywhere, so loops cross and have several ways in. Node 0 is `end`. */
function graphs(size: number, peers: string[], labels: string[]): fc.Arbitrary<TypeNode[]> {
  const target = fc.nat(size);
  const payload = fc.oneof(
    dataPayloads,
    target.map((node): Payload => ({ kind: 'endpoint', node })),
  );
  const payloads = fc.oneof({ arbitrary: fc.constant([]), weight: 4 }, fc.array(payload, { maxLength: 2 }));
  const branch = fc.record({ label: fc.constantFrom(...labels), payloads, next: target });
  const node = fc
    .record({
      kind: fc.constantFrom('send', 'receive'),
      peer: fc.constantFrom(...peers),
      branches: fc.uniqueArray(branch, { minLength: 1, maxLength: 3, selector: ({ label }) => label }),
      onCrash: fc.option(target, { freq: 2 }),
    })
    .map(({ kind, peer, branches, onCrash }): TypeNode => {
      const handler = kind === 'receive' && onCrash !== null ? [{ label: CRASH, payloads: [], next: onCrash }] : [];
      return { kind, peer, branches: [...branches, ...handler] };
    });
  return fc.array(node, { minLength: size, maxLength: size }).map((nodes) => [{ kind: 'end' }, ...nodes]);
}

/** A copy of a graph, to be placed at `offset`, in which `role` talks to `other` rather than to itself. */
function copyFor(role: string, other: string, graph: TypeNode[], offset: number): TypeNode[] {
  return graph.map((node) => {
    if (node.kind === 'end') return node;
    const branches = node.branches.map((branch) => ({ ...branch, next: branch.next + offset }));
    return { kind: node.kind, peer: node.peer === role ? other : node.peer, branches };
  });
}

/** Odd names and tangled graphs. One peer has no entry, and the type of a payload may mention the role that sends it. */
export const awkwardProtocols: fc.Arbitrary<Protocol> = fc
  .tuple(
    fc.integer({ min: 1, max: 5 }),
    fc.shuffledSubarray(ROLES, { minLength: 3, maxLength: 3 }),
    fc.shuffledSubarray(LABELS, { minLength: 3, maxLength: 3 }),
  )
  .chain(([size, [p, q, silent], labels]) => {
    const [atP, atQ] = [size + 1, 2 * (size + 1)];
    const role = (name: string, offset: number) =>
      fc.record({ name: fc.constant(name), reliable: fc.boolean(), start: fc.nat(size).map((id) => id + offset) });
    return fc.record({
      nodes: graphs(size, [p, q, silent], labels).map((graph) => [
        ...graph,
        ...copyFor(p, q, graph, atP),
        ...copyFor(q, p, graph, atQ),
      ]),
      roles: fc.tuple(role(p, atP), role(q, atQ)),
      maxCrashes: fc.constantFrom(null, null, 0, 2),
    });
  });

const RULE_WORDS = [
  'sent',
  'after',
  'never',
  'until',
  'or',
  'and',
  'crashes',
  'to',
  'rule',
  'for',
  'if',
  'try',
  'i',
  '',
];

/** Generated protocols with all that goes beyond the paper, whose names are members or the words of those additions. */
export const extendedProtocols: fc.Arbitrary<Protocol> = fc
  .tuple(
    fc.oneof(protocols({ maxRoles: 4, choices: true }), protocols({ maxRoles: 3, choices: true, queues: true })),
    fc.oneof(
      fc.constant(['V[1]', 'V[2]', 'V[3]', 'V[4]']),
      fc.shuffledSubarray(RULE_WORDS.slice(0, -1), { minLength: 4 }),
    ),
    fc.shuffledSubarray(RULE_WORDS, { minLength: 3 }),
  )
  .chain(([protocol, roles, labels]) => {
    const renamed = JSON.stringify(protocol)
      .replace(/"label":"([abc])"/g, (_, label) => `"label":"${labels['abc'.indexOf(label)]}"`)
      .replace(/"R(\d)"/g, (_, index) => `"${roles[index]}"`);
    return withRules(fc.constant(JSON.parse(renamed)));
  });

/** One role whose type is a larger tangle. */
export const tangles: fc.Arbitrary<Protocol> = fc
  .integer({ min: 1, max: 25 })
  .chain((size) => graphs(size, ['Q', 'R'], ['a', 'b', 'c']))
  .map((nodes) => ({ nodes, roles: [{ name: 'P', reliable: true, start: 1 }], maxCrashes: null }));

const endpoints = [
  end,
  send('P', { a: end }),
  send('P', { a: end, b: end }),
  receive('tuple', { item: [['int'], end] }),
];
const payloadLists = fc.array(
  fc.oneof(
    dataPayloads,
    fc.constantFrom(...endpoints).map((endpoint) => ({ endpoint })),
  ),
  {
    maxLength: 2,
  },
);

/** One message, which is safe exactly if its payloads fit. Sender and receiver often agree on all but the last one. */
export const payloadTrials: fc.Arbitrary<Protocol> = fc
  .tuple(payloadLists, payloadLists, payloadLists)
  .map(([shared, given, expected]) =>
    protocolOf(
      {
        P: send('Q', { m: [[...shared.slice(1), ...given.slice(0, 1)], end] }),
        Q: receive('P', { m: [[...shared.slice(1), ...expected.slice(0, 1)], end] }),
      },
      { reliable: 'all' },
    ),
  );

/** A role that takes `length` steps, each made from the node that follows it. */
export function chain(length: number, step: (next: number) => TypeNode): Protocol {
  const nodes: TypeNode[] = [{ kind: 'end' }, ...Array.from({ length }, (_, index) => step(index))];
  const roles = [
    { name: 'P', reliable: true, start: length },
    { name: 'Q', reliable: false, start: 0 },
  ];
  return { nodes, roles, maxCrashes: null };
}

/** A receive from Q, by label and next node. */
export function fromQ(branches: Record<string, number>): TypeNode {
  return {
    kind: 'receive',
    peer: 'Q',
    branches: Object.entries(branches).map(([label, next]) => ({ label, payloads: [], next })),
  };
}
