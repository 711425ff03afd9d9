import fc from 'fast-check';
import type { Protocol } from '../../src/model/protocol.js';
import { CRASH, type Payload } from '../../src/model/types.js';

/** Pass to `fc.assert` or `fc.sample`, so that every run sees the same protocols. */
export const SEED = 20220912;

export interface Shape {
  /** At least 2; 5 unless given. */
  maxRoles?: number;
  /** Whether some protocols have a crash budget; true unless given. */
  budgets?: boolean;
  /** Whether some roles answer a crash by going round again; false unless given. */
  retries?: boolean;
  /** Whether some roles choose their receiver; false unless given. */
  choices?: boolean;
  /** Whether the protocols have queues, and some need them; false unless given. */
  queues?: boolean;
}

interface Action {
  kind: 'send' | 'receive' | 'choose';
  /** Means nothing in a `choose`. */
  peer: string;
  branches: { label: string; payloads: Payload[]; next: number }[];
}

const LABELS = ['a', 'b', 'c'];
const PAYLOADS: Payload[] = (['int', 'real', 'bool'] as const).map((name) => ({ kind: 'basic', name }));
const END = 0;

/**
 * Protocols made of conversations, which tend to be safe and live, some then damaged; and some wholly random ones.
 * They have independent loops, watchers and crash budgets. Node 0 is the only `end`; some nodes may be unreachable.
 */
export function protocols({ maxRoles = 5, budgets = true, ...extras }: Shape = {}): fc.Arbitrary<Protocol> {
  // Every decision is a die roll, and low rolls give simple protocols, so shrinking the rolls shrinks the protocol.
  return fc
    .noBias(fc.array(fc.nat(839), { minLength: 200, maxLength: 200 }))
    .map((rolls) => new Generator(rolls, extras).protocol(maxRoles, budgets));
}

class Generator {
  private readonly nodes: Action[] = [];
  private readonly starts = new Map<string, number>();
  private readonly reliable = new Set<string>();
  private used = 0;

  constructor(
    private readonly rolls: number[],
    private readonly shape: Shape,
  ) {}

  protocol(maxRoles: number, budgets: boolean): Protocol {
    const names = Array.from({ length: 2 + this.roll(maxRoles - 1) }, (_, index) => `R${index}`);
    const reliability = this.roll(4);
    for (const name of names) if (this.roll(4) < reliability) this.reliable.add(name);
    const maxCrashes = budgets && this.chance(3) ? this.pick([1, 1, 2, 2, 3, 0]) : null;
    if (this.chance(8)) this.tangle(names);
    else this.converse(names);
    if (this.chance(3)) for (let count = 1 + this.roll(2); count > 0; count--) this.damage(names);
    if (this.shape.choices && this.chance(3)) this.stray(names);
    const roles = names.map((name) => ({ name, reliable: this.reliable.has(name), start: this.startOf(name) }));
    const nodes = this.nodes.map(({ kind, peer, branches }) =>
      kind === 'choose' ? { kind, branches } : { kind, peer, branches },
    );
    const queues = this.shape.queues && { queues: { capacity: this.pick([1, 1, 2, 3]), volatile: this.chance(4) } };
    return { nodes: [{ kind: 'end' }, ...nodes], roles, maxCrashes, ...queues };
  }

  /** Built back to front: each phase splits the roles into groups, and goes on into the phase built before it. */
  private converse(names: string[]): void {
    for (let phases = 1 + this.roll(3); phases > 0; phases--) {
      const left = [...names];
      while (left.length > 0) {
        const group = Array.from(
          { length: Math.min(left.length, 2 + this.roll(3)) },
          () => left.splice(this.roll(left.length), 1)[0],
        );
        if (group.length === 1) this.watch(group[0], names);
        else if (this.shape.choices && group.length > 2 && this.chance(2)) this.balance(group);
        else if (this.shape.queues && this.chance(5)) this.cross(group);
        else if (this.shape.retries && this.chance(4)) this.retry(group);
        else if (this.chance(8)) this.failOver(group);
        else if (this.chance(2)) this.loop(group);
        else if (!this.chance(4)) this.exchange(group);
      }
    }
  }

