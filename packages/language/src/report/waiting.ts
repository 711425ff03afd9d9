import { isWatcher, moversOf, STOP, type ActionNode, type Channel, type Fault } from '@crashstop/core';
import { describeMembers, familyOf } from '../problems/bindings.js';
import { listOf, quoteLabel } from '../problems/wording.js';
import { describeAction, standsAt } from './actions.js';
import { causeOfFault, type Cause } from './causes.js';
import type { Trace, TraceStep } from './trace.js';

/**
 * Blames the role at the end of a chain of waiting: the others wait only because it does. A chain that ends in an unsafe
 * place is that place's doing, so a cause of its own is preferred if there is one. If no role waits, a message does.
 */
export function causeOfWaiting(roles: readonly string[], trace: Trace): Cause {
  const { rules, finalState } = trace;
  const hasQueues = rules.protocol.queues !== undefined;
  const faults = new Map<string, Fault>();
  for (const fault of rules.faults(finalState).reverse()) {
    const isRefusal = fault.kind !== 'missing-crash-branch';
    if (!isRefusal || !hasQueues) faults.set(fault.role, fault);
    if (isRefusal) faults.set(fault.peer, fault);
  }
  const moves = rules.moves(finalState);
  const isDeadlock = moves.length === 0;
  const looping = trace.loopingRoles();
  const ready = new Set(moves.flatMap(({ step }) => moversOf(step)));
  const blocked = rules.waitingRoles(finalState).filter((role) => !looping.has(role) && !ready.has(role));
  const isEndless = isDeadlock || trace.loopStart !== null;
  const unread = trace.unread ?? (isDeadlock ? rules.unread(finalState) : []);
  // A role may be listed only for leaving a message unread.
  const waiting = roles.filter(
    (role) => !unread.some(({ to }) => to === role) || (isEndless && blocked.includes(role)),
  );
  if (waiting.length === 0) return causeOfUnread(unread[0], trace);

  const stuck = new Set(isEndless ? blocked : waiting);
  const chains = waiting.map((role) => {
    const chain = new Set([role]);
    for (const current of chain) {
      const peer = trace.peerOf(current) ?? '';
      if (!faults.has(current) && stuck.has(peer)) chain.add(peer);
    }
    return [...chain];
  });
  const chain = chains.find((each) => !faults.has(each[each.length - 1]));
  if (!chain) return causeOfFault(faults.get(chains[0][chains[0].length - 1]) as Fault, trace);

  const last = chain[chain.length - 1];
  const { kind, peer } = actionOf(last, trace);
  const cycleStart = chain.indexOf(peer);
  // With queues, a send waits only for room.
  if (cycleStart < 0 && kind === 'send' && hasQueues) return causeOfUnread({ from: last, to: peer }, trace);
  // A cycle has no end, so start at its first role in the protocol: every trace into it then blames the same one.
  const culprits = cycleStart < 0 ? [last] : rotateToFirst(chain.slice(cycleStart), trace);
  const explanation = cycleStart < 0 ? describeWait(last, trace) : describeCycle(culprits, trace, isDeadlock);
  const node = trace.siteOf(culprits[0]).statement;
  const involved = [...new Set([...culprits, ...chain, ...waiting])];
  const alike = involved.filter((role) => familyOf(role) !== undefined && trace.siteOf(role).statement === node);
  const members = alike.length > 1 ? ` In this run, ${describeMembers(alike)} wait here.` : '';
  return {
    code: isDeadlock ? 'deadlock' : 'starvation',
    node,
    message: `${isDeadlock ? 'Deadlock' : 'Starvation'}: ${explanation}${members}`,
    related: involved
      .filter((role) => role !== culprits[0] && !alike.includes(role))
      .slice(0, 8)
      .map((role) => standsAt(role, trace)),
  };
}

function causeOfUnread({ from, to }: Channel, trace: Trace): Cause {
  const { rules, finalState } = trace;
  const refusal = rules
    .faults(finalState)
    .find(({ kind, role, peer }) => (kind === 'missing-crash-branch' ? role : peer) === to);
  if (refusal) return causeOfFault(refusal, trace);
  const label = quoteLabel(rules.unread(finalState, { from, to })[0].label);
  const action = rules.actionOf(finalState, to);
  const why = ((): string => {
    if (rules.placeOf(finalState, to) === undefined) return `it is not part of the protocol. Give ${to} an entry`;
    const advice = `Have ${to} read it on this path too, or do not send it`;
    if (!action) return `it has already finished. ${advice}`;
    if (trace.loopingRoles().has(to))
      return `it can go round a loop for ever without turning to ${from}. Have ${to} read it before the loop or in it`;
    return `it ${describeAction(to, trace)}, and may never get that far. ${advice}`;
  })();
  return {
    code: 'unread-message',
    node: (trace.sendOfHead({ from, to }) as TraceStep).node,
    message: `${to} never reads ${label} from ${from}: ${why}.`,
    related: action ? [standsAt(to, trace)] : [],
  };
}

function describeWait(role: string, trace: Trace): string {
  const { kind, peer } = actionOf(role, trace);
  const place = trace.rules.placeOf(trace.finalState, peer);
  const peerAction = trace.rules.actionOf(trace.finalState, peer);
  const waits = `${role} ${describeAction(role, trace)}`;
  if (place === undefined) return `${waits}, which is not part of the protocol. Give ${peer} an entry.`;
  if (!peerAction)
    return `${waits}, which has already ${place === STOP ? 'crashed' : 'finished'}. Have ${peer} ${kind === 'send' ? 'receive it' : `tell ${role}`} on this path too.`;
  if (trace.loopingRoles().has(peer))
    return `${waits}, which can go round a loop for ever without ${role}. Involve ${role} in the loop, or let it finish first.`;
  if (isWatcher(peerAction))
    return `${waits}, which only watches for the crash of ${trace.peerOf(peer)}. Give ${peer} a branch for this path too.`;
  return `${waits}, which may never get that far. Involve ${role} on this path too, or let it finish first.`;
}

function describeCycle(roles: readonly string[], trace: Trace, isDeadlock: boolean): string {
  const fullQueue = (role: string): string =>
    trace.rules.protocol.queues && actionOf(role, trace).kind === 'send' ? ' (that queue is full)' : '';
  const waits = roles.map((role) => `${role} ${describeAction(role, trace)}${fullQueue(role)}`);
  return `${listOf(waits, 'and', 5)}${isDeadlock ? '' : ', while the others go on'}. Reorder them so that one of these can happen.`;
}

/** A role that chooses can always move, so it is never the one left waiting. */
function actionOf(role: string, { rules, finalState }: Trace): ActionNode {
  return rules.actionOf(finalState, role) as ActionNode;
}

function rotateToFirst(cycle: readonly string[], { model }: Trace): string[] {
  const first = cycle.indexOf(model.protocol.roles.find(({ name }) => cycle.includes(name))?.name ?? '');
  return [...cycle.slice(first), ...cycle.slice(0, first)];
}
