import { CRASH } from '@crashstop/core';
import type { AstNode } from 'langium';

/** A statement of a skeleton that keeps its indices. Names and expressions are source text. */
export type Sketch =
  | { readonly kind: 'send'; readonly peer: string; readonly message: string }
  | { readonly kind: 'receive'; readonly peer: string; readonly branches: readonly SketchBranch[] }
  | { readonly kind: 'if'; readonly conditions: readonly string[]; readonly bodies: readonly Sketch[][] }
  | { readonly kind: 'for'; readonly range: string; readonly body: Sketch[] }
  | { readonly kind: 'rec'; readonly name: string; readonly body: Sketch[] }
  | { readonly kind: 'continue'; readonly name: string }
  | { readonly kind: 'call'; readonly process: string; readonly indices: readonly string[] }
  | { readonly kind: 'end' }
  /** The path goes on after the `try` at this depth, or with the next round of a `for`. No statement can say that. */
  | { readonly kind: 'leave'; readonly depth: number }
  /** The role has crashed on this path. */
  | { readonly kind: 'dead' };

export interface SketchBranch {
  readonly label: string;
  readonly pattern: string;
  readonly body: Sketch[];
  /** The `Message` or `Handler` that it comes from, and all that the role does after `body`, if that can be written. */
  readonly origin: { readonly node: AstNode; readonly after: Onward };
}

/** Nothing inside a `for`, whose remaining rounds cannot be named. */
export type Onward = (() => Sketch[]) | undefined;

/** The protocol says something that a process cannot say with indices. */
export class NoSketch extends Error {}

export const END: Sketch = { kind: 'end' };

/** An `if`, without the arms at its end that do nothing. One more body than conditions is the `else`. */
export function conditional(conditions: readonly string[], bodies: readonly Sketch[][]): Sketch[] {
  const [inner, ...more] = bodies.at(conditions.length) ?? [];
  if (inner?.kind === 'if' && more.length === 0 && shapeOf(bodies[0]) !== shapeOf([inner]))
    return [
      {
        kind: 'if',
        conditions: [...conditions, ...inner.conditions],
        bodies: [...bodies.slice(0, -1), ...inner.bodies],
      },
    ];
  const count = bodies.findLastIndex((body) => body.length > 0) + 1;
  if (new Set(bodies.map(shapeOf)).size === 1 && bodies.length > conditions.length) return bodies[0];
  return count === 0 ? [] : [{ kind: 'if', conditions: conditions.slice(0, count), bodies: bodies.slice(0, count) }];
}

export function bodiesOf(sketch: Sketch): readonly Sketch[][] {
  if (sketch.kind === 'receive') return sketch.branches.map(({ body }) => body);
  if (sketch.kind === 'if')
    return sketch.bodies.length > sketch.conditions.length ? sketch.bodies : [...sketch.bodies, []];
  return 'body' in sketch ? [sketch.body] : [];
}

function withBodies(sketch: Sketch, change: (body: Sketch[]) => Sketch[]): Sketch[] {
  if (sketch.kind === 'if') return conditional(sketch.conditions, bodiesOf(sketch).map(change));
  if (sketch.kind === 'receive')
    return [{ ...sketch, branches: sketch.branches.map((branch) => ({ ...branch, body: change(branch.body) })) }];
  return ['body' in sketch ? { ...sketch, body: change(sketch.body) } : sketch];
}

export function everySketchIn(sketches: readonly Sketch[]): Sketch[] {
  return sketches.flatMap((sketch) => [sketch, ...bodiesOf(sketch).flatMap(everySketchIn)]);
}

/** Whether no path gets past the statements. */
export function finishes(sketches: readonly Sketch[]): boolean {
  const last = sketches.at(-1);
  if (!last || last.kind === 'send' || last.kind === 'for') return false;
  return bodiesOf(last).every(finishes);
}

export function followedBy(sketches: readonly Sketch[], rest: () => readonly Sketch[]): Sketch[] {
  return finishes(sketches) ? [...sketches] : [...sketches, ...rest()];
}

/** The statements, then a copy of all that comes after them, so that no path falls out of their block. */
export function toTheEnd(sketches: readonly Sketch[], after: Onward): Sketch[] {
  return followedBy(sketches, () => {
    if (!after) throw new NoSketch();
    return followedBy(after(), () => [END]);
  });
}

