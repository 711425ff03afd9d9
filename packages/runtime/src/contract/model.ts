import {
  isWatcher,
  listOf,
  quoteLabel,
  type Branch,
  type Payload,
  type Protocol,
  type TypeNode,
} from '@crashstop/core';
import type { Definition, PayloadType, StateDefinition } from './definition.js';

/** Where a generated object keeps its definition: any name could be a role's. */
export const DEFINITION = Symbol.for('crashstop.definition');

export interface Model {
  readonly definition: Definition;
  readonly protocol: Protocol;
}

const models = new WeakMap<Definition, Model>();

export function modelOf(generated: unknown): Model {
  const definition = (generated as { [DEFINITION]?: Definition } | undefined)?.[DEFINITION];
  if (!definition) throw new TypeError('Expected a protocol, from a module that `crashstop generate` wrote.');
  const { states, roles, maxCrashes, queues } = definition;
  const model = models.get(definition) ?? {
    definition,
    protocol: { nodes: states.map(nodeOf), roles, maxCrashes, queues },
  };
  models.set(definition, model);
  return model;
}

function nodeOf(state: StateDefinition): TypeNode {
  if (state[1] === 'end') return { kind: 'end' };
  const [, kind, peer, ...rest] = state;
  const branches = rest.map(([label, types, next]) => ({ label, payloads: types.map(payloadOf), next }));
  return kind === 'choose' ? { kind, branches } : { kind, peer, branches };
}

function payloadOf(type: PayloadType): Payload {
  return typeof type === 'string' ? { kind: 'basic', name: type } : { kind: 'opaque', name: type.opaque };
}

/** What a role must do next, as words to follow "it has to". */
export function describeDuty(node: TypeNode): string {
  if (node.kind === 'end') return 'do nothing more';
  const labels = node.branches.map(({ label }) => label);
  if (node.kind === 'receive' && isWatcher(node)) return `watch ${node.peer}`;
  if (node.kind === 'choose') return `send to ${listOf(labels, 'or')}`;
  const named = listOf(labels.map(quoteLabel), 'or');
  return node.kind === 'send' ? `send ${named} to ${node.peer}` : `receive ${named} from ${node.peer}`;
}

export function findSend({ nodes }: Protocol, place: number, to: unknown, label: unknown): Branch | undefined {
  let node = nodes[place];
  if (node.kind === 'choose') node = nodes[node.branches.find((peer) => peer.label === to)?.next ?? place];
  return node.kind === 'send' && node.peer === to ? node.branches.find((each) => each.label === label) : undefined;
}
