import type { NodeId, Payload } from '../../model/types.js';
import { entryOf } from '../../model/collections.js';
import { sameData, type DataType } from '../operators.js';
import { keyOf, type SessionProtocol, type SyntaxId } from '../program.js';
import { getSlot, joinSlots, setSlot, slotValues, type Slots } from './slots.js';

/** What a variable may hold, other than an open endpoint. */
export type Content =
  | DataType
  | { readonly kind: 'session'; readonly protocol: SessionProtocol }
  /** An endpoint at `end`. */
  | { readonly kind: 'finished'; readonly node: NodeId }
  /** An endpoint in a branch that can never run, with the node at which it was last seen. */
  | { readonly kind: 'adrift'; readonly node: NodeId }
  /** An endpoint that went elsewhere. */
  | { readonly kind: 'gone'; readonly at: SyntaxId }
  /** Some path comes here without binding the variable. */
  | { readonly kind: 'unbound' };

export interface Binding {
  readonly key: string;
  /** One for each thing that some path puts there. Empty where an error has left that unknown: then anything goes. */
  readonly contents: readonly Content[];
}

/** An endpoint that is not at `end`, and so must still be used. */
export interface OpenEndpoint {
  readonly key: string;
  readonly node: NodeId;
  /** The binder or label that left it at this node. */
  readonly since: SyntaxId;
}

/**
 * The paper's typing context, for all the paths that reach a statement with the same open endpoints.
 * Those are exact. The other variables are joined, so that they never multiply the environments.
 */
export class Environment {
  private constructor(
    private readonly slots: Map<string, number>,
    private readonly open: Slots<OpenEndpoint>,
    private readonly others: Slots<Binding>,
  ) {}

  /** Only environments that stem from the same empty one can be joined. */
  static empty(): Environment {
    return new Environment(new Map(), undefined, undefined);
  }

  /** The same for two environments exactly when their open endpoints are. */
  get signature(): string {
    return slotValues(this.open)
      .map(({ key, node }) => `${this.slotOf(key)}:${node}`)
      .join();
  }

  /** In the order in which they were first bound. */
  endpoints(): OpenEndpoint[] {
    return slotValues(this.open).sort((a, b) => this.slotOf(a.key) - this.slotOf(b.key));
  }

  bindings(): Binding[] {
    return slotValues(this.others);
  }

  endpoint(key: string): OpenEndpoint | undefined {
    return getSlot(this.open, this.slotOf(key));
  }

  contents(key: string): readonly Content[] | undefined {
    return getSlot(this.others, this.slotOf(key))?.contents;
  }

  /** The open endpoints that would be lost if `variable` were bound again. */
  endpointsUnder(variable: string): OpenEndpoint[] {
    const roles = (this.contents(variable) ?? []).flatMap((content) =>
      content.kind === 'session' ? content.protocol.roles : [],
    );
    return [variable, ...roles.map(({ name }) => keyOf(variable, name))].flatMap((key) => this.endpoint(key) ?? []);
  }

  withEndpoint(endpoint: OpenEndpoint): Environment {
    return this.with(endpoint.key, endpoint, undefined);
  }

  withContents(key: string, contents: readonly Content[]): Environment {
    return this.with(key, undefined, { key, contents });
  }

  /** Puts `contents` in the place of every open endpoint. */
  withoutEndpoints(contents: readonly Content[]): Environment {
    return slotValues(this.open).reduce<Environment>((rest, { key }) => rest.withContents(key, contents), this);
  }

  /** For a branch that can never run, where no type says what the endpoints do. */
  adrift(): Environment {
    return slotValues(this.open).reduce<Environment>(
      (rest, { key, node }) => rest.withContents(key, [{ kind: 'adrift', node }]),
      this,
    );
  }

  /** Where an endpoint that is adrift was last seen. */
  lastSeen(key: string): NodeId | undefined {
    return this.contents(key)?.find((content) => content.kind === 'adrift')?.node;
  }

  /** For one of the same signature. Gives this environment itself if the other adds nothing to it. */
  join(other: Environment): Environment {
    const others = joinSlots(this.others, other.others, joinBindings);
    return others === this.others ? this : new Environment(this.slots, this.open, others);
  }

  private with(key: string, endpoint: OpenEndpoint | undefined, binding: Binding | undefined): Environment {
    const slot = this.slotOf(key);
    return new Environment(this.slots, setSlot(this.open, slot, endpoint), setSlot(this.others, slot, binding));
  }

  private slotOf(key: string): number {
    return entryOf(this.slots, key, () => this.slots.size);
  }
}

/** A place where paths meet. It remembers what has passed, so that nothing is typed twice in one environment. */
export class Junction {
  private readonly seen = new Map<string, Environment>();

  /** What the arrivals add to all that came before. */
  pass(arrivals: readonly Environment[]): Environment[] {
    const fresh = new Map<string, Environment>();
    for (const arrival of arrivals) {
      const { signature } = arrival;
      const known = this.seen.get(signature);
      const joined = known?.join(arrival) ?? arrival;
      if (joined === known) continue;
      this.seen.set(signature, joined);
      fresh.set(signature, joined);
    }
    return [...fresh.values()];
  }
}

const UNBOUND: readonly Content[] = [{ kind: 'unbound' }];

function joinBindings(a: Binding | undefined, b: Binding | undefined): Binding | undefined {
  const known = a?.contents ?? UNBOUND;
  const added = (b?.contents ?? UNBOUND).filter((content) => !known.some((other) => sameContent(content, other)));
  const binding = a ?? b;
  return binding && (a && added.length === 0 ? a : { key: binding.key, contents: [...known, ...added] });
}

function sameContent(a: Content, b: Content): boolean {
  if (a.kind === 'session') return b.kind === 'session' && a.protocol === b.protocol;
  return isData(a) && isData(b) ? sameData(a, b) : a.kind === b.kind;
}

export function isData(content: Content | Payload): content is DataType {
  return content.kind === 'basic' || content.kind === 'opaque';
}
