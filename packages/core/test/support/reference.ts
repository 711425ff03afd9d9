import { PROPERTIES, type Property } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import type { RuleCase } from '../../src/model/rules.js';
import { CRASH, reachableNodes } from '../../src/model/types.js';
import { disarms, hasSeenAll, startWatch, watchStep, type Watch } from '../../src/semantics/monitor.js';
import type { Channel } from '../../src/semantics/queues.js';
import { isMove, moversOf, StepRules, STOP, type Fault, type State, type Step } from '../../src/semantics/steps.js';

/** The crashes and the steps of the best path to a state. */
export type Cost = [crashes: number, steps: number];

export interface Vertex {
  state: State;
  cost: Cost;
  /** Roles by name, and queues that hold a message by {@link queueKey}. `movers` are those whose wait a move ends. */
  waiting: string[];
  moves: { step: Step; movers: string[]; pair: string; target: Vertex }[];
  /** Where crashes and drops lead. */
  mishaps: { step: Step; target: Vertex }[];
}

export interface Reference {
  vertices: Vertex[];
  /** The states that refute each property: stuck, unsafe or hopeless ones, and those on a bad cycle. */
  faulty: Record<Property, Set<Vertex>>;
  holds: Record<Property, boolean>;
  /** The cost of each fault, by {@link faultKey}. */
  faults: Map<string, Cost>;
  /** The branches that no run takes, by {@link branchKey}. */
  unused: Set<string>;
  vertexOf(state: State): Vertex;
}

export const compareCosts = (a: Cost, b: Cost) => a[0] - b[0] || a[1] - b[1];

export const faultKey = (fault: Fault) => JSON.stringify(Object.entries(fault).sort());

export const branchKey = (node: number | undefined, label: string) => `${node}:${label}`;

export const queueKey = ({ from, to }: Channel) => JSON.stringify([from, to]);

/** What fairness speaks of: who moves, and at a rendezvous with whom. */
export const pairOf = ({ queues }: Protocol, step: Step) =>
  JSON.stringify(queues || step.kind === 'choose' ? moversOf(step) : { ...step, label: undefined });

export const waitingIn = (rules: StepRules, state: State) => [
  ...rules.waitingRoles(state),
  ...new Set(rules.unread(state).map(queueKey)),
];

export const servedBy = (step: Step) => [...moversOf(step), ...(step.kind === 'receive' ? [queueKey(step)] : [])];

/** The properties straight from their definitions, slowly. Nothing if there are more than `maxStates` states. */
export function referenceCheck(protocol: Protocol): Reference;
export function referenceCheck(protocol: Protocol, maxStates: number): Reference | undefined;
export function referenceCheck(protocol: Protocol, maxStates = Infinity): Reference | undefined {
  const rules = new StepRules(protocol);
  const byKey = new Map<string, Vertex>();
  function reach(state: State, steps: number): Vertex {
    const crashes = state.filter((place) => place === STOP).length;
    const vertex = byKey.get(state.join()) ?? {
      state,
      cost: [crashes, steps],
      waiting: waitingIn(rules, state),
      moves: [],
      mishaps: [],
    };
    byKey.set(state.join(), vertex);
    return vertex;
  }
  const unused = new Set<string>();
  for (const id of reachableNodes(protocol.nodes, rules.initial)) {
    const node = protocol.nodes[id];
    if (node.kind !== 'end') for (const { label } of node.branches) unused.add(branchKey(id, label));
  }
  reach(rules.initial, 0);
  for (const vertex of byKey.values()) {
    if (byKey.size > maxStates) return undefined;
    for (const { step, target: state } of rules.transitions(vertex.state)) {
      const target = reach(state, vertex.cost[1] + 1);
      if (!isMove(step)) {
        vertex.mishaps.push({ step, target });
        continue;
      }
      vertex.moves.push({ step, movers: servedBy(step), pair: pairOf(protocol, step), target });
      const label = 'label' in step ? step.label : step.kind === 'choose' ? step.to : CRASH;
      for (const role of moversOf(step)) unused.delete(branchKey(rules.placeOf(vertex.state, role), label));
    }
  }
  const vertices = [...byKey.values()].sort((a, b) => compareCosts(a.cost, b.cost));

  const faults = new Map<string, Cost>();
  const unsafe = vertices.filter((vertex) => {
    const keys = rules.faults(vertex.state).map(faultKey);
    for (const key of keys) if (!faults.has(key)) faults.set(key, vertex.cost);
    return keys.length > 0;
  });
  const halted = vertices.filter((vertex) => vertex.moves.length === 0);
  const deadlocked = halted.filter((vertex) => vertex.waiting.length > 0);
  const roles = [...new Set(vertices.flatMap((vertex) => vertex.waiting))];
  const waitingAt = (role: string) => vertices.filter((vertex) => vertex.waiting.includes(role));
  const starving = roles.flatMap((role) => cycles(waitingAt(role), role));
  const blocked = roles.flatMap((role) => cycles(waitingAt(role).filter((vertex) => !canMove(vertex, role))));
  const faulty = {
    safe: new Set(unsafe),
    'deadlock-free': new Set(deadlocked),
    live: new Set([...deadlocked, ...starving.filter((cycle) => cycle.fair).flatMap((cycle) => cycle.members)]),
    terminating: new Set([...deadlocked, ...cycles(vertices).flatMap((cycle) => cycle.members)]),
    'never-terminating': new Set(halted),
    'weakly-live': new Set(roles.flatMap((role) => hopeless(vertices, role))),
    'strongly-live': new Set([...deadlocked, ...blocked.flatMap((cycle) => cycle.members)]),
  };
  const holds = Object.fromEntries(
    PROPERTIES.map((property) => [property, faulty[property].size === 0]),
  ) as Reference['holds'];
  return { vertices, faulty, holds, faults, unused, vertexOf: (state) => byKey.get(state.join()) as Vertex };
}

