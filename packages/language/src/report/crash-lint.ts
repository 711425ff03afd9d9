import { CRASH, findBranch, reachableNodes, type CheckResult, type NodeId } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { familyOf } from '../problems/bindings.js';
import { problemAtHead } from '../problems/heads.js';
import type { Problem } from '../problems/problem.js';
import { fileOf } from '../source/source-file.js';

/** A receive that has no branch for the crash of its sender. */
export interface Unguarded {
  readonly role: string;
  readonly peer: string;
  readonly node: NodeId;
  readonly statement: AstNode;
}

export function missingCrashBranchMessage(role: string, peer: string): string {
  return `${role} waits for ${peer} here, but ${peer} may crash. Add a crash branch, or mark ${familyOf(peer) ?? peer} reliable.`;
}

/** Every receive from a role that may crash that has no crash branch, whether or not the crash can happen there. */
export function unguardedReceives(model: ProtocolModel): Unguarded[] {
  return receivesOf(model)
    .filter(({ peerIsReliable, crash }) => !peerIsReliable && !crash && model.protocol.maxCrashes !== 0)
    .flatMap(({ role, peer, node }) => model.sitesOf(node).map(({ statement }) => ({ role, peer, node, statement })));
}

/**
 * The warnings that need no model checking. A budget can make a crash branch needless, and so can a queue
 * that is sure to hold the message by then. Only the checker can tell.
 */
export function crashWarnings(model: ProtocolModel, result: CheckResult | undefined): Problem[] {
  const branches = receivesOf(model).flatMap(({ peer, peerIsReliable, node }) =>
    model
      .sitesOf(node)
      .flatMap(({ messages }) =>
        messages.has(CRASH) ? [{ peer, peerIsReliable, message: messages.get(CRASH) as AstNode }] : [],
      ),
  );
  // An `aux` protocol may be called with a reliable role in one place and an unreliable one in another.
  const needed = new Set(branches.filter(({ peerIsReliable }) => !peerIsReliable).map(({ message }) => message));
  // A .global file has no way to mark a role.
  const remedy = (peer: string): string =>
    fileOf(model.declaration).notation === 'mpstk-global'
      ? 'check with `--reliable`'
      : `let ${familyOf(peer) ?? peer} crash`;
  const { maxCrashes, queues } = model.protocol;
  const excused = (maxCrashes !== null || queues !== undefined) && result?.properties.safe?.verdict === 'holds';
  return [
    ...(excused ? [] : worthWording(unguardedReceives(model))).map(({ role, peer, statement }) =>
      problemAtHead('warning', 'missing-crash-branch', statement, missingCrashBranchMessage(role, peer)),
    ),
    ...branches
      // Nor is one needless that another file has for callers of its own.
      .filter(({ message }) => !needed.has(message) && fileOf(message) === fileOf(model.declaration))
      .map(({ peer, message }) =>
        problemAtHead(
          'warning',
          'needless-crash-branch',
          message,
          `${peer} is reliable, so this ${ast.isHandler(message) ? 'handler' : 'crash branch'} can never run. Remove it, or ${remedy(peer)}.`,
        ),
      ),
  ];
}

/** Enough to fill a report, even after as many again have turned into errors. */
const MAX_STATEMENTS = 2 * (LIMITS.diagnosticsPerFile + 1);

/** Drops repeats, as a block with indices has a receive for each set of their values, and what no report would show. */
function worthWording(receives: readonly Unguarded[]): Unguarded[] {
  const seen = new Map<AstNode, Set<string>>();
  return receives.filter(({ statement, role, peer }) => {
    if (seen.size === MAX_STATEMENTS && !seen.has(statement)) return false;
    const pairs = seen.get(statement) ?? new Set<string>();
    const { size } = pairs;
    seen.set(statement, pairs.add(`${role} ${peer}`));
    return pairs.size > size;
  });
}

function receivesOf({
  protocol,
}: ProtocolModel): { role: string; peer: string; node: NodeId; peerIsReliable: boolean; crash: boolean }[] {
  const reliability = new Map(protocol.roles.map(({ name, reliable }) => [name, reliable]));
  return protocol.roles.flatMap(({ name: role, start }) =>
    reachableNodes(protocol.nodes, [start]).flatMap((node) => {
      const action = protocol.nodes[node];
      if (action.kind !== 'receive' || !reliability.has(action.peer)) return [];
      return [
        {
          role,
          peer: action.peer,
          node,
          peerIsReliable: reliability.get(action.peer) === true,
          crash: findBranch(action, CRASH) !== undefined,
        },
      ];
    }),
  );
}
