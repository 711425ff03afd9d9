import { findBranch, isWatcher, type ActionNode, type Fault, type Payload } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import type { Code } from '../problems/codes.js';
import type { Related } from '../problems/problem.js';
import { listOf, quoteLabel } from '../problems/wording.js';
import { labelsOf, standsAt } from './actions.js';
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
    node:
      trace.sendOfHead({ from: role, to: peer })?.node ??
      (trace.siteOf(role, trace.finalState, fault.label).messages.get(fault.label) as AstNode),
    message,
    related: [standsAt(peer, trace)],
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

function describePayloads(payloads: readonly Payload[], model: ProtocolModel): string {
  const names = payloads.map((payload) =>
    payload.kind === 'endpoint' ? (model.nameOf(payload.node) ?? 'a session type') : payload.name,
  );
  return names.length === 0 ? 'no payload' : `(${names.join(', ')})`;
}
