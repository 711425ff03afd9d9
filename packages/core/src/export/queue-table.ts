import type { Channel, Message, Messages } from '../semantics/queues.js';

export interface Queue extends Channel {
  /** An identifier in any target. */
  readonly name: string;
  /** What it can hold, numbered from 1. */
  readonly holds: Map<Message, number>;
  readonly byLabel: Map<string, Message[]>;
}

/** The queues that some role sends into. The others stay empty, and need no place in a model. */
export class QueueTable {
  readonly queues: Queue[] = [];
  private readonly bySender = new Map<string, Map<string, Queue>>();

  constructor(messages: Messages) {
    for (const message of messages.all) {
      const { holds, byLabel } = this.find(message) ?? this.add(message);
      holds.set(message, holds.size + 1);
      byLabel.set(message.label, [...(byLabel.get(message.label) ?? []), message]);
    }
  }

  find({ from, to }: Channel): Queue | undefined {
    return this.bySender.get(from)?.get(to);
  }

  from(role: string): Queue[] {
    return [...(this.bySender.get(role)?.values() ?? [])];
  }

  to(role: string): Queue[] {
    return this.queues.filter(({ to }) => to === role);
  }

  private add({ from, to }: Channel): Queue {
    const queue: Queue = { name: `queue${this.queues.length}`, from, to, holds: new Map(), byLabel: new Map() };
    this.queues.push(queue);
    this.bySender.set(from, (this.bySender.get(from) ?? new Map<string, Queue>()).set(to, queue));
    return queue;
  }
}
