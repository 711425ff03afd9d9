import { CRASH, reachableNodes, type ActionNode } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Analysis } from '../analysis/analyse.js';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { problemAt, type Problem } from '../problems/problem.js';
import { fileOf } from '../source/source-file.js';
import { isOwn, type Outcome } from './checks.js';

/** The branches that no run takes, for an editor to fade. Only in safe protocols: an unsafe one hides what comes after. */
export function deadBranches(analysis: Analysis, outcomes: readonly Outcome[]): Problem[] {
  // An `aux` protocol's branch is dead only if it is dead for all who call it.
  const taken = new Set<AstNode>();
  const untaken = new Set<AstNode>();
  for (const { model, result } of outcomes.filter((outcome) => isOwn(analysis, outcome.model))) {
    const { nodes, roles } = model.protocol;
    const reliable = new Set(roles.filter((role) => role.reliable).map(({ name }) => name));
    const unused = new Set(
      result?.properties.safe?.verdict === 'holds'
        ? result.unusedBranches?.map(({ node, label }) => `${node} ${label}`)
        : [],
    );
    if (unused.size === 0 && outcomes.length === 1) break;
    for (const node of reachableNodes(
      nodes,
      roles.map(({ start }) => start),
    )) {
      if (nodes[node].kind === 'choose') continue;
      for (const [label, message] of model.sitesOf(node).flatMap(({ messages }) => [...messages])) {
        const hasWarning = label === CRASH && reliable.has((nodes[node] as ActionNode).peer);
        (unused.has(`${node} ${label}`) && !hasWarning ? untaken : taken).add(message);
      }
    }
  }
  const dead = new Set(
    [...untaken].filter((message) => !taken.has(message) && fileOf(message) === analysis.file).flatMap(branchOpenedBy),
  );
  return [...dead]
    .filter((branch) => !isInside(branch, dead))
    .slice(0, LIMITS.diagnosticsPerFile)
    .map((branch) => problemAt('hint', 'dead-branch', branch, 'No run of the protocol takes this branch.'));
}

function branchOpenedBy(message: AstNode): AstNode[] {
  if (ast.isHandler(message)) return [message];
  if (ast.isOption(message)) return message.$container.options.length > 1 ? [message] : [];
  const block = message.$container;
  return ast.isBlock(block) && ast.isChoice(block.$container) && block.statements[0] === message ? [block] : [];
}

function isInside(node: AstNode, others: ReadonlySet<AstNode>): boolean {
  for (let outer = node.$container; outer; outer = outer.$container) if (others.has(outer)) return true;
  return false;
}
