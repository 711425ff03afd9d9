import type { Protocol } from '../model/protocol.js';
import { CRASH, isWatcher, reachableNodes, type ActionNode, type Branch, type TypeNode } from '../model/types.js';
import { STOP, type Fault, type Step } from '../semantics/steps.js';
import { Subtyping } from '../semantics/subtyping.js';
import type { Counterexample, UnusedBranch } from './result.js';

/** What a role does at a place. In this order, so that one comparison tells whether it can crash, or is waiting. */
export const STOPPED = 0;
export const ENDED = 1;
export const WATCHING = 2;
export const RECEIVING = 3;
export const SENDING = 4;
export const CHOOSING = 5;

export const NONE = -1;

const MEETINGS_KEPT = 100_000;

/**
 * A state, unpacked. Its *cells* are each role's place, that of the peer who never answers, each queue's contents, and
 * last what a rule's monitor remembers.
 */
export type Places = Int32Array;

/** A step as a number: `2 * branch + 1` if a message passes, else `2 * branch`; `~role` for a crash. */
export type StepCode = number;

export function isCrash(step: StepCode): boolean {
  return step < 0;
}

/** What happens when a send and a receive face each other. */
export interface Meeting {
  /** For each message that can be delivered: its step, the sender's next place, the receiver's next place. */
  readonly deliveries: readonly number[];
  readonly faults: readonly Fault[];
}

export interface MoveVisitor {
  /** The follower is the other cell that the move changes, or else the leader again. */
  move(step: StepCode, leader: number, leaderPlace: number, follower: number, followerPlace: number): void;
  /** The same fault is always the same object, in the same list. */
  faults?(faults: readonly Fault[]): void;
}

/**
 * A protocol as flat tables. A *place* is one role at one node, or stopped; each role's places are consecutive, and the
 * first is the stopped one. Messages pass by rendezvous, unless this is a `QueueMachine`.
 */
export class Machine {
  readonly roleCount: number;
  /** 0, 1, 2 and so on. */
  readonly roles: readonly number[];
  /** How many roles may crash in one run. */
  readonly budget: number;
  /** Whether the budget can ever keep a role from crashing. */
  readonly budgeted: boolean;
  initial: Places;
  /** How many values each cell has, up to the last one that a step can change. */
  readonly cellSizes: number[] = [];
  /** The cells that can be left waiting: the roles, and the queues. */
  readonly waiters: number[];

  // By role. `stopPlace` has one more entry, where the last role's places end.
  readonly stopPlace: number[] = [];
  readonly unreliable: boolean[];
  /** The queues to the role, which its crash empties. */
  readonly inbox: number[][];
  /** Its `volatile` queues to others. */
  readonly buffers: number[][];

  // By place. `firstBranch` has one more entry. Where nothing is left to do, or the peer is yet to be chosen, the peer
  // is the one who never answers.
  readonly kind: number[] = [];
  readonly peer: number[] = [];
  readonly firstBranch: number[] = [];
  readonly crashBranch: number[] = [];
  protected readonly node: number[] = [];

  // By branch.
  readonly next: number[] = [];
  /** Whether the branch has been part of a move shown to a visitor. */
  readonly used: boolean[] = [];
  protected readonly branchRole: number[] = [];
  protected readonly branchFollower: number[] = [];
  protected readonly branchPlace: number[] = [];
  protected readonly branches: Branch[] = [];

  protected readonly subtyping: Subtyping;
  private readonly meetings = new Map<number, Meeting>();
  private readonly missingCrashBranches = new Map<number, readonly Fault[]>();
  private readonly descriptions = new Map<StepCode, Step>();
  private readonly lastMet: number[] = [];
  private readonly lastMeeting: (Meeting | undefined)[] = [];

  constructor(readonly protocol: Protocol) {
    const { roles, maxCrashes } = protocol;
    this.roleCount = roles.length;
    this.roles = roles.map((_, role) => role);
    this.waiters = [...this.roles];
    this.inbox = roles.map(() => []);
    this.buffers = roles.map(() => []);
    this.unreliable = roles.map((role) => !role.reliable);
    const unreliableCount = this.unreliable.filter(Boolean).length;
    this.budget = Math.min(maxCrashes ?? Infinity, unreliableCount);
    this.budgeted = this.budget < unreliableCount;
    this.subtyping = new Subtyping(protocol.nodes);
    const indices = new Map(roles.map((role, index) => [role.name, index]));
    for (let role = 0; role < roles.length; role++) this.addRole(role, indices);
    this.initial = new Int32Array(roles.length + 2);
    for (let role = 0; role < roles.length; role++) this.initial[role] = this.stopPlace[role] + 1;
    this.initial[roles.length] = this.kind.length;
    this.stopPlace.push(this.kind.length);
    this.addPlace(ENDED, STOP, roles.length);
    this.firstBranch.push(this.next.length);
  }

