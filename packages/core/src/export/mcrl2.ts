import type { Protocol, Role } from '../model/protocol.js';
import { CRASH, isWaiting, reachableNodes, type Branch, type NodeId, type TypeNode } from '../model/types.js';
import { Messages } from '../semantics/queues.js';
import { Subtyping } from '../semantics/subtyping.js';
import { oneLine } from './fresh-names.js';
import { propertyFormulas, type Mcrl2Formula } from './mcrl2-formulas.js';
import { queueMedium, rendezvousMedium, type Mcrl2Medium } from './mcrl2-media.js';
import { Mcrl2Names } from './mcrl2-names.js';
import { ruleFormulas } from './mcrl2-rules.js';
import { refuseUnbounded, type Refusal } from './outcome.js';
import { QueueTable } from './queue-table.js';

export interface Mcrl2Export {
  /** The contents of an `.mcrl2` file. */
  readonly model: string;
  /** The five standard properties, and then the rules. */
  readonly formulas: readonly Mcrl2Formula[];
  /** The model, with the formulas in comments at its end. */
  readonly text: string;
}

/** The protocol as one mCRL2 process per role. The state space is the protocol's own, with self-loops added. */
export function toMcrl2(protocol: Protocol, { name }: { readonly name: string }): Mcrl2Export | Refusal {
  const capacity = protocol.queues?.capacity;
  if (capacity === 'unbounded') return refuseUnbounded(name, 'mCRL2');
  const names = new Mcrl2Names(protocol);
  const medium = capacity ? queueMedium(protocol, names, capacity) : rendezvousMedium(protocol);
  const model = new ModelWriter(protocol, names, medium).write(oneLine(name));
  const formulas = [...propertyFormulas(protocol), ...ruleFormulas(protocol, names)];
  const commented = formulas.map((formula) => `\n%%% ${formula.name}.mcf\n${formula.text.replace(/^(?=.)/gm, '% ')}`);
  return { model, formulas, text: model + commented.join('') };
}

const ACTIONS = `act
  % Steps. detect(p, q) is p noticing that q has crashed, and choose(p, q) is p picking q as its next receiver.
  lost: Role # Role # Label # Payload;
  detect, choose: Role # Role;
  crash: Role;
  % Halves of steps, which happen only in pairs.
  offer, accept, sendInVain, swallow: Role # Role # Label # Payload;
  notice, beNoticed: Role # Role;
  fail, permit: Role;
  % Self-loops, which let a formula see where a role stands.
  sending: Role # Role # Label;
  receiving: Role # Role;
  waiting, stopped: Role;`;
const VISIBLE = ['lost', 'detect', 'choose', 'crash', 'sending', 'receiving', 'waiting', 'stopped'];
const PAIRINGS = ['sendInVain | swallow -> lost', 'notice | beNoticed -> detect', 'fail | permit -> crash'];

class ModelWriter {
  private readonly subtyping: Subtyping;
  private readonly sent: QueueTable;
  private readonly unreliable: ReadonlySet<string>;

  constructor(
    private readonly protocol: Protocol,
    private readonly names: Mcrl2Names,
    private readonly medium: Mcrl2Medium,
  ) {
    this.subtyping = new Subtyping(protocol.nodes);
    this.sent = new QueueTable(new Messages(protocol));
    this.unreliable = new Set(protocol.roles.filter((role) => !role.reliable).map((role) => role.name));
  }

  write(name: string): string {
    const { medium } = this;
    const { roles } = this.protocol;
    const processes = roles.flatMap((role) => this.processesOf(role));
    const paragraphs = [
      `% ${name}, as an mCRL2 model. To check a property, given its formula in PROPERTY.mcf:\n` +
        '%   mcrl22lps MODEL.mcrl2 | lps2pbes -f PROPERTY.mcf | pbes2bool',
      this.names.sorts(),
      ACTIONS,
      ...processes,
      ...medium.paragraphs,
      `init
  allow({${[...medium.visible, ...VISIBLE].join(', ')}},
    comm({${[...medium.pairings, ...PAIRINGS].join(', ')}},
      ${[...roles.map((role) => this.process(role, role.start)), medium.initial].join(' || ')}));`,
    ];
    return `${paragraphs.join('\n\n')}\n`;
  }

  private processesOf(role: Role): string[] {
    const me = this.names.role(role.name);
    const stopped = this.medium.stopped(me);
    return reachableNodes(this.protocol.nodes, [role.start]).flatMap((id) => {
      const node = this.protocol.nodes[id];
      const self = this.process(role, id);
      if (node.kind === 'end') return self === 'delta' ? [] : [`proc ${self} = failLate(${me}) . ${stopped};`];
      const alternatives = [
        ...node.branches.flatMap((branch) =>
          this.halves(role.name, node, branch).map((half) => `${half} . ${this.process(role, branch.next)}`),
        ),
        ...(role.reliable ? [] : [`fail(${me}) . ${stopped}`]),
        ...this.observations(role.name, node).map((observation) => `${observation} . ${self}`),
      ];
      return [`proc ${self} =\n    ${alternatives.join('\n  + ')};`];
    });
  }

  /** The role's halves of the moves that take a branch. Subtyping is settled here: a receive lists what fits it. */
  private halves(role: string, node: Exclude<TypeNode, { kind: 'end' }>, { label, payloads }: Branch): string[] {
    const { names } = this;
    if (node.kind === 'choose') return [`choose(${names.pair({ from: role, to: label })})`];
    if (node.kind === 'send') {
      const message = `(${names.route({ from: role, to: node.peer }, label)}, ${names.payload(payloads)})`;
      return this.unreliable.has(node.peer) ? [`offer${message}`, `sendInVain${message}`] : [`offer${message}`];
    }
    if (label === CRASH) return [`notice(${names.role(role)}, ${names.role(node.peer)})`];
    const channel = { from: node.peer, to: role };
    const fitting = (this.sent.find(channel)?.byLabel.get(label) ?? [])
      .map((message) => message.payloads)
      .filter((given) => this.subtyping.payloadsFit(given, payloads));
    const accepted = new Set([payloads, ...fitting].map((each) => names.payload(each)));
    return [...accepted].map((constant) => `accept(${names.route(channel, label)}, ${constant})`);
  }

  private observations(role: string, node: TypeNode): string[] {
    const { names } = this;
    const me = names.role(role);
    return [
      ...(node.kind === 'send'
        ? node.branches.map(({ label }) => `sending(${names.route({ from: role, to: node.peer }, label)})`)
        : []),
      ...(node.kind === 'receive' ? [`receiving(${me}, ${names.role(node.peer)})`] : []),
      ...(isWaiting(node) ? [`waiting(${me})`] : []),
    ];
  }

  private process(role: Role, id: NodeId): string {
    const mayCrashLate = this.protocol.queues?.volatile && !role.reliable;
    return this.protocol.nodes[id].kind === 'end' && !mayCrashLate ? 'delta' : `S${id}_${this.names.role(role.name)}`;
  }
}
