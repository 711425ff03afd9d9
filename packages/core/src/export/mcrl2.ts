import type { Protocol, Role } from '../model/protocol.js';
import {
  CRASH,
  isWaiting,
  reachableNodes,
  type ActionNode,
  type Branch,
  type NodeId,
  type Payload,
} from '../model/types.js';
import { Subtyping } from '../semantics/subtyping.js';
import { actionsFrom } from './contents.js';
import { asciiName, FreshNames, oneLine } from './fresh-names.js';
import { MCRL2_FORMULAS, type Mcrl2Formula } from './mcrl2-formulas.js';

export interface Mcrl2Export {
  /** The contents of an `.mcrl2` file. */
  readonly model: string;
  /** The five standard properties. */
  readonly formulas: readonly Mcrl2Formula[];
  /** The model, with the formulas in comments at its end. */
  readonly text: string;
}

/** The protocol as one mCRL2 process per role. The state space is the protocol's own, with self-loops added. */
export function toMcrl2(protocol: Protocol, { name }: { readonly name: string }): Mcrl2Export {
  const model = new ModelWriter(protocol).write(oneLine(name));
  const commented = MCRL2_FORMULAS.map(
    ({ property, text }) => `\n%%% ${property}.mcf\n${text.replace(/^(?=.)/gm, '% ')}`,
  );
  return { model, formulas: MCRL2_FORMULAS, text: model + commented.join('') };
}

const ACTIONS = `act
  % The steps. detect(p, q) is p noticing that q has crashed.
  message, lost: Role # Role # Label # Payload;
  detect: Role # Role;
  crash: Role;
  % Their halves, which happen only in pairs.
  send, receive, sendInVain, drop: Role # Role # Label # Payload;
  notice, beNoticed: Role # Role;
  fail, permit: Role;
  % Self-loops, which let a formula see where a role stands.
  sending: Role # Role # Label;
  receiving: Role # Role;
  waiting, stopped: Role;`;

const STOPPED = `% A role that has crashed swallows messages and can be detected.
proc Stopped(r: Role) =
    stopped(r) . Stopped(r)
  + (sum p: Role, l: Label, d: Payload . drop(p, r, l, d) . Stopped(r))
  + (sum p: Role . beNoticed(p, r) . Stopped(r));`;

const BUDGET = `% How many more roles may crash.
proc Budget(n: Nat) = sum r: Role . (n > 0) -> permit(r) . Budget(Int2Nat(n - 1));`;

class ModelWriter {
  private readonly subtyping: Subtyping;
  private readonly roles: ReadonlyMap<string, string>;
  private readonly labels: ReadonlyMap<string, string>;
  private readonly unreliable: ReadonlySet<string>;
  /** The constant for each distinct list of payloads, by its description. */
  private readonly payloadConstants = new Map<string, string>();
  private readonly payloadNames = new FreshNames();
  /** The distinct lists of payloads that are sent, by sender, receiver and label. */
  private readonly sent = new Map<string, Map<string, readonly Payload[]>>();

  constructor(private readonly protocol: Protocol) {
    const { nodes, roles } = protocol;
    const actions = actionsFrom(
      nodes,
      roles.map((role) => role.start),
    );
    const names = [...roles.map((role) => role.name), ...actions.map((action) => action.peer)];
    const labels = actions.flatMap((action) => action.branches.map((branch) => branch.label));
    this.subtyping = new Subtyping(nodes);
    this.roles = constants('r', names);
    this.labels = constants(
      'l',
      labels.filter((label) => label !== CRASH),
    );
    this.unreliable = new Set(roles.filter((role) => !role.reliable).map((role) => role.name));
    for (const role of roles) this.recordSends(role);
  }

  write(name: string): string {
    const { roles, maxCrashes } = this.protocol;
    const processes = roles.map((role) => this.processesOf(role));
    const parts = [
      ...roles.map((role) => this.process(role, role.start)),
      `Budget(${Math.min(maxCrashes ?? Infinity, roles.length)})`,
    ];
    const paragraphs = [
      `% ${name}, as an mCRL2 model. To check a property, given its formula in PROPERTY.mcf:\n` +
        '%   mcrl22lps MODEL.mcrl2 | lps2pbes -f PROPERTY.mcf | pbes2bool',
      ['sort', sort('Role', this.roles), sort('Label', this.labels), sort('Payload', this.payloadConstants)].join('\n'),
      ACTIONS,
      ...processes.flat(),
      STOPPED,
      BUDGET,
      `init
  allow({message, lost, detect, crash, sending, receiving, waiting, stopped},
    comm({send | receive -> message, sendInVain | drop -> lost, notice | beNoticed -> detect, fail | permit -> crash},
      ${parts.join(' || ')}));`,
    ];
    return `${paragraphs.join('\n\n')}\n`;
  }

