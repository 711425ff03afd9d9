import { CRASH, isWatcher, type NodeId, type Payload, type TypeGraph } from '../model/types.js';
import { listOf, quoteLabel } from '../model/wording.js';
import { splitKey, type Program } from './program.js';

const MOST_PEERS = 4;

/** The variable or `s[Role]` that a key stands for. */
export function quoteKey(key: string): string {
  const { variable, role } = splitKey(key);
  return role === undefined ? `\`${variable}\`` : `\`${variable}[${role}]\``;
}

/** Completes "the protocol expects it to …". */
export function describeDuty(graph: TypeGraph, id: NodeId): string {
  const node = graph[id];
  if (node.kind === 'end') return 'do nothing more';
  if (node.kind === 'choose') {
    const sends = node.branches.map(({ next }) => describeDuty(graph, next).slice('send '.length));
    return `send ${listOf(sends, 'or', MOST_PEERS)}`;
  }
  if (isWatcher(node)) return `wait for ${node.peer} to crash`;
  const labels = listOf(
    node.branches.map(({ label }) => quoteLabel(label)),
    'or',
  );
  return node.kind === 'send' ? `send ${labels} to ${node.peer}` : `receive ${labels} from ${node.peer}`;
}

export function describeType(program: Program, type: Payload): string {
  if (type.kind !== 'endpoint') return type.name;
  return program.typeNames.get(type.node) ?? describeEndpoint(program, type.node);
}

function describeEndpoint({ nodes }: Program, node: NodeId): string {
  return nodes[node].kind === 'end' ? 'a finished endpoint' : `an endpoint that is to ${describeDuty(nodes, node)}`;
}

/** A message with its payload types, as a protocol writes it. */
export function describeMessage(program: Program, label: string, payloads: readonly Payload[]): string {
  const types = payloads.map((type) =>
    type.kind === 'endpoint' ? (program.typeNames.get(type.node) ?? 'endpoint') : type.name,
  );
  return label === CRASH ? quoteLabel(CRASH) : `\`${label}(${types.join(', ')})\``;
}
