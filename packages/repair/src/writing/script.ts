import { CRASH, type NodeId } from '@crashstop/core';
import type { Changes, Exchange, Way } from '../search/changes.js';

/** A new statement, in no particular notation. */
export type Statement =
  | { readonly kind: 'message'; readonly signature: string; readonly from: string; readonly to: readonly string[] }
  | { readonly kind: 'choice'; readonly at: string; readonly branches: readonly Script[] }
  | { readonly kind: 'rec'; readonly loop: number; readonly body: Script }
  | { readonly kind: 'continue'; readonly loop: number }
  | { readonly kind: 'do'; readonly block: NodeId; readonly roles: readonly string[] }
  | { readonly kind: 'for'; readonly range: string; readonly body: Script }
  | { readonly kind: 'if'; readonly arms: readonly { readonly condition?: string; readonly body: Script }[] }
  | { readonly kind: 'end' };

export type Script = readonly Statement[];

export interface ScriptOptions {
  /** Whether statements may follow a choice. */
  readonly joins: boolean;
  /** In the order in which a block takes them. */
  readonly roles: readonly string[];
  /** Whether what several scripts have in common may become a block. */
  readonly shares: boolean;
  /** A message's label and payloads, as text. */
  readonly signatureOf: (from: string, way: Way) => string;
}

/** A script that would be too long to be of any use. */
export class TooLong extends Error {}

const MAX_STATEMENTS = 20_000;
const MAX_DEPTH = 60;
/** A block of fewer exchanges would save nothing. */
const LEAST_SHARED = 3;
const END: Statement = { kind: 'end' };

/** The exchanges being written, each with its loop's number once something has come back to it. */
type Path = Map<NodeId, number | undefined>;

/** Turns a graph of exchanges into nested statements. */
export class Scripts {
  /** The blocks that the scripts written so far call. */
  readonly blocks = new Set<NodeId>();
  private readonly shared = new Set<NodeId>();
  private met: Set<NodeId> | undefined;
  private written = 0;
  private loops = 0;

  constructor(
    private readonly exchanges: Changes['exchanges'],
    private readonly options: ScriptOptions,
  ) {}

  /** Finds what the scripts that start at these exchanges have in common. */
  share(starts: readonly NodeId[]): void {
    if (!this.options.shares) return;
    this.met = new Set();
    for (const start of starts) this.from(start);
    this.met = undefined;
  }

  /** What follows from an exchange. A path that comes to `until` just falls out of the script; any other says `end`. */
  from(start: NodeId, until?: NodeId): Script {
    this.loops = 0;
    const script = this.sequence(start, until, new Map(), 0);
    return until === undefined && hasEnd(script) ? [...withoutLastEnds(script), END] : script;
  }

  bodyOf(block: NodeId): Script {
    this.loops = 0;
    return this.sequence(block, undefined, new Map(), 0, true);
  }

  /** Whether `until` lies on every way from the exchanges `starts` to the end. */
  alwaysComeTo(starts: readonly NodeId[], until: NodeId, escapes: (id: NodeId) => boolean = () => false): boolean {
    const before = this.reachable(starts, (id) => id === until);
    return before.has(until) && [...before].every((id) => id === until || (this.exchanges[id] && !escapes(id)));
  }

  /** The roles that take part, from an exchange on. */
  rolesFrom(start: NodeId): string[] {
    const roles = new Set(this.exchangesFrom([start]).flatMap(({ from, ways }) => [from, ...ways.map(({ to }) => to)]));
    return this.options.roles.filter((role) => roles.has(role));
  }

  exchangesFrom(starts: readonly NodeId[]): Exchange[] {
    return [...this.reachable(starts)].flatMap((id) => this.exchanges[id] ?? []);
  }

  private sequence(start: NodeId, until: NodeId | undefined, path: Path, depth: number, isBlock = false): Script {
    const steps: { id: NodeId; statements: Script }[] = [];
    let rest: Script = [];
    for (let id: NodeId | undefined = start; id !== undefined && id !== until;) {
      const exchange: Exchange | undefined = this.exchanges[id];
      const jump = exchange ? this.jumpTo(id, path, until === undefined && !(isBlock && steps.length === 0)) : [END];
      if (jump || !exchange) {
        rest = jump ?? [];
        break;
      }
      if (++this.written > MAX_STATEMENTS || depth > MAX_DEPTH) throw new TooLong();
      path.set(id, undefined);
      const join: NodeId | undefined = this.joinOf(exchange, until, path);
      steps.push({ id, statements: this.exchange(exchange, join ?? until, path, depth) });
      id = join;
    }
    for (const { id, statements } of steps.reverse()) {
      const loop = path.get(id);
      path.delete(id);
      rest = loop === undefined ? [...statements, ...rest] : [{ kind: 'rec', loop, body: [...statements, ...rest] }];
    }
    return rest;
  }

