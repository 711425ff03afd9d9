import type { Protocol } from '../model/protocol.js';
import { CRASH, findBranch, isWaiting, type ActionNode, type NodeId } from '../model/types.js';
import { Subtyping } from './subtyping.js';

/** The place of a role that has crashed. */
export const STOP = -1;

/** Each role's node, or {@link STOP}, in the order of the protocol's roles. */
export type State = readonly NodeId[];

/** A step, in the shape that the JSON report prints. All but `crash` are moves. */
export type Step =
  | { readonly kind: 'message' | 'lost'; readonly from: string; readonly to: string; readonly label: string }
  | { readonly kind: 'detect'; readonly role: string; readonly crashed: string }
  | { readonly kind: 'crash'; readonly role: string };

export interface Transition {
  readonly step: Step;
  readonly target: State;
}

/** Why a state is unsafe. `role` stands at `node`: it is the receiver of a missing crash branch, else the sender. */
export type Fault =
  | { readonly kind: 'missing-crash-branch'; readonly role: string; readonly node: NodeId; readonly peer: string }
  | {
      readonly kind: 'unexpected-label' | 'payload-mismatch';
      readonly role: string;
      readonly node: NodeId;
      readonly peer: string;
      readonly peerNode: NodeId;
      readonly label: string;
    };

/** The step rules, as plainly as they can be written. The checker's engine is held to them by tests. */
export class StepRules {
  readonly initial: State;
  private readonly subtyping: Subtyping;
  private readonly roleIndices: ReadonlyMap<string, number>;

  constructor(readonly protocol: Protocol) {
    this.initial = protocol.roles.map((role) => role.start);
    this.subtyping = new Subtyping(protocol.nodes);
    this.roleIndices = new Map(protocol.roles.map((role, index) => [role.name, index]));
  }

  /** Where a role stands; nothing for a peer that is no role of the protocol. */
  placeOf(state: State, role: string): NodeId | undefined {
    const index = this.roleIndices.get(role);
    return index === undefined ? undefined : state[index];
  }

  /** What a role is about to do; nothing if it has ended, has crashed or does not exist. */
  actionOf(state: State, role: string): ActionNode | undefined {
    const place = this.placeOf(state, role);
    if (place === undefined || place === STOP) return undefined;
    const node = this.protocol.nodes[place];
    return node.kind === 'end' ? undefined : node;
  }

  waitingRoles(state: State): string[] {
    return this.protocol.roles
      .filter((_, index) => state[index] !== STOP && isWaiting(this.protocol.nodes[state[index]]))
      .map((role) => role.name);
  }

  moves(state: State): Transition[] {
    return this.protocol.roles.flatMap(({ name }) => this.movesLedBy(state, name));
  }

  crashes(state: State): Transition[] {
    const { roles, maxCrashes } = this.protocol;
    if (maxCrashes !== null && state.filter((place) => place === STOP).length >= maxCrashes) return [];
    return roles
      .filter((role) => !role.reliable && this.actionOf(state, role.name))
      .map(({ name }) => ({ step: { kind: 'crash', role: name }, target: this.moved(state, name, STOP) }));
  }

  transitions(state: State): Transition[] {
    return [...this.moves(state), ...this.crashes(state)];
  }

  faults(state: State): Fault[] {
    return this.protocol.roles.flatMap(({ name: role }, index): Fault[] => {
      const action = this.actionOf(state, role);
      if (!action) return [];
      const at = { role, node: state[index], peer: action.peer };
      const peerNode = this.placeOf(state, action.peer);
      if (action.kind === 'receive') {
        return peerNode === STOP && !findBranch(action, CRASH) ? [{ kind: 'missing-crash-branch', ...at }] : [];
      }
      const receive = this.receiveFrom(state, action.peer, role);
      if (!receive || peerNode === undefined) return [];
      return action.branches.flatMap(({ label, payloads }): Fault[] => {
        const match = findBranch(receive, label);
        if (match && this.subtyping.payloadsFit(payloads, match.payloads)) return [];
        return [{ kind: match ? 'payload-mismatch' : 'unexpected-label', ...at, peerNode, label }];
      });
    });
  }

  /** The state after `step`; nothing if the step is not possible. */
  after(state: State, step: Step): State | undefined {
    const candidates = step.kind === 'crash' ? this.crashes(state) : this.movesLedBy(state, moversOf(step)[0]);
    return candidates.find((candidate) => sameStep(candidate.step, step))?.target;
  }

  /** The states along a run, from the start: one more than there are steps. Nothing if it is no run. */
  replay(steps: readonly Step[]): State[] | undefined {
    const states = [this.initial];
    for (const step of steps) {
      const next = this.after(states[states.length - 1], step);
      if (!next) return undefined;
      states.push(next);
    }
    return states;
  }

  /** The moves in which `role` sends or detects. */
  private movesLedBy(state: State, role: string): Transition[] {
    const action = this.actionOf(state, role);
    if (!action) return [];
    const { peer } = action;
    const peerStopped = this.placeOf(state, peer) === STOP;
    if (action.kind === 'receive') {
      const branch = peerStopped ? findBranch(action, CRASH) : undefined;
      return branch
        ? [{ step: { kind: 'detect', role, crashed: peer }, target: this.moved(state, role, branch.next) }]
        : [];
    }
    const receive = this.receiveFrom(state, peer, role);
    return action.branches.flatMap(({ label, payloads, next }): Transition[] => {
      const sent = this.moved(state, role, next);
      if (peerStopped) return [{ step: { kind: 'lost', from: role, to: peer, label }, target: sent }];
      const match = receive && findBranch(receive, label);
      if (!match || !this.subtyping.payloadsFit(payloads, match.payloads)) return [];
      return [{ step: { kind: 'message', from: role, to: peer, label }, target: this.moved(sent, peer, match.next) }];
    });
  }

  private receiveFrom(state: State, receiver: string, sender: string): ActionNode | undefined {
    const action = this.actionOf(state, receiver);
    return action?.kind === 'receive' && action.peer === sender ? action : undefined;
  }

  private moved(state: State, role: string, place: NodeId): State {
    const moving = this.roleIndices.get(role);
    return state.map((current, index) => (index === moving ? place : current));
  }
}

/** The roles whose place a step changes, the sender first. */
export function moversOf(step: Step): string[] {
  if (step.kind === 'detect' || step.kind === 'crash') return [step.role];
  return step.kind === 'message' ? [step.from, step.to] : [step.from];
}

function sameStep(a: Step, b: Step): boolean {
  switch (a.kind) {
    case 'crash':
      return b.kind === 'crash' && a.role === b.role;
    case 'detect':
      return b.kind === 'detect' && a.role === b.role && a.crashed === b.crashed;
    default:
      return b.kind === a.kind && a.from === b.from && a.to === b.to && a.label === b.label;
  }
}

/** A step in words, as plain text. */
export function describeStep(step: Step): string {
  switch (step.kind) {
    case 'crash':
      return `${step.role} crashes`;
    case 'detect':
      return `${step.role} detects that ${step.crashed} crashed`;
    default:
      return `${step.from} → ${step.to}: ${step.label || '()'}${step.kind === 'lost' ? ' (lost)' : ''}`;
  }
}
