import type { Protocol } from '../model/protocol.js';
import {
  CRASH,
  findBranch,
  isWaiting,
  type ActionNode,
  type Branch,
  type ChooseNode,
  type NodeId,
} from '../model/types.js';
import { Messages, sameChannel, type Channel, type Message } from './queues.js';
import { Subtyping } from './subtyping.js';

/** The place of a role that has crashed. */
export const STOP = -1;

/**
 * Each role's node, or {@link STOP}, in the order of the protocol's roles. Then the numbers of the unread messages,
 * queue by queue, which {@link StepRules.unread} spells out. Equal states are equal lists.
 */
export type State = readonly number[];

/** A step, in the shape that the JSON report prints. A rendezvous has `message`; queues have `send`, `receive` and `drop`. */
export type Step =
  | {
      readonly kind: 'message' | 'lost' | 'send' | 'receive' | 'drop';
      readonly from: string;
      readonly to: string;
      readonly label: string;
    }
  | { readonly kind: 'choose'; readonly role: string; readonly to: string }
  | { readonly kind: 'detect'; readonly role: string; readonly crashed: string }
  | { readonly kind: 'crash'; readonly role: string };

export interface Transition {
  readonly step: Step;
  readonly target: State;
}

/**
 * Why a state is unsafe. `role` stands at `node`: it is the receiver of a missing crash branch, else the sender. With
 * queues the sender has moved on, and `node` is the {@link Message.node} of the message that its peer refuses.
 */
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
  private numbered: Messages | undefined;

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
  actionOf(state: State, role: string): ActionNode | ChooseNode | undefined {
    const place = this.placeOf(state, role);
    if (place === undefined || place === STOP) return undefined;
    const node = this.protocol.nodes[place];
    return node.kind === 'end' ? undefined : node;
  }

  /** The messages in one queue, or else in all of them, queue by queue; the oldest first. Each counts as waiting. */
  unread(state: State, channel?: Channel): Message[] {
    const messages = state.slice(this.initial.length).map((number) => this.messages.all[number]);
    return channel ? messages.filter((message) => sameChannel(message, channel)) : messages;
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
    const { roles, maxCrashes, queues } = this.protocol;
    if (maxCrashes !== null && state.filter((place) => place === STOP).length >= maxCrashes) return [];
    const unread = this.unread(state);
    const isBuffering = (role: string): boolean =>
      queues?.volatile === true && this.placeOf(state, role) !== STOP && unread.some(({ from }) => from === role);
    return roles
      .filter(({ name, reliable }) => !reliable && (this.actionOf(state, name) ?? isBuffering(name)))
      .map(({ name }) => ({
        step: { kind: 'crash', role: name },
        target: this.moved(state, name, STOP).filter((_, index) => unread[index - roles.length]?.to !== name),
      }));
  }

  /** In `volatile` queues, the last message of a sender that has crashed may vanish. */
  drops(state: State): Transition[] {
    const unread = this.protocol.queues?.volatile ? this.unread(state) : [];
    return unread.flatMap((message, index): Transition[] => {
      const { from, to, label } = message;
      const isLast = index + 1 === unread.length || !sameChannel(message, unread[index + 1]);
      if (!isLast || this.placeOf(state, from) !== STOP) return [];
      return [{ step: { kind: 'drop', from, to, label }, target: this.withoutUnread(state, index) }];
    });
  }

  transitions(state: State): Transition[] {
    return [...this.moves(state), ...this.crashes(state), ...this.drops(state)];
  }

  faults(state: State): Fault[] {
    return this.protocol.roles.flatMap(({ name: role }, index): Fault[] => {
      const action = this.actionOf(state, role);
      if (!action || action.kind === 'choose') return [];
      const { peer } = action;
      const node = state[index];
      if (action.kind === 'send') {
        if (this.protocol.queues) return [];
        return action.branches.flatMap((branch) => this.refusal(state, { ...branch, from: role, to: peer, node }));
      }
      const head = this.unread(state, { from: peer, to: role }).at(0);
      if (head) return this.refusal(state, head);
      const isUnhandled = this.placeOf(state, peer) === STOP && !findBranch(action, CRASH);
      return isUnhandled ? [{ kind: 'missing-crash-branch', role, node, peer }] : [];
    });
  }

  /** The state after `step`; nothing if the step is not possible. */
  after(state: State, step: Step): State | undefined {
    const among = (candidates: Transition[]): State | undefined =>
      candidates.find((candidate) => sameStep(candidate.step, step))?.target;
    if (step.kind === 'crash') return among(this.crashes(state));
    return among(step.kind === 'drop' ? this.drops(state) : this.movesLedBy(state, moversOf(step)[0]));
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

  /** The moves of which `role` is the first mover: all its own, but for receiving at a rendezvous. */
  movesLedBy(state: State, role: string): Transition[] {
    const action = this.actionOf(state, role);
    if (!action) return [];
    if (action.kind === 'choose') {
      return action.branches.map(({ label: to, next }) => ({
        step: { kind: 'choose', role, to },
        target: this.moved(state, role, next),
      }));
    }
    if (action.kind === 'receive') return this.receiving(state, role, action);
    return action.branches.flatMap((branch) => this.sending(state, { from: role, to: action.peer }, branch));
  }

  private sending(state: State, channel: Channel, branch: Branch): Transition[] {
    const { queues } = this.protocol;
    const about = { ...channel, label: branch.label };
    const sent = this.moved(state, channel.from, branch.next);
    if (this.placeOf(state, channel.to) === STOP) return [{ step: { kind: 'lost', ...about }, target: sent }];
    if (!queues) {
      const match = this.accepting(state, { ...channel, ...branch });
      return match ? [{ step: { kind: 'message', ...about }, target: this.moved(sent, channel.to, match.next) }] : [];
    }
    if (this.unread(state, channel).length === queues.capacity) return [];
    const number = this.messages.numberOf(channel, branch);
    const isAhead = (other: number): boolean => other < number || sameChannel(this.messages.all[other], channel);
    const position = this.initial.length + state.slice(this.initial.length).filter(isAhead).length;
    const target = [...sent.slice(0, position), number, ...sent.slice(position)];
    return [{ step: { kind: 'send', ...about }, target }];
  }

  private receiving(state: State, role: string, action: ActionNode): Transition[] {
    const channel = { from: action.peer, to: role };
    const unread = this.unread(state);
    const head = unread.findIndex((message) => sameChannel(message, channel));
    if (head >= 0) {
      const match = this.accepting(state, unread[head]);
      if (!match) return [];
      const target = this.withoutUnread(this.moved(state, role, match.next), head);
      return [{ step: { kind: 'receive', ...channel, label: match.label }, target }];
    }
    const branch = this.placeOf(state, action.peer) === STOP ? findBranch(action, CRASH) : undefined;
    if (!branch) return [];
    return [{ step: { kind: 'detect', role, crashed: action.peer }, target: this.moved(state, role, branch.next) }];
  }

  /** The branch with which a message's receiver would take it now. */
  private accepting(state: State, message: Omit<Message, 'node'>): Branch | undefined {
    const receive = this.receiveOn(state, message);
    const match = receive && findBranch(receive, message.label);
    return match && this.subtyping.payloadsFit(message.payloads, match.payloads) ? match : undefined;
  }

  /** The fault, if a message's receiver waits for its sender and does not accept it. */
  private refusal(state: State, message: Message): Fault[] {
    const receive = this.receiveOn(state, message);
    if (!receive || this.accepting(state, message)) return [];
    const { from: role, to: peer, label, node } = message;
    const kind = findBranch(receive, label) ? 'payload-mismatch' : 'unexpected-label';
    return [{ kind, role, node, peer, peerNode: this.placeOf(state, peer) as NodeId, label }];
  }

  private receiveOn(state: State, { from, to }: Channel): ActionNode | undefined {
    const action = this.actionOf(state, to);
    return action?.kind === 'receive' && action.peer === from ? action : undefined;
  }

  private moved(state: State, role: string, place: NodeId): State {
    const moving = this.roleIndices.get(role);
    return state.map((current, index) => (index === moving ? place : current));
  }

  private withoutUnread(state: State, position: number): State {
    return state.filter((_, index) => index !== this.initial.length + position);
  }

  private get messages(): Messages {
    return (this.numbered ??= new Messages(this.protocol));
  }
}