/** A loop, if anything goes round it. */
export function loop(name: string, body: Sketch[]): Sketch[] {
  const isAgain = (sketch: Sketch): boolean => sketch.kind === 'continue' && sketch.name === name;
  if (body.length === 1 && isAgain(body[0])) return [END];
  return everySketchIn(body).some(isAgain) ? [{ kind: 'rec', name, body }] : body;
}

/** The body of a `try`, with what follows each receive moved into its branches, so that a handler falls out of it all. */
export function nested(sketches: readonly Sketch[], depth: number): Sketch[] {
  const isLeave = (sketch: Sketch): boolean => sketch.kind === 'leave' && sketch.depth === depth;
  const at = sketches.findIndex((sketch) => everySketchIn([sketch]).some(isLeave));
  if (at < 0 || isLeave(sketches[at])) return sketches.slice(0, at < 0 ? undefined : at);
  if (sketches[at].kind === 'for' || everySketchIn(sketches).length > 200) throw new NoSketch();
  const rest = sketches.slice(at + 1);
  const inner = withBodies(sketches[at], (body) =>
    nested(
      followedBy(body, () => rest),
      depth,
    ),
  );
  return [...sketches.slice(0, at), ...inner];
}

/** What a role does at another's choice. Nothing unless the branches are alike, or start with receives from one peer. */
export function merged(alternatives: readonly Sketch[][]): Sketch[] | undefined {
  const alive = alternatives.filter(([first]) => first?.kind !== 'dead');
  const acting = alive.filter(([first]) => first?.kind !== 'continue');
  const distinct = [...new Map((acting.length > 0 ? acting : alive).map((body) => [shapeOf(body), body])).values()];
  if (distinct.length <= 1) return distinct.at(0) ?? [{ kind: 'dead' }];
  const [[head]] = distinct;
  if (head?.kind === 'if') return mergedUnder(head.conditions, distinct);
  // A role that is told nothing may as well go on: the rounds that are left decide whether it has more to do.
  if (distinct.every(([first]) => first?.kind === 'end' || first?.kind === 'leave'))
    return distinct.find(([first]) => first.kind === 'leave');
  const peers = new Set(distinct.map(([first]) => (first?.kind === 'receive' ? first.peer : undefined)));
  const [peer] = peers;
  if (peers.size > 1 || peer === undefined) return undefined;
  const all = distinct.flatMap(([first, ...rest]) =>
    (first.kind === 'receive' ? first.branches : []).map((branch) => ({
      ...branch,
      body: followedBy(branch.body, () => rest),
    })),
  );
  // A crash branch that is written out wins over a handler.
  const isWritten = ({ origin }: SketchBranch): boolean => origin.node.$type === 'Message';
  const kept = all.some((branch) => branch.label === CRASH && isWritten(branch)) ? all.filter(isWritten) : all;
  const labels = [...new Set(kept.map(({ label }) => label))].sort((a, b) => Number(a === CRASH) - Number(b === CRASH));
  const branches = labels.map((label) => {
    const alike = kept.filter((branch) => branch.label === label);
    const body = merged(alike.map((branch) => branch.body));
    return body && { ...alike[0], body };
  });
  return branches.every((branch) => branch !== undefined) ? [{ kind: 'receive', peer, branches }] : undefined;
}

/** For alternatives that all start with the same `if`. */
function mergedUnder(conditions: readonly string[], alternatives: readonly Sketch[][]): Sketch[] | undefined {
  if (!alternatives.every(([first]) => first?.kind === 'if' && first.conditions.join() === conditions.join()))
    return undefined;
  const bodies = [...conditions, 'else'].map((_, arm) =>
    merged(alternatives.map(([first, ...rest]) => followedBy(bodiesOf(first)[arm], () => rest))),
  );
  return bodies.every((body) => body !== undefined) ? conditional(conditions, bodies) : undefined;
}

/** Without each `end` that only the end of the process would follow. */
export function withoutLastEnds(sketches: readonly Sketch[]): Sketch[] {
  const last = sketches.at(-1);
  if (last?.kind === 'end') return withoutLastEnds(sketches.slice(0, -1));
  return !last || last.kind === 'for'
    ? [...sketches]
    : [...sketches.slice(0, -1), ...withBodies(last, withoutLastEnds)];
}

function shapeOf(sketches: readonly Sketch[]): string {
  return JSON.stringify(sketches, (key, value: unknown) => (key === 'origin' ? undefined : value));
}