  private exchange(group: string[]): void {
    for (let count = 1 + this.roll(group.length); count > 0; count--) {
      const from = this.pick(group);
      const to = this.pick(group.filter((name) => name !== from));
      const labels = LABELS.slice(0, 1 + this.roll(2));
      const payloads = this.chance(4) ? [this.pick(PAYLOADS)] : [];
      const [sent, received] = [this.startOf(from), this.startOf(to)];
      this.starts.set(
        from,
        this.add(
          'send',
          to,
          labels.map((label) => ({ label, payloads, next: sent })),
        ),
      );
      this.starts.set(
        to,
        this.receive(
          from,
          labels.map((label) => ({ label, payloads, next: received })),
          received,
        ),
      );
    }
  }

  /** The first role decides whether to go round again, and the word spreads down a tree. */
  private loop(group: string[]): void {
    const exits = group.map((name) => this.startOf(name));
    const heads = group.map((name) => this.add('send', name, []));
    group.forEach((name, index) => this.starts.set(name, heads[index]));
    if (!this.chance(3)) this.exchange(group);
    const endless = this.chance(4);
    const parents = group.map((_, index) => (index === 0 ? -1 : this.roll(index)));
    group.forEach((name, index) => {
      const children = group.filter((_, child) => parents[child] === index);
      const peer = index === 0 ? (children.shift() as string) : group[parents[index]];
      const tell = (label: string, last: number) => ({
        label,
        payloads: [],
        next: children.reduceRight((next, child) => this.add('send', child, [{ label, payloads: [], next }]), last),
      });
      const branches = [
        tell('more', this.startOf(name)),
        ...(endless && index === 0 ? [] : [tell('done', exits[index])]),
      ];
      if (index > 0 && !this.reliable.has(peer)) branches.push({ ...branches[this.chance(6) ? 0 : 1], label: CRASH });
      this.nodes[heads[index] - 1] = { kind: index === 0 ? 'send' : 'receive', peer, branches };
    });
    group.forEach((name, index) => this.starts.set(name, heads[index]));
  }

  /** An exchange in which one crash branch leads back to the start: for ever, or only until the crash is seen again. */
  private retry(group: string[]): void {
    const first = this.nodes.length;
    this.exchange(group);
    this.exchange(group);
    const name = this.pick(group);
    const handlers = [...this.nodesOf(name)]
      .filter((id) => id > first)
      .flatMap((id) => this.nodes[id - 1].branches.filter(({ label }) => label === CRASH));
    if (handlers.length === 0) return;
    if (this.chance(2)) handlers[0].next = END;
    this.pick(handlers).next = this.startOf(name);
  }

  /** A client asks a server, and turns to a watching backup if the server crashes. */
  private failOver([client, server, backup]: string[]): void {
    const answer = (next: number) => [{ label: 'a', payloads: [], next }];
    const after = this.startOf(client);
    const retry = backup === undefined ? after : this.receive(backup, answer(after), after);
    this.starts.set(client, this.receive(server, answer(after), retry));
    this.starts.set(server, this.add('send', client, answer(this.startOf(server))));
    if (backup === undefined) return;
    const next = this.add('send', client, answer(this.startOf(backup)));
    this.starts.set(backup, this.add('receive', server, [{ label: CRASH, payloads: [], next }]));
  }

  /** The first role hands jobs to whichever of the others it likes, once or again and again, and then dismisses them. */
  private balance([balancer, ...workers]: string[]): void {
    const only = (label: string, next: number) => [{ label, payloads: [], next }];
    const dismissal = workers.reduceRight(
      (next, worker) => this.add('send', worker, only('done', next)),
      this.startOf(balancer),
    );
    const head = this.add('choose', balancer, []);
    const [repeats, replies] = [this.chance(2), this.chance(2)];
    workers.forEach((worker, index) => {
      const after = repeats ? head : dismissal;
      const job = only('a', replies ? this.receive(worker, only('b', after), after) : after);
      const last =
        repeats && index === 0 && !this.chance(4)
          ? this.nodes[dismissal - 1].branches.map((branch) => ({ ...branch }))
          : [];
      this.nodes[head - 1].branches.push(...only(worker, this.add('send', worker, [...job, ...last])));
      const exit = this.startOf(worker);
      const wait = this.receive(balancer, only('done', exit), exit);
      this.nodes[wait - 1].branches.unshift(...only('a', replies ? this.add('send', balancer, only('b', wait)) : wait));
      this.starts.set(worker, wait);
    });
    this.starts.set(balancer, head);
  }

