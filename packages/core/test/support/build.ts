import type { BasicType, Payload, TypeNode } from '../../src/model/types.js';
import type { Assumptions, Protocol } from '../../src/model/protocol.js';

/** A local type as a tree. A string is a jump to the `rec` of that name around it. */
export type Local =
  | string
  | { kind: 'end' }
  | { kind: 'rec'; name: string; body: Local }
  | { kind: 'choose'; peers: Record<string, Branches> }
  | { kind: 'send' | 'receive'; peer: string; branches: Branches };

/** By label: the continuation, or payloads and then the continuation. */
export type Branches = Record<string, Local | [payloads: (BasicType | Payload | { endpoint: Local })[], next: Local]>;

export const end: Local = { kind: 'end' };
export const send = (peer: string, branches: Branches): Local => ({ kind: 'send', peer, branches });
export const receive = (peer: string, branches: Branches): Local => ({ kind: 'receive', peer, branches });
/** `choose({ Q: { m: end }, R: { n: end } })` */
export const choose = (peers: Record<string, Branches>): Local => ({ kind: 'choose', peers });
export const rec = (name: string, body: Local): Local => ({ kind: 'rec', name, body });

/** Local types in one graph, and the node where each starts. Node 0 is `end`. */
export function graphOf(...locals: Local[]): { nodes: TypeNode[]; starts: number[] } {
  const nodes: TypeNode[] = [{ kind: 'end' }];
  function add(local: Local, scope: ReadonlyMap<string, number>): number {
    if (typeof local === 'string') {
      const target = scope.get(local);
      if (target === undefined) throw new Error(`No rec ${local} around this jump.`);
      return target;
    }
    if (local.kind === 'end') return 0;
    if (local.kind === 'rec') return add(local.body, new Map(scope).set(local.name, nodes.length));
    const id = nodes.push({ kind: 'end' }) - 1;
    if (local.kind === 'choose') {
      const branches = Object.entries(local.peers).map(([peer, sent]) => ({
        label: peer,
        payloads: [],
        next: add(send(peer, sent), scope),
      }));
      nodes[id] = { kind: 'choose', branches };
      return id;
    }
    const branches = Object.entries(local.branches).map(([label, branch]) => {
      const [given, next] = Array.isArray(branch) ? branch : [[], branch];
      const payloads = given.map((payload): Payload => {
        if (typeof payload === 'string') return { kind: 'basic', name: payload };
        return 'endpoint' in payload ? { kind: 'endpoint', node: add(payload.endpoint, scope) } : payload;
      });
      return { label, payloads, next: add(next, scope) };
    });
    nodes[id] = { kind: local.kind, peer: local.peer, branches };
    return id;
  }
  return { starts: locals.map((local) => add(local, new Map())), nodes };
}

/** `protocolOf({ P: rec('X', send('Q', { m: 'X' })), Q: receive('P', { m: end, crash: end }) }, { reliable: ['Q'] })` */
export function protocolOf(
  locals: Record<string, Local>,
  {
    reliable = [],
    maxCrashes = null,
    ...rest
  }: Pick<Assumptions, 'reliable' | 'maxCrashes'> & Pick<Protocol, 'queues' | 'rules'> = {},
): Protocol {
  const { nodes, starts } = graphOf(...Object.values(locals));
  const roles = Object.keys(locals).map((name, index) => ({
    name,
    reliable: reliable === 'all' || reliable.includes(name),
    start: starts[index],
  }));
  return { nodes, roles, maxCrashes, ...rest };
}

/** P sends Q `length` messages in a row, and Q has no crash branches. */
export function chainOf(length: number, reliable: 'all' | 'none'): Protocol {
  const nodes: TypeNode[] = [{ kind: 'end' }];
  for (let index = 0; index < length; index++) {
    nodes.push({
      kind: 'send',
      peer: 'Q',
      branches: [{ label: 'm', payloads: [], next: Math.max(0, nodes.length - 2) }],
    });
    nodes.push({
      kind: 'receive',
      peer: 'P',
      branches: [{ label: 'm', payloads: [], next: Math.max(0, nodes.length - 2) }],
    });
  }
  const roles = ['P', 'Q'].map((name, index) => ({
    name,
    reliable: reliable === 'all',
    start: nodes.length - 2 + index,
  }));
  return { nodes, roles, maxCrashes: null };
}
