import type { Protocol } from '../model/protocol.js';
import type { ActionNode, NodeId } from '../model/types.js';
import { Messages, type Channel } from '../semantics/queues.js';
import { describeStep, STOP } from '../semantics/steps.js';
import { Subtyping } from '../semantics/subtyping.js';
import { BYTES, comment, fault, typeUpTo, type Command, type Medium, type Places } from './promela-parts.js';
import { QueueTable, type Queue } from './queue-table.js';

/** Free slots hold 0, so that equal queues are equal states. */
const OPERATIONS = [
  'hidden int slotIndex;',
  'inline append(q, message) { q.slot[q.length] = message; q.length++ }',
  'inline dropLast(q) { q.length--; q.slot[q.length] = 0 }',
  'inline takeFirst(q) { for (slotIndex : 1 .. q.length - 1) { q.slot[slotIndex - 1] = q.slot[slotIndex] }; dropLast(q) }',
  'inline discard(q) { do :: q.length > 0 -> dropLast(q) :: else -> break od; skip }',
];

/** Queues are arrays: SPIN has at most 255 channels, and cannot take the last message out of one. */
export class BoundedQueues implements Medium {
  readonly declarations: string[];
  readonly bytes: number;
  readonly moves: Command[] = [];
  readonly faults: Command[] = [];
  readonly drops: Command[];
  private readonly messages: Messages;
  private readonly table: QueueTable;
  private readonly subtyping: Subtyping;
  private readonly unreliable: ReadonlySet<string>;

  constructor(
    private readonly protocol: Protocol,
    private readonly places: Places,
    private readonly capacity: number,
  ) {
    this.messages = new Messages(protocol);
    this.table = new QueueTable(this.messages);
    this.subtyping = new Subtyping(protocol.nodes);
    this.unreliable = new Set(protocol.roles.filter((role) => !role.reliable).map((role) => role.name));
    const { queues } = this.table;
    const [length, slot] = [typeUpTo(capacity), typeUpTo(queues.reduce((most, q) => Math.max(most, q.holds.size), 0))];
    this.bytes = queues.length * (capacity + 1) * Math.max(BYTES[length], BYTES[slot]);
    this.declarations = [
      comment('The queues, oldest message first, and what the numbers in each stand for.'),
      `typedef Queue { ${length} length; ${slot} slot[${capacity}] }`,
      ...queues.map(({ name, from, to, holds }) => {
        const legend = [...holds].map(([{ label }, number]) => `${number} ${label || '()'}`).join(', ');
        return `Queue ${name}; ${comment(`${from} → ${to}: ${legend}`)}`;
      }),
      ...OPERATIONS,
    ];
    for (const { name } of protocol.roles) {
      for (const [id, node] of places.of(name)) {
        if (node.kind === 'send') this.addSends(name, id, node);
        if (node.kind === 'receive') this.addReceives(name, id, node);
      }
    }
    const volatile = protocol.queues?.volatile ? queues.filter(({ from }) => this.unreliable.has(from)) : [];
    this.drops = volatile.map(({ name, from, to }) => ({
      guards: [places.isAt(from, STOP), `${name}.length > 0`],
      effects: [`dropLast(${name})`],
      note: `the last message to ${to} dies with ${from}`,
    }));
  }

  emptiness(channel?: Channel): string[] {
    return (channel ? [this.table.find(channel) ?? []].flat() : this.table.queues).map((q) => `${q.name}.length == 0`);
  }

  buffering(role: string): string[] {
    return this.protocol.queues?.volatile ? this.table.from(role).map(({ name }) => `${name}.length > 0`) : [];
  }

  crashEffects(role: string): string[] {
    return this.table.to(role).map(({ name }) => `discard(${name})`);
  }

  private addSends(from: string, id: NodeId, { peer: to, branches }: ActionNode): void {
    const { places, messages } = this;
    const { name, holds } = this.table.find({ from, to }) as Queue;
    const isOpen = this.unreliable.has(to) ? [places.isAlive(to)] : [];
    for (const branch of branches) {
      const number = holds.get(messages.all[messages.numberOf({ from, to }, branch)]);
      this.moves.push({
        guards: [places.isAt(from, id), ...isOpen, `${name}.length < ${this.capacity}`],
        effects: [`append(${name}, ${number})`, places.goTo(from, branch.next)],
        note: describeStep({ kind: 'send', from, to, label: branch.label }),
      });
    }
  }

  private addReceives(to: string, id: NodeId, { peer: from, branches }: ActionNode): void {
    const queue = this.table.find({ from, to });
    if (!queue) return;
    const [isHere, head] = [this.places.isAt(to, id), `${queue.name}.slot[0]`];
    const accepted = branches.flatMap(({ label, payloads, next }) =>
      (queue.byLabel.get(label) ?? [])
        .filter((message) => this.subtyping.payloadsFit(message.payloads, payloads))
        .map((message) => ({ label, next, number: queue.holds.get(message) })),
    );
    for (const { label, next, number } of accepted) {
      this.moves.push({
        guards: [isHere, `${head} == ${number}`],
        effects: [`takeFirst(${queue.name})`, this.places.goTo(to, next)],
        note: describeStep({ kind: 'receive', from, to, label }),
      });
    }
    if (accepted.length === queue.holds.size) return;
    const isOther = [0, ...accepted.map(({ number }) => number)].map((number) => `${head} != ${number}`);
    this.faults.push(fault([isHere, ...isOther], `${to} does not accept the next message from ${from}`));
  }
}
