import {
  CRASH,
  project,
  type GlobalPoint,
  type Interaction,
  type MergeFailure,
  type NodeId,
  type Payload,
  type ProjectionOptions,
  type ReceiverChoice,
  type Subtyping,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { familyOf, UNBOUND } from '../problems/bindings.js';
import { errorAt, type Place, type Problem, type Related } from '../problems/problem.js';
import { listOf, quoteLabel } from '../problems/wording.js';
import type { Interactions } from './interactions.js';
import { locateHead, problemAtHead } from '../problems/heads.js';
import type { Site } from './sites.js';
import type { TypeStore } from './type-store.js';

export interface GlobalType {
  readonly interactions: Interactions;
  readonly start: NodeId;
  readonly samePayloads: ProjectionOptions['samePayloads'];
}

/** Adds a role's projection to the store and returns its first node, or says why there is none. */
export function projectRole(global: GlobalType, role: string, declaredAt: Place, store: TypeStore): NodeId | Problem {
  const { interactions, start, samePayloads } = global;
  const result = project(interactions.points, start, role, { maxNodes: LIMITS.projectionNodes, samePayloads });
  switch (result.kind) {
    case 'projected':
      return store.add(result.nodes, (node) => result.points[node].map((point) => interactions.sites[point] as Site));
    case 'not-mergeable':
      return mergeProblem(result, role, interactions);
    case 'too-large':
      return errorAt(
        'limit',
        declaredAt,
        `What ${role} must keep track of is too large to work out. Tell it of more choices as they are made.`,
      );
  }
}

/** Says what is wrong with a projection, once the types of the endpoints in its payloads exist. */
export type Proviso = (subtyping: Subtyping) => Problem[];

/** Those types may mention this very projection, so endpoints that merge are taken to be equal until they exist. */
export function projectProvisionally(
  global: Omit<GlobalType, 'samePayloads'>,
  role: string,
  declaredAt: Place,
  store: TypeStore,
): { start: NodeId | Problem; proviso: Proviso } {
  const projectWith = (samePayloads: GlobalType['samePayloads']): NodeId | Problem =>
    projectRole({ ...global, samePayloads }, role, declaredAt, store);
  const assumed = new Map<string, [readonly Payload[], readonly Payload[]]>();
  const start = projectWith((a, b) => {
    if (shapeOf(a) !== shapeOf(b)) return false;
    if (a.some(({ kind }) => kind === 'endpoint')) assumed.set(JSON.stringify([a, b]), [a, b]);
    return true;
  });
  const proviso: Proviso = (subtyping) =>
    [...assumed.values()].every(([a, b]) => subtyping.samePayloads(a, b))
      ? []
      : [projectWith((a, b) => subtyping.samePayloads(a, b)) as Problem];
  return { start, proviso };
}

function shapeOf(payloads: readonly Payload[]): string {
  return JSON.stringify(payloads.map((payload) => (payload.kind === 'endpoint' ? payload.kind : payload)));
}

function mergeProblem(failure: MergeFailure, role: string, { points, sites }: Interactions): Problem {
  const choice = points[failure.choice] as Interaction | ReceiverChoice;
  const { statement, messages, bindings } = sites[failure.choice] as Site;
  const duties = failure.points.map((point) => describeDuty(points[point], role));
  const ways = failure.labels.map((label) => (choice.kind === 'choose' ? `a message to ${label}` : quoteLabel(label)));
  const [first, second] = ways;
  const difference =
    failure.label === undefined
      ? `after ${first} it ${duties[0]}, but after ${second} it ${duties[1]}`
      : `${quoteLabel(failure.label)} has one payload after ${first} and another after ${second}`;
  const teller = choice.kind === 'choose' ? choice.from : choice.to;
  const remedy =
    failure.label === undefined
      ? `Have ${teller} send ${role} a different label in each branch, before ${role} does anything else there.`
      : 'Use the same payload in both, or a different label in each.';
  const related = failure.labels.flatMap((label, side): Related[] => {
    const duty = sites[failure.points[side]];
    return [
      {
        location: locateHead(messages.get(label) as AstNode),
        message: `${side === 0 ? 'One' : 'The other'} branch, where ${role} ${duties[side]}.`,
      },
      ...(duty
        ? [{ location: locateHead(duty.statement), message: `After ${ways[side]}, this is what ${role} does next.` }]
        : []),
    ];
  });
  const subject =
    ast.isHandler(messages.get(CRASH)) && failure.labels.includes(CRASH)
      ? 'whether the handler runs here'
      : 'the branches of this choice apart';
  const message = `${role} cannot tell ${subject}: ${difference}. ${remedy}`;
  return {
    ...problemAtHead('error', 'not-projectable', statement, message, related),
    role,
    bindings: familyOf(role) !== undefined ? { ...UNBOUND, member: role } : bindings,
  };
}

function describeDuty(point: GlobalPoint, role: string): string {
  if (point.kind === 'choose')
    return `must send to ${listOf(
      point.branches.map(({ label }) => label),
      'or',
    )}`;
  if (point.kind !== 'interaction') return 'has finished';
  const { from, to, branches } = point;
  const labels = listOf(
    branches.filter(({ label }) => label !== CRASH).map(({ label }) => quoteLabel(label)),
    'or',
  );
  if (from === role) return `must send ${labels} to ${to}`;
  return labels === '' ? `must watch for the crash of ${from}` : `must receive ${labels} from ${from}`;
}