  get watchCell(): number {
    return this.initial.length - 1;
  }

  /** The role that takes a step; at a rendezvous, the sender. */
  leader(step: StepCode): number {
    return isCrash(step) ? ~step : this.branchRole[step >> 1];
  }

  /** The other cell whose wait a step ends: the receiver at a rendezvous, or the queue that is read. Else the leader. */
  follower(step: StepCode): number {
    return !isCrash(step) && step & 1 ? this.branchFollower[step >> 1] : this.leader(step);
  }

  involves(step: StepCode, cell: number): boolean {
    return this.leader(step) === cell || this.follower(step) === cell;
  }

  /** Whether a step is a lost message or a detection. */
  noticesCrash(step: StepCode): boolean {
    return (step & 1) === 0 && this.kind[this.branchPlace[step >> 1]] !== CHOOSING;
  }

  /** A queue waits for as long as it holds a message. */
  kindOf(cell: number, place: number): number {
    if (cell <= this.roleCount) return this.kind[place];
    return place === 0 ? ENDED : SENDING;
  }

  canCrash(role: number, place: number): boolean {
    return this.unreliable[role] && this.kind[place] >= WATCHING;
  }

  /** The one role whose steps bear on what a cell can do next, or the peer who never answers. */
  awaited(places: Places, cell: number): number {
    return this.peer[places[cell]];
  }

  /** The roles that a cell stands for: itself, or a queue's sender and receiver. */
  rolesOf(cell: number): readonly number[] {
    return [cell];
  }

  /** Shows the visitor the moves that a role leads, and the faults that are its own. */
  visitMoves(places: Places, role: number, visitor: MoveVisitor): void {
    const { kind, peer } = this;
    const place = places[role];
    const facing = places[peer[place]];
    if (kind[facing] === STOPPED || kind[place] === CHOOSING) {
      this.visitLoneMoves(role, place, visitor);
    } else if (kind[place] === SENDING && peer[facing] === role && kind[facing] !== SENDING) {
      const { deliveries, faults } = this.meeting(place, facing);
      if (faults.length > 0) visitor.faults?.(faults);
      for (let index = 0; index < deliveries.length; index += 3) {
        visitor.move(deliveries[index], role, deliveries[index + 1], peer[place], deliveries[index + 2]);
      }
    }
  }

  /** Shows the visitor the messages that can vanish, as moves of their queues. */
  visitDrops?(places: Places, visitor: MoveVisitor): void;

  /** Every step that the types have, whether or not a run takes it. Drops are left out. */
  *steps(): Generator<StepCode> {
    for (const role of this.roles) if (this.unreliable[role]) yield ~role;
    for (const [branch, place] of this.branchPlace.entries()) {
      const isAlone = branch === this.crashBranch[place] || this.kind[place] === CHOOSING;
      if (isAlone || this.kind[place] === SENDING) yield 2 * branch;
      if (!isAlone && (this.kind[place] === SENDING || this.protocol.queues)) yield 2 * branch + 1;
    }
  }

  /** Of a send, and a receive of its peer from the sender. */
  meeting(send: number, receive: number): Meeting {
    if (this.lastMet[send] !== receive) {
      const key = send * this.kind.length + receive;
      const meeting = this.meetings.get(key) ?? this.matchLabels(send, receive);
      // Two long loops can meet in millions of ways. One with faults is always kept, so that they keep their identity.
      if (this.meetings.size < MEETINGS_KEPT || meeting.faults.length > 0) this.meetings.set(key, meeting);
      this.lastMeeting[send] = meeting;
      this.lastMet[send] = receive;
    }
    return this.lastMeeting[send] as Meeting;
  }

  /** The branches that were in no move visited so far, by any of the roles that share them. */
  unusedBranches(): UnusedBranch[] {
    const unused = new Map<string, UnusedBranch>();
    const keys = this.branches.map(({ label }, branch) => {
      const node = this.node[this.branchPlace[branch]];
      const key = `${node} ${label}`;
      unused.set(key, { node, label });
      return key;
    });
    for (const [branch, key] of keys.entries()) if (this.used[branch]) unused.delete(key);
    return [...unused.values()];
  }

  nameOf(role: number): string {
    return this.protocol.roles[role].name;
  }

  /** The same step is always the same object, so that many long counterexamples take little room. */
  describe(step: StepCode): Step {
    if (!this.descriptions.has(step)) this.descriptions.set(step, this.spellOut(step));
    return this.descriptions.get(step) as Step;
  }