/** Crashes and drops befall a run; no property counts on them. */
export function isMove({ kind }: Step): boolean {
  return kind !== 'crash' && kind !== 'drop';
}

/** The roles whose place a step changes, the sender first. A `drop` has none. */
export function moversOf(step: Step): string[] {
  if ('role' in step) return [step.role];
  if (step.kind === 'drop') return [];
  if (step.kind === 'receive') return [step.to];
  return step.kind === 'message' ? [step.from, step.to] : [step.from];
}

export function sameStep(a: Step, b: Step): boolean {
  switch (a.kind) {
    case 'crash':
      return b.kind === 'crash' && a.role === b.role;
    case 'choose':
      return b.kind === 'choose' && a.role === b.role && a.to === b.to;
    case 'detect':
      return b.kind === 'detect' && a.role === b.role && a.crashed === b.crashed;
    default:
      return b.kind === a.kind && a.from === b.from && a.to === b.to && a.label === b.label;
  }
}

/**
 * What became of each `send` of a run, by its index: the index of its `receive`, of its `drop`, or of its receiver's
 * `crash`; `null` if it is still unread.
 */
export function fatesOfSends(steps: readonly Step[]): Map<number, number | null> {
  const fates = new Map<number, number | null>();
  const inboxes = new Map<string, Map<string, number[]>>();
  steps.forEach((step, index) => {
    if (step.kind === 'crash') {
      for (const queue of inboxes.get(step.role)?.values() ?? []) for (const send of queue) fates.set(send, index);
      inboxes.delete(step.role);
    } else if (step.kind === 'send' || step.kind === 'receive' || step.kind === 'drop') {
      const inbox = inboxes.get(step.to) ?? new Map<string, number[]>();
      const queue = inbox.get(step.from) ?? [];
      inboxes.set(step.to, inbox.set(step.from, queue));
      if (step.kind === 'send') queue.push(index);
      const send = step.kind === 'send' ? index : step.kind === 'drop' ? queue.pop() : queue.shift();
      if (send !== undefined) fates.set(send, send === index ? null : index);
    }
  });
  return fates;
}

/** A step in words, as plain text. */
export function describeStep(step: Step): string {
  if (step.kind === 'crash') return `${step.role} crashes`;
  if (step.kind === 'detect') return `${step.role} detects that ${step.crashed} crashed`;
  if (step.kind === 'choose') return `${step.role} chooses to send to ${step.to}`;
  const { kind, from, to } = step;
  const label = step.label || '()';
  if (kind === 'send') return `${from} sends ${label} to ${to}`;
  if (kind === 'receive') return `${to} receives ${label} from ${from}`;
  if (kind === 'drop') return `${label} was still in ${from}'s buffer when it crashed, and never reaches ${to}`;
  return `${from} → ${to}: ${label}${kind === 'lost' ? ' (lost)' : ''}`;
}
