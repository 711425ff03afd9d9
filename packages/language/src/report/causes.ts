import {
  CRASH,
  findBranch,
  isWatcher,
  moversOf,
  STOP,
  type ActionNode,
  type Fault,
  type Payload,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { locateHead } from '../lowering/sites.js';
import type { Code } from '../problems/codes.js';
import type { Related } from '../problems/problem.js';
import { listOf, quoteLabel } from '../problems/wording.js';
import { missingCrashBranchMessage } from './crash-lint.js';
import type { Trace } from './trace.js';

/** Why a run goes wrong, and the statement to blame. */
export interface Cause {
  readonly code: Code;
  readonly node: AstNode;
  /** What goes wrong, then what to do. */
  readonly message: string;
  /** Other statements that play a part. */
  readonly related: readonly Related[];
}

export function causeOfFault(fault: Fault, trace: Trace): Cause {
  const { role, peer } = fault;
  if (fault.kind === 'missing-crash-branch') {
    return {
      code: fault.kind,
      node: trace.siteOf(role).statement,
      message: missingCrashBranchMessage(role, peer),
      related: [],
    };
  }
  const [send, receive] = [fault.node, fault.peerNode].map((node) => trace.model.protocol.nodes[node] as ActionNode);
  const label = quoteLabel(fault.label);
  const payloadsIn = (action: ActionNode): string =>
    describePayloads(findBranch(action, fault.label)?.payloads ?? [], trace.model);
  const message =
    fault.kind === 'payload-mismatch'
      ? `${role} sends ${label} with ${payloadsIn(send)}, but ${peer} expects it with ${payloadsIn(receive)}. Make the two agree.`
      : `${role} may send ${label} here, but ${peer} ${isWatcher(receive) ? `only watches for the crash of ${role}` : `expects ${labelsOf(receive)}`} at that point. Add a branch for ${label} to ${peer}, or send something else.`;
  return {
    code: fault.kind,
    node: trace.siteOf(role, trace.finalState, fault.label).messages.get(fault.label) as AstNode,
    message,
    related: [standsAt(peer, trace)],
  };
}

/**
 * Blames the role at the end of a chain of waiting: the others wait only because it does. A chain that ends in an unsafe
 * place is that place's doing, so a cause of its own is preferred if there is one.
 */
export function causeOfWaiting(waiting: readonly string[], trace: Trace): Cause {
  const { rules, finalState } = trace;
  const faults = new Map<string, Fault>();
  for (const fault of rules.faults(finalState).reverse()) {
    faults.set(fault.role, fault);
    if (fault.kind !== 'missing-crash-branch') faults.set(fault.peer, fault);
  }
  const moves = rules.moves(finalState);
  const isDeadlock = moves.length === 0;
  const looping = trace.loopingRoles();
  const ready = new Set(moves.flatMap(({ step }) => moversOf(step)));
  const stuck = new Set(
    isDeadlock || trace.loopStart !== null
      ? rules.waitingRoles(finalState).filter((role) => !looping.has(role) && !ready.has(role))
      : waiting,
  );
  const chains = waiting.map((role) => {
    const chain = new Set([role]);
    for (const current of chain) {
      const peer = rules.actionOf(finalState, current)?.peer ?? '';
      if (!faults.has(current) && stuck.has(peer)) chain.add(peer);
    }
    return [...chain];
  });
  const chain = chains.find((roles) => !faults.has(roles[roles.length - 1]));
  if (!chain) return causeOfFault(faults.get(chains[0][chains[0].length - 1]) as Fault, trace);

  const last = chain[chain.length - 1];
  const cycleStart = chain.indexOf(actionOf(last, trace).peer);
  // A cycle has no end, so start at its first role in the protocol: every trace into it then blames the same one.
  const culprits = cycleStart < 0 ? [last] : rotateToFirst(chain.slice(cycleStart), trace);
  const explanation = cycleStart < 0 ? describeWait(last, trace, looping) : describeCycle(culprits, trace, isDeadlock);
  return {
    code: isDeadlock ? 'deadlock' : 'starvation',
    node: trace.siteOf(culprits[0]).statement,
    message: `${isDeadlock ? 'Deadlock' : 'Starvation'}: ${explanation}`,
    related: [...new Set([...culprits, ...chain, ...waiting])].slice(1, 9).map((role) => standsAt(role, trace)),
  };
}

export function causeOfLoop(trace: Trace): Cause {
  const { node } = trace.steps[trace.loopStart ?? 0];
  const message = `${listOf([...trace.loopingRoles()])} can repeat this for ever, so the protocol may never finish. Bound the loop, or do not require \`terminating\`.`;
  return { code: 'may-not-terminate', node, message, related: [] };
}

export function causeOfStop(trace: Trace): Cause {
  const last = trace.steps.at(-1);
  const message = `The protocol can come to an end ${last ? 'after this step' : 'before any step'}. Keep some roles going, or do not require \`never-terminating\`.`;
  return { code: 'may-terminate', node: last?.node ?? trace.model.declaration, message, related: [] };
}

function describeWait(role: string, trace: Trace, looping: ReadonlySet<string>): string {
  const action = actionOf(role, trace);
  const { peer } = action;
  const place = trace.rules.placeOf(trace.finalState, peer);
  const peerAction = trace.rules.actionOf(trace.finalState, peer);
  const waits = `${role} ${describeAction(action)}`;
  if (place === undefined) return `${waits}, which is not part of the protocol. Give ${peer} an entry.`;
  if (!peerAction)
    return `${waits}, which has already ${place === STOP ? 'crashed' : 'finished'}. Have ${peer} ${action.kind === 'send' ? 'receive it' : `tell ${role}`} on this path too.`;
  if (looping.has(peer))
    return `${waits}, which can go round a loop for ever without ${role}. Involve ${role} in the loop, or let it finish first.`;
  if (isWatcher(peerAction))
    return `${waits}, which only watches for the crash of ${peerAction.peer}. Give ${peer} a branch for this path too.`;
  return `${waits}, which may never get that far. Involve ${role} on this path too, or let it finish first.`;
}

function describeCycle(roles: readonly string[], trace: Trace, isDeadlock: boolean): string {
  const waits = roles.map((role) => `${role} ${describeAction(actionOf(role, trace))}`);
  return `${listOf(waits, 'and', 5)}${isDeadlock ? '' : ', while the others go on'}. Reorder them so that one of these can happen.`;
}

function describeAction(action: ActionNode): string {
  if (isWatcher(action)) return `watches for the crash of ${action.peer}`;
  return action.kind === 'send'
    ? `waits to send ${labelsOf(action)} to ${action.peer}`
    : `waits for ${labelsOf(action)} from ${action.peer}`;
}

function labelsOf({ branches }: ActionNode): string {
  return listOf(
    branches.filter(({ label }) => label !== CRASH).map(({ label }) => quoteLabel(label)),
    'or',
    5,
  );
}

function describePayloads(payloads: readonly Payload[], model: ProtocolModel): string {
  const names = payloads.map((payload) =>
    payload.kind === 'endpoint' ? (model.nameOf(payload.node) ?? 'a session type') : payload.name,
  );
  return names.length === 0 ? 'no payload' : `(${names.join(', ')})`;
}

function standsAt(role: string, trace: Trace): Related {
  return {
    location: locateHead(trace.siteOf(role).statement),
    message: `${role} ${describeAction(actionOf(role, trace))} here.`,
  };
}

function actionOf(role: string, { rules, finalState }: Trace): ActionNode {
  return rules.actionOf(finalState, role) as ActionNode;
}

function rotateToFirst(cycle: readonly string[], { model }: Trace): string[] {
  const first = cycle.indexOf(model.protocol.roles.find(({ name }) => cycle.includes(name))?.name ?? '');
  return [...cycle.slice(first), ...cycle.slice(0, first)];
}