  /** How a counterexample names the cells that it leaves waiting. */
  blame(cells: readonly number[]): Pick<Counterexample, 'roles' | 'unread'> {
    return { roles: cells.map((role) => this.nameOf(role)) };
  }

  protected spellOut(step: StepCode): Step {
    if (isCrash(step)) return { kind: 'crash', role: this.nameOf(~step) };
    const role = this.nameOf(this.leader(step));
    const { label } = this.branches[step >> 1];
    const place = this.branchPlace[step >> 1];
    if (this.kind[place] === CHOOSING) return { kind: 'choose', role, to: label };
    const { kind, peer } = this.actionAt(place);
    if (kind === 'receive') return { kind: 'detect', role, crashed: peer };
    return { kind: step & 1 ? 'message' : 'lost', from: role, to: peer, label };
  }

  /** For a role that chooses, or whose peer has stopped. */
  protected visitLoneMoves(role: number, place: number, visitor: MoveVisitor): void {
    const takesAny = this.kind[place] >= SENDING;
    const first = takesAny ? this.firstBranch[place] : this.crashBranch[place];
    if (first === NONE) return visitor.faults?.(this.missingCrashBranch(role, place));
    const end = takesAny ? this.firstBranch[place + 1] : first + 1;
    for (let branch = first; branch < end; branch++) {
      this.used[branch] = true;
      visitor.move(2 * branch, role, this.next[branch], role, this.next[branch]);
    }
  }

  protected actionAt(place: number): ActionNode {
    return this.protocol.nodes[this.node[place]] as ActionNode;
  }

  private addRole(role: number, indices: ReadonlyMap<string, number>): void {
    const { nodes, roles } = this.protocol;
    const stop = this.kind.length;
    this.stopPlace.push(stop);
    this.addPlace(STOPPED, STOP, roles.length);
    const ids = reachableNodes(nodes, [roles[role].start]);
    this.cellSizes.push(1 + ids.length);
    const places = new Map<number, number>();
    ids.forEach((id, index) => places.set(id, stop + 1 + index));
    for (const id of ids) {
      const node = nodes[id];
      const place = this.kind.length;
      const peer =
        node.kind === 'end' || node.kind === 'choose' ? roles.length : (indices.get(node.peer) ?? roles.length);
      this.addPlace(kindOfNode(node), id, peer);
      if (node.kind === 'end') continue;
      for (const branch of node.branches) {
        if (node.kind === 'receive' && branch.label === CRASH) this.crashBranch[place] = this.next.length;
        this.next.push(places.get(branch.next) as number);
        this.branchRole.push(role);
        this.branchFollower.push(peer);
        this.branchPlace.push(place);
        this.branches.push(branch);
        this.used.push(false);
      }
    }
  }

  private addPlace(kind: number, node: number, peer: number): void {
    this.kind.push(kind);
    this.node.push(node);
    this.peer.push(peer);
    this.firstBranch.push(this.next.length);
    this.crashBranch.push(NONE);
    this.lastMet.push(NONE);
    this.lastMeeting.push(undefined);
  }

  private missingCrashBranch(role: number, place: number): readonly Fault[] {
    let faults = this.missingCrashBranches.get(place);
    if (!faults) {
      const { peer } = this.actionAt(place);
      faults = [{ kind: 'missing-crash-branch', role: this.nameOf(role), node: this.node[place], peer }];
      this.missingCrashBranches.set(place, faults);
    }
    return faults;
  }

  private matchLabels(send: number, receive: number): Meeting {
    const { branches, firstBranch, next } = this;
    const accepted = new Map<string, number>();
    for (let branch = firstBranch[receive]; branch < firstBranch[receive + 1]; branch++) {
      accepted.set(branches[branch].label, branch);
    }
    const deliveries: number[] = [];
    const faults: Fault[] = [];
    for (let branch = firstBranch[send]; branch < firstBranch[send + 1]; branch++) {
      const { label, payloads } = branches[branch];
      const match = accepted.get(label);
      if (match !== undefined && this.subtyping.payloadsFit(payloads, branches[match].payloads)) {
        deliveries.push(2 * branch + 1, next[branch], next[match]);
        this.used[branch] = this.used[match] = true;
        continue;
      }
      faults.push({
        kind: match === undefined ? 'unexpected-label' : 'payload-mismatch',
        role: this.nameOf(this.branchRole[branch]),
        node: this.node[send],
        peer: this.actionAt(send).peer,
        peerNode: this.node[receive],
        label,
      });
    }
    return { deliveries, faults };
  }
}

function kindOfNode(node: TypeNode): number {
  if (node.kind === 'end') return ENDED;
  if (node.kind === 'send') return SENDING;
  if (node.kind === 'choose') return CHOOSING;
  return isWatcher(node) ? WATCHING : RECEIVING;
}