export interface RuleReference {
  holds: boolean;
  wasArmed: boolean;
  /** Of the best run that breaks the case, or bears out a `possibly`. */
  cost: Cost | undefined;
}

/** One case of a rule, on the product of the protocol's states with the monitor's. */
export function referenceRule({ vertices: [start] }: Reference, rule: RuleCase): RuleReference {
  const owed = 'the rule';
  const product = new Map<string, Vertex & { of: Vertex; watch: Watch }>();
  function reach(of: Vertex, watch: Watch, steps: number): Vertex {
    const key = JSON.stringify([of.state, watch]);
    const vertex = product.get(key) ?? { ...of, cost: [of.cost[0], steps], moves: [], of, watch };
    product.set(key, vertex);
    return vertex;
  }
  reach(start, startWatch(rule), 0);
  for (const { of, watch, cost, moves } of product.values()) {
    const after = (step: Step, target: Vertex) => reach(target, watchStep(rule, watch, step), cost[1] + 1);
    for (const { step, pair, target } of of.moves)
      moves.push({ step, pair, movers: disarms(rule, step) ? [owed] : [], target: after(step, target) });
    for (const { step, target } of of.mishaps) after(step, target);
  }
  const armed = [...product.values()].filter(({ watch }) => watch.armed);
  const found =
    rule.mode === 'eventually'
      ? [
          ...armed.filter(({ moves }) => moves.length === 0),
          ...cycles(armed, owed).flatMap(({ fair, members }) => (fair ? members : [])),
        ]
      : armed.filter(({ watch }) => hasSeenAll(watch));
  const cost = found
    .map((vertex) => vertex.cost)
    .sort(compareCosts)
    .at(0);
  return { holds: (cost !== undefined) === (rule.mode === 'possibly'), wasArmed: armed.length > 0, cost };
}

const canMove = (vertex: Vertex, role: string) => vertex.moves.some((move) => move.movers.includes(role));

/** The states where `role` waits and no run of moves moves it. */
export function hopeless(vertices: Vertex[], role: string): Vertex[] {
  const movable = vertices.filter((vertex) => canMove(vertex, role));
  const sources = reversed(vertices, (vertex) => vertex.moves.map((move) => move.target));
  const hopeful = closure(movable, sources);
  return vertices.filter((vertex) => vertex.waiting.includes(role) && !hopeful.has(vertex));
}

/** The classes of states that lie on common cycles without a move of `without`: what reaches a state and is reached by it. */
function cycles(vertices: Vertex[], without?: string): { members: Vertex[]; fair: boolean }[] {
  const kept = (vertex: Vertex) =>
    vertex.moves.filter((move) => without === undefined || !move.movers.includes(without));
  const targets = (vertex: Vertex) => kept(vertex).map((move) => move.target);
  const sources = reversed(vertices, targets);
  const left = new Set(vertices);
  const found = [];
  for (const vertex of vertices.toReversed()) {
    if (!left.has(vertex)) continue;
    const ahead = closure([vertex], (from) => targets(from).filter((target) => left.has(target)));
    const inside = closure([vertex], (to) => sources(to).filter((source) => ahead.has(source)));
    const members = [...inside];
    for (const member of members) left.delete(member);
    const taken = new Set(
      members
        .flatMap(kept)
        .filter((move) => inside.has(move.target))
        .map((move) => move.pair),
    );
    const fair = members.every((member) => member.moves.every((move) => taken.has(move.pair)));
    if (taken.size > 0) found.push({ members, fair });
  }
  return found;
}

function closure(starts: Vertex[], neighbours: (vertex: Vertex) => Vertex[]): Set<Vertex> {
  const found = new Set(starts);
  for (const vertex of found) for (const neighbour of neighbours(vertex)) found.add(neighbour);
  return found;
}

function reversed(vertices: Vertex[], targets: (vertex: Vertex) => Vertex[]): (vertex: Vertex) => Vertex[] {
  const sources = new Map(vertices.map((vertex) => [vertex, [] as Vertex[]]));
  for (const vertex of vertices) for (const target of targets(vertex)) sources.get(target)?.push(vertex);
  return (vertex) => sources.get(vertex) ?? [];
}
