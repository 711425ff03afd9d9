import {
  describeType,
  localTypeToMpst,
  messagesAt,
  writeLabel,
  writeName,
  type NodeId,
  type Payload,
  type ProcessTyping,
} from '@crashstop/core';
import { ast, locate, protocolAround, rangeContains, type Occurrence, type Processes } from '@crashstop/language';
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
  if (kind === 'peer') return remainders(processes, nodes);
  const types = typing.types.get(typedAs) ?? [];
  const endpoints = types.flatMap((type) => (type.kind === 'endpoint' ? [type.node] : []));
  if (endpoints.length > 0) return remainders(processes, endpoints);
  const session = typing.protocols.get(name.id);
  if (session) return [{ code: `new ${writeName(name.text)}: ${writeName(session.name)};` }];
  return types.length > 0 ? [{ code: `${writeName(name.text)}: ${typeList(processes, types)}` }] : [];
}

function remainders(processes: Processes, nodes: readonly NodeId[]): Excerpt[] {
  const { types } = processes;
  const codes = new Set<string>();
  for (const node of nodes) {
    if (codes.size > MOST_PLACES) break;
    codes.add(
      localTypeToMpst(types.graph, node, {
        role: roleAt(processes, node),
        endpointName: (other) => types.names.get(other),
      }),
    );
  }
  const excerpts = [...codes].slice(0, MOST_PLACES).map((code, index) => {
    const where = codes.size === 1 ? 'Here' : index === 0 ? 'On one path to here' : 'On another';
    return {
      caption: code === 'end;' ? `${where}, this endpoint has finished:` : `${where}, this endpoint has yet to do:`,
      code,
    };
  });
  return codes.size > MOST_PLACES ? [...excerpts, { caption: 'And on further paths:', code: '…' }] : excerpts;
}

/** Whose type a node is. Only its choices between sends mention that. */
function roleAt(processes: Processes, node: NodeId): string | undefined {
  const [first] = messagesAt(processes.types.graph, node);
  const [message] = first ? processes.sourcesOf({ node: first.node, label: first.branch.label }) : [];
  if (!ast.isMessage(message) || protocolAround(message)?.aux) return undefined;
  const local = protocolAround(message)?.locals.find((block) =>
    rangeContains(locate(block).range, locate(message).range.start),
  );
  return (
    local?.role ??
    (processes.types.graph[first.node].kind === 'send'
      ? message.from
      : message.to.length === 1
        ? message.to[0]
        : undefined
    )?.role
  )?.$refText;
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
  return `${writeLabel(label)}${list} ${action.kind === 'send' ? 'to' : 'from'} ${writeName(action.peer)};`;
}

export function typeList({ program }: Processes, types: readonly Payload[]): string {
  return [...new Set(types.map((type) => describeType(program, type)))].join(' | ');
}
