import { createHash } from 'node:crypto';
import type { Payload, TypeNode } from '@crashstop/core';
import type { ProtocolModel } from '@crashstop/language';
import type { Definition, PayloadType, StateDefinition } from '@crashstop/runtime';
import type { Machine } from './machine.js';
import { indent, literal } from './typescript.js';
import { nameGroups } from './wording.js';

const FINGERPRINT_DIGITS = 16;

export function definitionOf(model: ProtocolModel, machine: Machine): Definition {
  const { maxCrashes, queues, rules = [] } = model.protocol;
  const roles = machine.parties.flatMap((party) =>
    party.roles.map(({ name, reliable, start }) => ({
      name,
      reliable,
      start,
      family: party.isFamily ? party.name : undefined,
    })),
  );
  const groups = machine.parties.flatMap((party) => nameGroups(model, machine, party));
  const names = new Map(groups.flatMap(({ turns, at }) => turns.map((turn) => [turn, at])));
  const states = machine.nodes.map((node, id) => stateOf(node, names.get(id) ?? ''));
  const never = rules.flatMap(({ name, cases }) =>
    cases.filter(({ mode }) => mode === 'never').map(({ after, events, until }) => ({ name, after, events, until })),
  );
  // Comments, rules and the names of states change nothing that a role may do.
  const behaviour = [model.name, maxCrashes, queues, roles, states.map((state) => state.slice(1))];
  return {
    format: 1,
    name: model.name,
    fingerprint: createHash('sha256').update(JSON.stringify(behaviour)).digest('hex').slice(0, FINGERPRINT_DIGITS),
    maxCrashes,
    queues,
    roles,
    states,
    never: never.length > 0 ? never : undefined,
  };
}

function stateOf(node: TypeNode, at: string): StateDefinition {
  if (node.kind === 'end') return ['end', 'end'];
  const branches = node.branches.map(({ label, payloads, next }) => [label, payloads.flatMap(typeOf), next] as const);
  return [at, node.kind, node.kind === 'choose' ? '' : node.peer, ...branches];
}

function typeOf(payload: Payload): PayloadType[] {
  return payload.kind === 'endpoint' ? [] : [payload.kind === 'basic' ? payload.name : { opaque: payload.name }];
}

/** The fields of an object literal, with a line for each role, state and rule. */
export function definitionLines(definition: Definition): string[] {
  return Object.entries(definition).flatMap(([key, value]) => {
    if (!Array.isArray(value)) return value === undefined ? [] : `${key}: ${literal(value)},`;
    const items = value.map((item, index) => `${key === 'states' ? `/* ${index} */ ` : ''}${literal(item)},`);
    return [`${key}: [`, ...indent(items), '],'];
  });
}