  private recordSends(role: Role): void {
    for (const { kind, peer, branches } of actionsFrom(this.protocol.nodes, [role.start])) {
      if (kind !== 'send') continue;
      for (const { label, payloads } of branches) {
        const key = this.route(role.name, peer, label);
        this.sent.set(key, (this.sent.get(key) ?? new Map()).set(this.payload(payloads), payloads));
      }
    }
  }

  private processesOf(role: Role): string[] {
    return reachableNodes(this.protocol.nodes, [role.start]).flatMap((id) => {
      const node = this.protocol.nodes[id];
      if (node.kind === 'end') return [];
      const self = this.process(role, id);
      const me = this.roles.get(role.name);
      const alternatives = [
        ...node.branches.flatMap((branch) =>
          this.halves(role, node, branch).map((half) => `${half} . ${this.process(role, branch.next)}`),
        ),
        ...(role.reliable ? [] : [`fail(${me}) . Stopped(${me})`]),
        ...this.observations(role, node).map((observation) => `${observation} . ${self}`),
      ];
      return [`proc ${self} =\n    ${alternatives.join('\n  + ')};`];
    });
  }

  /** The role's halves of the moves that take a branch. Subtyping is settled here: a receive lists what fits it. */
  private halves(role: Role, { kind, peer }: ActionNode, { label, payloads }: Branch): string[] {
    if (kind === 'send') {
      const message = `(${this.route(role.name, peer, label)}, ${this.payload(payloads)})`;
      return this.unreliable.has(peer) ? [`send${message}`, `sendInVain${message}`] : [`send${message}`];
    }
    if (label === CRASH) return [`notice(${this.roles.get(role.name)}, ${this.roles.get(peer)})`];
    const route = this.route(peer, role.name, label);
    const fitting = [...(this.sent.get(route) ?? [])].filter(([, given]) =>
      this.subtyping.payloadsFit(given, payloads),
    );
    const accepted = new Set([this.payload(payloads), ...fitting.map(([constant]) => constant)]);
    return [...accepted].map((constant) => `receive(${route}, ${constant})`);
  }

  private observations(role: Role, node: ActionNode): string[] {
    const me = this.roles.get(role.name);
    const action =
      node.kind === 'send'
        ? node.branches.map(({ label }) => `sending(${this.route(role.name, node.peer, label)})`)
        : [`receiving(${me}, ${this.roles.get(node.peer)})`];
    return isWaiting(node) ? [...action, `waiting(${me})`] : action;
  }

  private process(role: Role, id: NodeId): string {
    return this.protocol.nodes[id].kind === 'end' ? 'delta' : `S${id}_${this.roles.get(role.name)}`;
  }

  private route(sender: string, receiver: string, label: string): string {
    return `${this.roles.get(sender)}, ${this.roles.get(receiver)}, ${this.labels.get(label)}`;
  }

  private payload(payloads: readonly Payload[]): string {
    const description = `(${payloads.map(describePayload).join(', ')})`;
    const constant =
      this.payloadConstants.get(description) ?? this.payloadNames.claim(`d_${asciiName(description, 'none')}`);
    this.payloadConstants.set(description, constant);
    return constant;
  }
}

/** Different payloads get different descriptions, whatever an opaque type is called. */
function describePayload(payload: Payload): string {
  if (payload.kind === 'endpoint') return `endpoint ${payload.node}`;
  return payload.kind === 'basic' ? payload.name : JSON.stringify(payload.name);
}

/** The prefix keeps the user's names clear of mCRL2's keywords and of the model's own names. */
function constants(prefix: string, names: readonly string[]): Map<string, string> {
  const spellings = new FreshNames().claimAll(names, (name) => asciiName(name, 'x'));
  return new Map([...spellings].map(([name, spelling]) => [name, `${prefix}_${spelling}`]));
}

/** One constant to a line, each with the name that it stands for. A sort cannot be empty. */
function sort(name: string, members: ReadonlyMap<string, string>): string {
  const lines = [...members].map(([original, constant], index) => {
    const comment = constant.slice(2) === original ? '' : ` % ${oneLine(original)}`.trimEnd();
    return `      ${constant}${index < members.size - 1 ? ' |' : ';'}${comment}`;
  });
  return lines.length === 0 ? `  ${name} = struct no${name};` : [`  ${name} = struct`, ...lines].join('\n');
}
