import { CRASH, type GlobalGraph } from '@crashstop/core';
import type { Player } from '../expansion/roles.js';
import type { ExpandedRules, MessagePattern } from '../expansion/rules.js';
import * as ast from '../generated/ast.js';
import { UNBOUND } from '../problems/bindings.js';
import { errorAt, problemAt, type Problem } from '../problems/problem.js';
import { closestName, listOf, quoteLabel } from '../problems/wording.js';
import { nodesUnder } from '../source/nodes.js';

/** A warning for each role that neither sends nor receives. */
export function idleRoles(players: readonly Player[], points: GlobalGraph): Problem[] {
  const active = new Set<string>();
  for (const point of points) if (point.kind === 'interaction') active.add(point.from).add(point.to);
  return players
    .filter(({ name }) => !active.has(name))
    .map(({ name, declaration, values }) => ({
      ...problemAt(
        'warning',
        'unused-role',
        { node: declaration, property: 'name' },
        `${name} takes no part in ${declaration.$container.name}: it neither sends nor receives. Give it a message, or remove it.`,
      ),
      bindings: values.length > 0 ? { ...UNBOUND, member: name } : undefined,
    }));
}

/** The labels that a protocol's statements have, whether or not they run at these sizes. */
export function labelsIn(protocols: Iterable<ast.ProtocolDeclaration>): Set<string> {
  const nodes = [...protocols].flatMap(nodesUnder);
  return new Set(nodes.flatMap((node) => (ast.isMessage(node) || ast.isSignature(node) ? (node.label ?? '') : [])));
}

/** A rule about a message that cannot happen would hold, and mean nothing. */
export function ruleProblems(
  patterns: ExpandedRules['patterns'],
  protocols: Iterable<ast.ProtocolDeclaration>,
  points: GlobalGraph,
): Problem[] {
  if (patterns.size === 0) return [];
  const routes = new Map<string, Map<string, Set<string>>>();
  for (const point of points) {
    if (point.kind !== 'interaction') continue;
    for (const { label } of point.branches) {
      const receivers = routes.get(label) ?? new Map<string, Set<string>>();
      routes.set(label, receivers.set(point.from, (receivers.get(point.from) ?? new Set<string>()).add(point.to)));
    }
  }
  const labels = new Set([...labelsIn(protocols), ...routes.keys(), CRASH]);
  const canHappen = ({ label, from, to }: MessagePattern): boolean =>
    [...(routes.get(label) ?? [])].some(
      ([sender, receivers]) => (from?.includes(sender) ?? true) && (to?.some((role) => receivers.has(role)) ?? true),
    );
  return [...patterns].flatMap(([event, cases]) => {
    const label = event.label ?? '';
    if (!labels.has(label)) return unknownLabel(event, labels);
    if (cases.some(canHappen)) return [];
    const route = [event.from && `from ${event.from.$cstNode?.text}`, event.to && `to ${event.to.$cstNode?.text}`];
    const message = `This never happens: the protocol has no ${[quoteLabel(label), ...route].filter(Boolean).join(' ')}.`;
    return problemAt('warning', 'rule-never-armed', event, message);
  });
}

function unknownLabel(event: ast.MessageEvent, labels: ReadonlySet<string>): Problem {
  const likely = closestName(event.label ?? '', labels);
  const remedy = likely
    ? `Did you mean ${quoteLabel(likely)}?`
    : `Its labels are ${listOf([...labels].map(quoteLabel))}.`;
  const message = `This protocol has no message ${quoteLabel(event.label ?? '')}. ${remedy}`;
  return errorAt('unknown-name', { node: event, property: 'label' }, message);
}
