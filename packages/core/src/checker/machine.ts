import type { Protocol } from '../model/protocol.js';
import { CRASH, isWatcher, reachableNodes, type ActionNode, type Branch, type TypeNode } from '../model/types.js';
import { STOP, type Fault, type Step } from '../semantics/steps.js';
import { Subtyping } from '../semantics/subtyping.js';

/** What a role does at a place. In this order, so that one comparison tells whether it can crash, or is waiting. */
export const STOPPED = 0;
export const ENDED = 1;
export const WATCHING = 2;
export const RECEIVING = 3;
export const SENDING = 4;

export const NONE = -1;

/** Each role's place, and after them that of the peer who never answers. */
export type Places = Int32Array;

/** A step as a number: `2 * branch` for a move of one role, `2 * branch + 1` for a message, `~role` for a crash. */
export type StepCode = number;

/** What happens when a send and a receive face each other. */
export interface Meeting {
  /** For each message that can be delivered: its step, the sender's next place, the receiver's next place. */
  readonly deliveries: readonly number[];
  readonly faults: readonly Fault[];
}

/**
 * A protocol as flat tables. A *place* is one role at one node, or stopped; each role's places are consecutive, and the
 * first is the stopped one.
 */
export class Machine {
  readonly roleCount: number;
  /** How many roles may crash in one run. */
  readonly budget: number;
  /** Whether the budget can ever keep a role from crashing. */
  readonly budgeted: boolean;
  readonly initial: Places;

  // By role. `stopPlace` has one more entry, where the last role's places end.
  readonly stopPlace: number[] = [];
  readonly unreliable: boolean[];

  // By place. `firstBranch` has one more entry.
  readonly kind: number[] = [];
  readonly peer: number[] = [];
  readonly firstBranch: number[] = [];
  readonly crashBranch: number[] = [];
  private readonly node: number[] = [];

  // By branch.
  readonly next: number[] = [];
  private readonly branchRole: number[] = [];
  private readonly branchPeer: number[] = [];
  private readonly branchPlace: number[] = [];
  private readonly branches: Branch[] = [];

  private readonly subtyping: Subtyping;
  private readonly meetings = new Map<number, Meeting>();
  private readonly lastMet: number[] = [];
  private readonly lastMeeting: (Meeting | undefined)[] = [];

  constructor(readonly protocol: Protocol) {
    const { roles, maxCrashes } = protocol;
    this.roleCount = roles.length;
    this.unreliable = roles.map((role) => !role.reliable);
    const unreliableCount = this.unreliable.filter(Boolean).length;
    this.budget = Math.min(maxCrashes ?? Infinity, unreliableCount);
    this.budgeted = this.budget < unreliableCount;
    this.subtyping = new Subtyping(protocol.nodes);
    const indices = new Map(roles.map((role, index) => [role.name, index]));
    for (let role = 0; role < roles.length; role++) this.addRole(role, indices);
    this.initial = new Int32Array(roles.length + 1);
    for (let role = 0; role < roles.length; role++) this.initial[role] = this.stopPlace[role] + 1;
    this.initial[roles.length] = this.kind.length;
    this.stopPlace.push(this.kind.length);
    this.addPlace(ENDED, STOP, roles.length);
    this.firstBranch.push(this.next.length);
  }

  /** The role that sends or detects in a move. */
  leader(move: StepCode): number {
    return this.branchRole[move >> 1];
  }

  /** The receiver of a message; for other moves the leader again. */
  follower(move: StepCode): number {
    return move & 1 ? this.branchPeer[move >> 1] : this.branchRole[move >> 1];
  }

  involves(move: StepCode, role: number): boolean {
    return this.leader(move) === role || this.follower(move) === role;
  }

  /** The meeting in which `role` is the sender, if its peer stands ready to receive from it. */
  meetingOf(places: Places, role: number): Meeting | undefined {
    const send = places[role];
    const receive = places[this.peer[send]];
    if (this.kind[send] !== SENDING || this.peer[receive] !== role || this.kind[receive] === SENDING) return undefined;
    if (this.lastMet[send] !== receive) {
      this.lastMeeting[send] = this.meeting(send, receive);
      this.lastMet[send] = receive;
    }
    return this.lastMeeting[send];
  }

  missingCrashBranch(role: number, place: number): Fault {
    return { kind: 'missing-crash-branch', role: this.nameOf(role), node: this.node[place], peer: this.actionAt(place).peer };
  }

  nameOf(role: number): string {
    return this.protocol.roles[role].name;
  }

  describe(step: StepCode): Step {
    if (step < 0) return { kind: 'crash', role: this.nameOf(~step) };
    const role = this.nameOf(this.leader(step));
    const { kind, peer } = this.actionAt(this.branchPlace[step >> 1]);
    if (kind === 'receive') return { kind: 'detect', role, crashed: peer };
    return { kind: step & 1 ? 'message' : 'lost', from: role, to: peer, label: this.branches[step >> 1].label };
  }

  private actionAt(place: number): ActionNode {
    return this.protocol.nodes[this.node[place]] as ActionNode;
  }

  private addRole(role: number, indices: ReadonlyMap<string, number>): void {
    const { nodes, roles } = this.protocol;
    const stop = this.kind.length;
    this.stopPlace.push(stop);
    this.addPlace(STOPPED, STOP, roles.length);
    const ids = reachableNodes(nodes, [roles[role].start]);
    const places = new Map<number, number>();
    ids.forEach((id, index) => places.set(id, stop + 1 + index));
    for (const id of ids) {
      const node = nodes[id];
      const place = this.kind.length;
      const peer = node.kind === 'end' ? roles.length : (indices.get(node.peer) ?? roles.length);
      this.addPlace(kindOf(node), id, peer);
      if (node.kind === 'end') continue;
      for (const branch of node.branches) {
        if (node.kind === 'receive' && branch.label === CRASH) this.crashBranch[place] = this.next.length;
        this.next.push(places.get(branch.next) as number);
        this.branchRole.push(role);
        this.branchPeer.push(peer);
        this.branchPlace.push(place);
        this.branches.push(branch);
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

  private meeting(send: number, receive: number): Meeting {
    const key = send * this.kind.length + receive;
    let meeting = this.meetings.get(key);
    if (!meeting) this.meetings.set(key, (meeting = this.matchLabels(send, receive)));
    return meeting;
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

function kindOf(node: TypeNode): number {
  if (node.kind === 'end') return ENDED;
  if (node.kind === 'send') return SENDING;
  return isWatcher(node) ? WATCHING : RECEIVING;
}
