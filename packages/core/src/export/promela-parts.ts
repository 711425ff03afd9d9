import type { Protocol } from '../model/protocol.js';
import { reachableNodes, type NodeId, type TypeNode } from '../model/types.js';
import type { Channel } from '../semantics/queues.js';
import { STOP } from '../semantics/steps.js';
import { asciiName, oneLine } from './fresh-names.js';

/** One indivisible step of the model, which is possible when all its guards hold. */
export interface Command {
  readonly guards: readonly string[];
  readonly effects: readonly string[];
  readonly note: string;
}

/** How messages travel: the part of a model in which the rendezvous and queues differ. */
export interface Medium {
  readonly declarations: readonly string[];
  /** How much it adds to SPIN's state vector. */
  readonly bytes: number;
  readonly moves: readonly Command[];
  readonly faults: readonly Command[];
  readonly drops: readonly Command[];
  /** The conditions that no message is unread: in one queue, or else anywhere. */
  emptiness(channel?: Channel): string[];
  /** The conditions, any of which lets a role crash after it has finished. */
  buffering(role: string): string[];
  /** What a role's crash does to messages. */
  crashEffects(role: string): string[];
}

/** A variable for each role, which holds the number of its node, or 0 once it has crashed. */
export class Places {
  private readonly roles: ReadonlyMap<string, { variable: string; numbers: ReadonlyMap<NodeId, number> }>;

  constructor(private readonly protocol: Protocol) {
    this.roles = new Map(
      protocol.roles.map(({ name, start }, index) => {
        // The index keeps the name apart from the others, and from the words of Promela and of C.
        const variable = `r${index}_${asciiName(name, 'role').slice(0, 40)}`;
        const numbers = new Map([STOP, ...reachableNodes(protocol.nodes, [start])].map((id, number) => [id, number]));
        return [name, { variable, numbers }];
      }),
    );
  }

  /** The role's nodes, its start first. A peer that is no role has none. */
  of(role: string): [NodeId, TypeNode][] {
    return [...(this.roles.get(role)?.numbers.keys() ?? [])].slice(1).map((id) => [id, this.protocol.nodes[id]]);
  }

  declaration(role: string): string {
    return `${typeUpTo(this.of(role).length + 1)} ${this.goTo(role, this.of(role)[0][0])}; ${comment(role)}`;
  }

  isAt(role: string, place: NodeId): string {
    return this.relate(role, '==', place);
  }

  goTo(role: string, place: NodeId): string {
    return this.relate(role, '=', place);
  }

  isAlive(role: string): string {
    return this.relate(role, '!=', STOP);
  }

  /** That the role has crashed, or stands at a node of some sort. */
  isStoppedOr(role: string, matches: (node: TypeNode) => boolean): string {
    const nodes = this.of(role).flatMap(([id, node]) => (matches(node) ? [id] : []));
    return [STOP, ...nodes].map((place) => this.isAt(role, place)).join(' || ');
  }

  private relate(role: string, operator: string, place: NodeId): string {
    const known = this.roles.get(role);
    return `${known?.variable} ${operator} ${known?.numbers.get(place)}`;
  }
}

export function fault(guards: readonly string[], note: string): Command {
  return { guards, effects: ['assert(false)'], note };
}

export function comment(text: string): string {
  return `/* ${oneLine(text).replace(/\*(?=\/)|\/(?=\*)/g, '$& ')} */`;
}

export const BYTES = { byte: 1, short: 2, int: 4 } as const;

export function typeUpTo(value: number): keyof typeof BYTES {
  if (value < 2 ** 8) return 'byte';
  return value < 2 ** 15 ? 'short' : 'int';
}