  private jumpTo(id: NodeId, path: Path, mayCall: boolean): Script | undefined {
    if (path.has(id)) {
      const loop = path.get(id) ?? this.loops++;
      path.set(id, loop);
      return [{ kind: 'continue', loop }];
    }
    if (!mayCall) return undefined;
    if (this.met?.has(id) && this.reachable([id]).size > LEAST_SHARED) this.shared.add(id);
    this.met?.add(id);
    if (!this.shared.has(id)) return undefined;
    if (!this.met) this.blocks.add(id);
    return [{ kind: 'do', block: id, roles: this.rolesFrom(id) }, END];
  }

  /** Ways that go on alike stand in a choice of their own, so that what follows them is written once. */
  private exchange({ from, ways }: Exchange, until: NodeId | undefined, path: Path, depth: number): Script {
    const choice = (branches: readonly Script[]): Script => {
      if (branches.length === 1) return branches[0];
      const allEnd = branches.every((branch) => branch.at(-1) === END);
      return allEnd
        ? [...choice(branches.map((branch) => branch.slice(0, -1))), END]
        : [{ kind: 'choice', at: from, branches }];
    };
    const message = (way: Way): Script => [
      { kind: 'message', signature: this.options.signatureOf(from, way), from, to: [way.to] },
    ];
    const groups = new Map<unknown, Way[]>();
    for (const way of ways) {
      const key = this.options.joins && way.next !== until && this.exchanges[way.next] ? way.next : way;
      groups.set(key, [...(groups.get(key) ?? []), way]);
    }
    return choice(
      [...groups.values()].map((group) => [
        ...choice(group.map(message)),
        ...this.sequence(group[0].next, until, path, depth + 1),
      ]),
    );
  }

  /** Where the ways of an exchange meet again, before `until`. */
  private joinOf({ ways }: Exchange, until: NodeId | undefined, path: Path): NodeId | undefined {
    const nexts = ways.map(({ next }) => next);
    if (nexts.length === 1) return nexts[0];
    if (!this.options.joins) return undefined;
    const isOutside = (id: NodeId): boolean => id === until || path.has(id);
    const ahead = nexts.map((next) => this.reachable([next], isOutside));
    return [...ahead[0]].find(
      (id) => this.exchanges[id] && ahead.every((ids) => ids.has(id)) && this.alwaysComeTo(nexts, id, isOutside),
    );
  }

  private reachable(starts: readonly NodeId[], stopsAt: (id: NodeId) => boolean = () => false): Set<NodeId> {
    const found = new Set(starts);
    for (const id of found) if (!stopsAt(id)) for (const { next } of this.exchanges[id]?.ways ?? []) found.add(next);
    return found;
  }
}

/** A script with each statement replaced, the innermost first. */
export function rewritten(script: Script, replace: (statement: Statement) => Script): Script {
  return script.flatMap((statement) => replace(withBodies(statement, (body) => rewritten(body, replace))));
}

export function withBodies(statement: Statement, change: (body: Script) => Script): Statement {
  if (statement.kind === 'choice') return { ...statement, branches: statement.branches.map(change) };
  if (statement.kind === 'if')
    return { ...statement, arms: statement.arms.map((arm) => ({ ...arm, body: change(arm.body) })) };
  return 'body' in statement ? { ...statement, body: change(statement.body) } : statement;
}

/** For a script that nothing follows. */
export function withoutLastEnds(script: Script): Script {
  const last = script.at(-1);
  if (!last || last.kind === 'for') return script;
  return [...script.slice(0, -1), ...(last.kind === 'end' ? [] : [withBodies(last, withoutLastEnds)])];
}

export function hasEnd(script: Script): boolean {
  let found = false;
  rewritten(script, (statement) => ((found ||= statement.kind === 'end'), []));
  return found;
}

/** For a notation with no `end`: a way to get no further, which asks nothing of the other roles. */
export function halting(from: string, to: string): Script {
  const body: Script = [
    { kind: 'message', signature: CRASH, from, to: [to] },
    { kind: 'continue', loop: -1 },
  ];
  return [{ kind: 'rec', loop: -1, body }];
}
