import {
  describeType,
  localTypeToMpst,
  isEndpointAt,
  memberNamed,
  type SyntaxId,
  writeLabel,
  writeName,
  type NodeId,
  type Payload,
  type ProcessTyping,
} from '@crashstop/core';
import { ast, describeIndices, type Bindings, type Occurrence, type Processes } from '@crashstop/language';
import { AstUtils } from 'langium';
import type { Position, Range } from 'vscode-languageserver-types';
import { payloadName } from '../skeletons/scope.js';

/** Different paths can leave an endpoint at different places. A hover shows this many. */
const MOST_PLACES = 3;

/** Source text to show, perhaps under a line of words. */
export interface Excerpt {
  readonly caption?: string;
  readonly code: string;
}

/** What typing knows of the name at a position: for an endpoint, what remains of its type there. */
export function describeNameAt(
  processes: Processes,
  position: Position,
): { range: Range; excerpts: Excerpt[] } | undefined {
  const occurrence = processes.map.occurrenceAt(processes.file.textDocument.uri, position);
  const typing = occurrence && processes.typingOf(occurrence.process);
  return (
    occurrence &&
    typing && {
      range: processes.map.locate(occurrence.name.id).range,
      excerpts: excerptsFor(processes, typing, occurrence),
    }
  );
}

function excerptsFor(processes: Processes, typing: ProcessTyping, { kind, name, typedAs }: Occurrence): Excerpt[] {
  const nodes = [...(typing.nodes.get(name.id) ?? [])];
  if (kind === 'label')
    return [...new Set(nodes.map((node) => messageAt(processes, node, name.text)))]
      .slice(0, MOST_PLACES)
      .map((code) => ({ code }));
  if (kind === 'peer') return inFirstCopy(processes, name.id, (found, id) => [...(found.nodes.get(id) ?? [])]);
  const types = typing.types.get(typedAs) ?? [];
  if (isEndpointAt(typing, typedAs)) {
    return inFirstCopy(processes, typedAs, (found, id) =>
      (found.types.get(id) ?? []).flatMap((type) => (type.kind === 'endpoint' ? [type.node] : [])),
    );
  }
  const session = typing.protocols.get(name.id);
  if (session) return [{ code: `new ${writeName(name.text)}: ${writeName(session.name)};` }];
  return types.length > 0 ? [{ code: `${writeName(name.text)}: ${typeList(processes, types)}` }] : [];
}

/** The copies of a place differ only by their indices, so one stands for all. */
function inFirstCopy(
  processes: Processes,
  written: SyntaxId,
  nodesAt: (typing: ProcessTyping, id: SyntaxId) => NodeId[],
): Excerpt[] {
  for (const { id, process, bindings } of processes.copiesOf(written)) {
    const nodes = nodesAt(processes.typing.of(process), id);
    if (nodes.length > 0) return remainders(processes, nodes, bindings);
  }
  return [];
}

function remainders(processes: Processes, nodes: readonly NodeId[], bindings: Bindings): Excerpt[] {
  const values = bindings.indices.size > 0 ? `, with ${describeIndices([bindings])}` : '';
  const { types } = processes;
  const codes = new Set<string>();
  for (const node of nodes) {
    if (codes.size > MOST_PLACES) break;
    codes.add(
      localTypeToMpst(types.graph, node, {
        role: processes.typing.owners.of(node)?.role.name ?? roleAround(processes, node),
        endpointName: (other) => types.names.get(other),
      }),
    );
  }
  const excerpts = [...codes].slice(0, MOST_PLACES).map((code, index) => {
    const where = (codes.size === 1 ? 'Here' : index === 0 ? 'On one path to here' : 'On another') + values;
    return {
      caption: code === 'end;' ? `${where}, this endpoint has finished:` : `${where}, this endpoint has yet to do:`,
      code,
    };
  });
  return codes.size > MOST_PLACES ? [...excerpts, { caption: 'And on further paths:', code: '…' }] : excerpts;
}

/** For a block that no role comes to. */
function roleAround({ types }: Processes, node: NodeId): string | undefined {
  return AstUtils.getContainerOfType(types.sites[node].at(0)?.statement, ast.isLocal)?.role.$refText;
}

function messageAt(processes: Processes, node: NodeId, label: string): string {
  const action = processes.types.graph[node];
  if (!('peer' in action)) return '';
  const [source] = processes.sourcesOf({ node, label });
  const payloads = (action.branches.find((branch) => branch.label === label)?.payloads ?? []).map((type, index) => {
    const name = payloadName(source, index);
    return (name === undefined ? '' : `${writeName(name)}: `) + describeType(processes.program, type);
  });
  const list = payloads.length > 0 || label === '' ? `(${payloads.join(', ')})` : '';
  // The members of a family are told the same, so they share a line.
  const peer = writeName(memberNamed(action.peer)?.family ?? action.peer) + (memberNamed(action.peer) ? '[…]' : '');
  return `${writeLabel(label)}${list} ${action.kind === 'send' ? 'to' : 'from'} ${peer};`;
}

export function typeList({ program }: Processes, types: readonly Payload[]): string {
  return [...new Set(types.map((type) => describeType(program, type)))].join(' | ');
}
