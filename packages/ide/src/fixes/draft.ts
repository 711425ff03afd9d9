import { entryOf, roleToMpst, writeName, type NodeId, type Payload, type TypeNode } from '@crashstop/core';
import { analyse, ast, fileOf, withText } from '@crashstop/language';
import { sourceOf } from '../text/source-text.js';
import { textAfter } from '../text/text-edit.js';
import { insertion, spanOfNode } from './fix.js';
import { Mirror } from './mirror.js';

/** No name of the user's has a backtick, so this one is told apart in the written text. */
const MARK = /``(\d+)`/g;

/**
 * A first `local` block for a role or a family that has none, which mirrors the other roles. The lines have a tab for
 * each level. Nothing if the protocol has other errors, is too large, or never needs the role.
 */
export function draftLocal(protocol: ast.ProtocolDeclaration, role: string): string[] | undefined {
  const file = fileOf(protocol);
  const served = new Set(protocol.locals.filter(({ name }) => name === undefined).map((local) => local.role.$refText));
  const blocks = protocol.roles
    .filter(({ name }) => !served.has(name))
    .map(({ name }) => `local ${writeName(name)} { }`);
  const completed = withText(file, textAfter(file, [insertion(spanOfNode(protocol).end - 1, blocks.join(' '))]));
  const model = analyse(completed).protocols.find(({ name }) => name === protocol.name);
  // The draft may bring named blocks, which must not clash with the role's own.
  if (!model || protocol.locals.some((local) => local.role.$refText === role)) return undefined;
  const members = model.families.get(role) ?? [role];
  // Payloads go through the writer as marks, so that their names and spellings are kept.
  const spellings = new Map<string, number>();
  const payloadsAt = (node: NodeId, label: string): Payload[] => {
    const message = model.sitesOf(node)[0]?.messages.get(label);
    const text = ast.isMessage(message) ? message.payloads.map(sourceOf).join(', ') : '';
    return text === '' ? [] : [{ kind: 'opaque', name: `\`${entryOf(spellings, text, () => spellings.size)}` }];
  };
  const nodes: TypeNode[] = [{ kind: 'end' }];
  const starts = new Map<string, NodeId>();
  for (const [place, member] of members.entries()) {
    // Where members differ, it is mostly the first or the last that is special.
    if (place > 1 && place < members.length - 1) {
      starts.set(member, starts.get(members[1]) as NodeId);
      continue;
    }
    const mirror = new Mirror(model.protocol, member, new Set(members.toSpliced(place, 1)), payloadsAt);
    if (!mirror.build()) return undefined;
    const start = nodes.length;
    starts.set(member, start);
    for (const node of mirror.nodes)
      nodes.push(
        node.kind === 'end'
          ? node
          : { ...node, branches: node.branches.map((branch) => ({ ...branch, next: start + branch.next })) },
      );
  }
  if ([...starts.values()].every((start) => nodes[start].kind === 'end')) return undefined;
  const roles = model.protocol.roles.map((other) => ({ ...other, start: starts.get(other.name) ?? 0 }));
  const texts = [...spellings.keys()];
  return roleToMpst({ nodes, roles, maxCrashes: null }, role)
    .replace(MARK, (_, index: string) => texts[Number(index)])
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2)));
}
