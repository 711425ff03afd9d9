import type { Protocol } from '../model/protocol.js';
import { CRASH, findBranch, isWaiting, type ActionNode, type ChooseNode, type NodeId } from '../model/types.js';
import { describeStep, STOP } from '../semantics/steps.js';
import { notesOnRules, refuseUnbounded, type Exported, type Refusal } from './outcome.js';
import { BYTES, comment, fault, Places, typeUpTo, type Command, type Medium } from './promela-parts.js';
import { BoundedQueues } from './promela-queues.js';
import { rendezvous } from './promela-rendezvous.js';

/** The state vector that SPIN compiles for unless told otherwise, and what its own bookkeeping takes of it. */
const VECTOR = { usual: 1024, overhead: 64 };

/**
 * A Promela model with one variable per role and one `d_step` per step, so that SPIN has exactly the protocol's states.
 * Assertions fail in unsafe states and in deadlocks.
 */
export function toPromela(protocol: Protocol, name: string): Exported | Refusal {
  const capacity = protocol.queues?.capacity;
  if (capacity === 'unbounded') return refuseUnbounded(name, 'SPIN');
  const places = new Places(protocol);
  const medium = capacity ? new BoundedQueues(protocol, places, capacity) : rendezvous(protocol, places);
  const notes = notesOnRules(protocol);
  return { text: new PromelaWriter(protocol, places, medium).write(name, notes), notes };
}

class PromelaWriter {
  private readonly roles: readonly string[];
  private readonly mayCrash: ReadonlySet<string>;
  /** Nothing unless it can ever keep a role from crashing. */
  private readonly budget: number | undefined;
  private readonly moves: Command[];
  private readonly faults: Command[];

  constructor(
    { roles, maxCrashes }: Protocol,
    private readonly places: Places,
    private readonly medium: Medium,
  ) {
    this.roles = roles.map((role) => role.name);
    this.mayCrash = new Set(roles.filter((role) => !role.reliable && maxCrashes !== 0).map((role) => role.name));
    this.budget = maxCrashes !== null && maxCrashes < this.mayCrash.size ? maxCrashes : undefined;
    this.moves = [...medium.moves];
    this.faults = [...medium.faults];
    for (const role of this.roles) {
      for (const [id, node] of places.of(role)) {
        if (node.kind === 'choose') this.addChoices(role, id, node);
        else if (node.kind !== 'end' && this.mayCrash.has(node.peer)) this.addFacingCrash(role, id, node);
      }
    }
  }

  write(name: string, notes: readonly string[]): string {
    const { places, medium, budget } = this;
    const crashes = [...this.mayCrash].flatMap((role) => this.crashOf(role));
    const sections = [
      [
        `The protocol ${name}, for SPIN.`,
        `Check safety and deadlock-freedom: spin -a FILE && gcc ${this.compilerFlags()} -o pan pan.c && ./pan -m10000000`,
        'Add -A to ./pan to go on past a failed assertion, and count every state.',
        ...notes,
      ].map(comment),
      [
        comment('Where each role stands; 0 once it has crashed.'),
        ...this.roles.map((role) => places.declaration(role)),
        ...(budget === undefined ? [] : [`${typeUpTo(budget)} crashed = 0;`]),
      ],
      medium.declarations,
      process('moves', [...this.moves.map(option), this.deadlockCheck()]),
      process('crashes', [...crashes, ...medium.drops].map(option)),
      process('faults', this.faults.map(option)),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  }

  private compilerFlags(): string {
    const bytes = this.roles.reduce(
      (sum, role) => sum + BYTES[typeUpTo(this.places.of(role).length + 1)],
      VECTOR.overhead + this.medium.bytes,
    );
    return `-O2 -DSAFETY${bytes < VECTOR.usual ? '' : ` -DVECTORSZ=${2 * bytes}`}`;
  }

  private addChoices(role: string, id: NodeId, { branches }: ChooseNode): void {
    for (const { label: to, next } of branches) {
      const note = describeStep({ kind: 'choose', role, to });
      this.moves.push({ guards: [this.places.isAt(role, id)], effects: [this.places.goTo(role, next)], note });
    }
  }

  /** What a role does at a node once its peer has crashed. */
  private addFacingCrash(role: string, id: NodeId, node: ActionNode): void {
    const { places } = this;
    const { peer } = node;
    const facing = [places.isAt(role, id), places.isAt(peer, STOP)];
    if (node.kind === 'send') {
      for (const { label, next } of node.branches) {
        const note = describeStep({ kind: 'lost', from: role, to: peer, label });
        this.moves.push({ guards: facing, effects: [places.goTo(role, next)], note });
      }
      return;
    }
    const guards = [...facing, ...this.medium.emptiness({ from: peer, to: role })];
    const handler = findBranch(node, CRASH);
    const note = describeStep({ kind: 'detect', role, crashed: peer });
    if (handler) this.moves.push({ guards, effects: [places.goTo(role, handler.next)], note });
    else this.faults.push(fault(guards, `${role} has no crash branch for ${peer}`));
  }

  private crashOf(role: string): Command[] {
    const { places, medium, budget } = this;
    if (places.of(role)[0][1].kind === 'end') return [];
    const isActive = `!(${places.isStoppedOr(role, (node) => node.kind === 'end')})`;
    const buffering = medium.buffering(role);
    const guards =
      buffering.length === 0 ? [isActive] : [places.isAlive(role), `(${[isActive, ...buffering].join(' || ')})`];
    return [
      {
        guards: budget === undefined ? guards : [...guards, `crashed < ${budget}`],
        effects: [
          ...medium.crashEffects(role),
          places.goTo(role, STOP),
          ...(budget === undefined ? [] : ['crashed++']),
        ],
        note: describeStep({ kind: 'crash', role }),
      },
    ];
  }

  private deadlockCheck(): string {
    const resting = this.roles.map((role) => this.places.isStoppedOr(role, (node) => !isWaiting(node)));
    const assertions = [...resting, ...this.medium.emptiness()].map((condition) => `\n       assert(${condition});`);
    return `d_step { else -> ${comment('With no move left, nothing may be waiting.')}${assertions.join('')}\n       skip }`;
  }
}

function process(name: string, options: readonly string[]): string[] {
  if (options.length === 0) return [];
  return [`active proctype ${name}() {`, 'end:', '  do', ...options.map((text) => `  :: ${text}`), '  od', '}'];
}

function option({ guards, effects, note }: Command): string {
  return `d_step { ${guards.join(' && ')} -> ${effects.join('; ')} } ${comment(note)}`;
}