  /** Some send gets a rival, to a peer that may not expect it. */
  private stray(names: string[]): void {
    const owner = this.pick(names);
    const own = [...this.nodesOf(owner)];
    const chosen = new Set(
      this.nodes.flatMap(({ kind, branches }) => (kind === 'choose' ? branches.map(({ next }) => next) : [])),
    );
    const sends = own.filter((id) => id !== END && this.nodes[id - 1].kind === 'send' && !chosen.has(id));
    if (sends.length === 0 || names.length < 3) return;
    const id = this.pick(sends);
    const { peer, branches } = this.nodes[id - 1];
    const rival = this.pick(names.filter((name) => name !== owner && name !== peer));
    const options = [
      { label: peer, payloads: [], next: this.add('send', peer, branches) },
      {
        label: rival,
        payloads: [],
        next: this.add('send', rival, [{ label: 'a', payloads: [], next: this.pick(own) }]),
      },
    ];
    this.nodes[id - 1] = { kind: 'choose', peer, branches: options };
  }

  /** Two roles both send before they receive, which needs room in the queues. */
  private cross([left, right]: string[]): void {
    const labels = LABELS.slice(0, 1 + this.roll(2));
    for (const [name, peer] of [
      [left, right],
      [right, left],
    ]) {
      const exit = this.startOf(name);
      const received = labels.reduceRight(
        (next, label) => this.receive(peer, [{ label, payloads: [], next }], exit),
        exit,
      );
      this.starts.set(
        name,
        labels.reduceRight((next, label) => this.add('send', peer, [{ label, payloads: [], next }]), received),
      );
    }
  }

  private watch(name: string, names: string[]): void {
    if (this.startOf(name) !== END && !this.chance(6)) return;
    const peer = this.pick(names.filter((other) => other !== name));
    this.starts.set(name, this.add('receive', peer, [{ label: CRASH, payloads: [], next: this.startOf(name) }]));
  }

  /** Each role gets a small graph with no regard for the others. */
  private tangle(names: string[]): void {
    for (const name of names) {
      const first = this.nodes.length + 1;
      const size = 1 + this.roll(3);
      const next = () => (this.chance(5) ? END : first + this.roll(size));
      for (let index = 0; index < size; index++) {
        const kind = this.pick(['send', 'receive'] as const);
        const labels = this.pick(
          kind === 'send' ? [['a'], ['a', 'b']] : [['a', 'b', CRASH], ['a', CRASH], ['a', 'b'], [CRASH]],
        );
        const peer = this.pick(names.filter((other) => other !== name));
        this.add(
          kind,
          peer,
          labels.map((label) => ({ label, payloads: [], next: next() })),
        );
      }
      this.starts.set(name, first);
    }
  }

  private damage(names: string[]): void {
    const owner = this.pick(names);
    const own = this.nodesOf(owner);
    const id = this.pick([...own]);
    if (id === END) return;
    const node = this.nodes[id - 1];
    // A `choose` stays as it is, and so does the peer of each of its sends.
    const isChosen = this.nodes.some(
      ({ kind, branches }) => kind === 'choose' && branches.some(({ next }) => next === id),
    );
    if (node.kind === 'choose') return;
    const branch = this.pick(node.branches);
    const harm = this.roll(6);
    if (harm === 0 && node.branches.length > 1) node.branches.pop();
    else if (harm === 1 && !isChosen) node.peer = this.pick(names.filter((other) => other !== owner));
    else if (harm === 2 && branch.label !== CRASH) branch.payloads = [this.pick(PAYLOADS)];
    else if (harm === 3 && branch.label !== CRASH) branch.label += 'x';
    else branch.next = this.pick([...own]);
  }

  private receive(peer: string, branches: Action['branches'], onCrash: number): number {
    const handler = this.reliable.has(peer) ? [] : [{ label: CRASH, payloads: [], next: onCrash }];
    return this.add('receive', peer, [...branches, ...handler]);
  }

  private add(kind: Action['kind'], peer: string, branches: Action['branches']): number {
    return this.nodes.push({ kind, peer, branches });
  }

  private nodesOf(name: string): Set<number> {
    const own = new Set([this.startOf(name)]);
    for (const id of own) if (id !== END) for (const { next } of this.nodes[id - 1].branches) own.add(next);
    return own;
  }

  private startOf(name: string): number {
    return this.starts.get(name) ?? END;
  }

  private roll(sides: number): number {
    return this.rolls[this.used++ % this.rolls.length] % sides;
  }

  private chance(oneIn: number): boolean {
    return this.roll(oneIn) === oneIn - 1;
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.roll(items.length)];
  }
}
