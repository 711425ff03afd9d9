import type { Protocol } from '../../src/model/protocol.js';
import type { TypeNode } from '../../src/model/types.js';

/** One action of a role: for each label, the number of the action that follows. */
interface Action {
  readonly kind: 'send' | 'receive';
  readonly peer: string;
  readonly branches: readonly (readonly [label: string, next: number])[];
}

interface Participant {
  readonly name: string;
  readonly reliable: boolean;
  readonly actions: readonly Action[];
}

export const END = -1;

const send = (peer: string, branches: Record<string, number>): Action => ({
  kind: 'send',
  peer,
  branches: Object.entries(branches),
});
const receive = (peer: string, branches: Record<string, number>): Action => ({
  ...send(peer, branches),
  kind: 'receive',
});
const reliable = (name: string, actions: Action[]): Participant => ({ name, reliable: true, actions });
const unreliable = (name: string, actions: Action[]): Participant => ({ name, reliable: false, actions });
const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);

/** Sends one label to each peer in turn, as actions number `first` and on. */
function tellEach(peers: string[], label: string, first: number, after: number): Action[] {
  return peers.map((peer, index) => send(peer, { [label]: index + 1 < peers.length ? first + index + 1 : after }));
}

/** A token goes round until a node notices a crash; then `halt` does. */
function ring(size: number): Participant[] {
  const nodes = numbered('Node', size);
  const halt = send(nodes[0], { halt: END });
  return [
    reliable('Head', [
      send(nodes[0], { token: 1 }),
      receive(nodes[size - 1], { token: 0, halt: 2, crash: 3 }),
      halt,
      halt,
    ]),
    ...nodes.map((name, index) => {
      const next = nodes[index + 1] ?? 'Head';
      const wait =
        index === 0
          ? receive('Head', { token: 1, halt: 2 })
          : receive(nodes[index - 1], { token: 1, halt: 2, crash: 2 });
      return unreliable(name, [wait, send(next, { token: 0 }), send(next, { halt: END })]);
    }),
  ];
}

/** Two-phase commit, in which the coordinator may crash too. */
function commit(size: number): Participant[] {
  const voters = numbered('Voter', size);
  // After the `prepare`s: a row of receives while all say yes, the commits, a row after a no, the aborts.
  const [agreed, refused] = [size, 3 * size - 1];
  const coordinator = [
    ...tellEach(voters, 'prepare', 0, agreed),
    ...voters.map((voter, index) =>
      receive(voter, { yes: agreed + index + 1, no: refused + index + 1, crash: refused + index + 1 }),
    ),
    ...tellEach(voters, 'commit', agreed + size, END),
    ...voters.slice(1).map((voter, index) => {
      const next = refused + index + 2;
      return receive(voter, { yes: next, no: next, crash: next });
    }),
    ...tellEach(voters, 'abort', refused + size, END),
  ];
  const voter = [
    receive('Coordinator', { prepare: 1, crash: END }),
    send('Coordinator', { yes: 2, no: 2 }),
    receive('Coordinator', { commit: END, abort: END, crash: END }),
  ];
  return [unreliable('Coordinator', coordinator), ...voters.map((name) => unreliable(name, voter))];
}

/** A mapper feeds workers round after round, and a reducer collects from those that are left. */
function mapreduce(size: number): Participant[] {
  const workers = numbered('Worker', size);
  const worker = [receive('Mapper', { datum: 1, halt: END }), send('Reducer', { result: 0 })];
  return [
    reliable('Mapper', [
      ...tellEach(workers, 'datum', 0, size),
      receive('Reducer', { more: 0, halt: size + 1 }),
      ...tellEach(workers, 'halt', size + 1, END),
    ]),
    reliable('Reducer', [
      ...workers.map((name, index) => receive(name, { result: index + 1, crash: index + 1 })),
      send('Mapper', { more: 0, halt: END }),
    ]),
    ...workers.map((name) => unreliable(name, worker)),
  ];
}

/** A starter sets off pairs that have nothing to do with each other. */
function pairs(size: number): Participant[] {
  const [clients, servers] = [numbered('Client', size), numbered('Server', size)];
  return [
    reliable('Starter', tellEach(clients, 'start', 0, END)),
    ...clients.flatMap((client, index) => [
      unreliable(client, [
        receive('Starter', { start: 1 }),
        send(servers[index], { job: 2, halt: END }),
        receive(servers[index], { done: 1, crash: END }),
      ]),
      unreliable(servers[index], [receive(client, { job: 1, halt: END, crash: END }), send(client, { done: 0 })]),
    ]),
  ];
}

/** A stream through stages, each of which passes on a gap for every item that a crash has cost. */
function pipeline(size: number): Participant[] {
  const names = ['Source', ...numbered('Stage', size), 'Sink'];
  const stage = (name: string, index: number): Participant =>
    unreliable(name, [
      receive(names[index], { item: 1, gap: 2, crash: 2 }),
      send(names[index + 2], { item: 0 }),
      send(names[index + 2], { gap: 0 }),
    ]);
  return [
    reliable('Source', [send(names[1], { item: 0 })]),
    ...names.slice(1, -1).map(stage),
    reliable('Sink', [receive(names[size], { item: 0, gap: 0, crash: END })]),
  ];
}

/** Protocols that grow with a number: all safe, deadlock-free and live. */
export const FAMILIES = { ring, commit, mapreduce, pairs, pipeline };

export type Family = keyof typeof FAMILIES;

/** A member of a family, ready for the checker. */
export function model(family: Family, size: number): Protocol {
  const nodes: TypeNode[] = [{ kind: 'end' }];
  const roles = FAMILIES[family](size).map(({ name, reliable, actions }) => {
    const start = nodes.length;
    for (const { kind, peer, branches } of actions) {
      nodes.push({
        kind,
        peer,
        branches: branches.map(([label, next]) => ({ label, payloads: [], next: next === END ? 0 : start + next })),
      });
    }
    return { name, reliable, start };
  });
  return { nodes, roles, maxCrashes: null };
}
