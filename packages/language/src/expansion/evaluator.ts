import { AstUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { visibleConstants } from '../names/integers.js';
import { indexedName, UNBOUND, type Bindings } from '../problems/bindings.js';
import type { Code } from '../problems/codes.js';
import { errorAt, type Place, type Problem } from '../problems/problem.js';
import { countOf } from '../problems/wording.js';
import { fileOf } from '../source/source-file.js';
import { conditionOf, integerOf, NoValue, type Lookup } from './arithmetic.js';
import type { Constants } from './constants.js';

/** A copy of a block costs about as much to build as this many statements. */
const COPIES_PER_CALL = 4;
const MANY = 1000;
const TOO_MANY = `passes its limit of ${LIMITS.nodes.toLocaleString('en')} statements`;

/**
 * Works out what is known before the check, for protocols and processes alike: indices, ranges, conditions and the
 * members of families. Where an answer is `undefined`, the reason is among its problems, or is a name or syntax error.
 */
export class Evaluator {
  readonly problems: Problem[] = [];
  readonly usedConstants = new Set<ast.Constant>();
  /** Whether the expansion grew past its limit. What it made then means nothing. */
  exhausted = false;
  /** Whether any answer was `undefined`, whatever the reason. */
  spoiled = false;
  private copies = 0;
  private calls = 0;
  private blame: [Place, () => string] | undefined;

  constructor(readonly constants: Constants) {}

  integer(expression: ast.Expression | undefined, bindings: Bindings): number | undefined {
    return this.known(integerOf(expression, this.lookupIn(bindings)), bindings);
  }

  condition(expression: ast.Expression | undefined, bindings: Bindings): boolean | undefined {
    return this.known(conditionOf(expression, this.lookupIn(bindings)), bindings);
  }

  /** The bindings of each round of a `for`, or of several that share a block. Without ranges, one round. */
  rounds(ranges: readonly ast.IndexRange[], outer: Bindings): Bindings[] | undefined {
    let rounds = [outer];
    for (const range of ranges) {
      const inner: Bindings[] = [];
      for (const bindings of rounds) {
        const [low, high] = [this.integer(range.low, bindings), this.integer(range.high, bindings)];
        if (low === undefined || high === undefined || !range.index) return undefined;
        // After very many calls, a short `for` is not the cause.
        if (this.calls < MANY || high - low >= MANY) this.blameRange(range, low, high);
        if (!this.count(high - low + 1)) return undefined;
        for (let value = low; value <= high; value++) inner.push(withIndices(bindings, [range.index], [value]));
      }
      rounds = inner;
    }
    return rounds;
  }

  /** The values in `Name[e, e]`, where `count` are due. */
  indicesOf(
    use: ast.Do | ast.Call | ast.EndpointType,
    name: string,
    count: number,
    bindings: Bindings,
  ): number[] | undefined {
    if (use.indices.length !== count) {
      const due = count === 0 ? 'no index' : countOf(count, 'index', 'indices');
      return this.report('bad-index', use, bindings, `${name} takes ${due}, but is given ${use.indices.length}.`);
    }
    const values = use.indices.map((index) => this.integer(index, bindings));
    return values.every((value) => value !== undefined) ? values : undefined;
  }

  /** The indices of a type such as `Commit@Voter[i]`. For a block of a family, the member's number comes last. */
  indicesOfType(type: ast.EndpointType, target: ast.EndpointTarget, bindings: Bindings): number[] | undefined {
    const role = ast.isLocal(target) ? target.role?.ref : target;
    const own = ast.isLocal(target) ? target.indices.length : 0;
    const values = this.indicesOf(type, type.target.$refText, own + (role?.size ? 1 : 0), bindings);
    if (!values || !role?.size) return values;
    // What is wrong with the size is reported at the role.
    const size = new Evaluator(this.constants).sizeOf(role, UNBOUND);
    return size === undefined || this.member(role.name, size, type.indices[own], bindings) ? values : undefined;
  }

  sizeOf(family: ast.RoleDeclaration, bindings: Bindings): number | undefined {
    const size = this.integer(family.size, bindings);
    if (size === undefined || (size >= 0 && size <= LIMITS.roles)) return size;
    const [code, bound]: [Code, string] =
      size < 0 ? ['bad-expression', 'cannot have fewer than 0'] : ['limit', `can have at most ${LIMITS.roles}`];
    const message = `${family.name} would have ${size.toLocaleString('en')} members, but a family ${bound}.`;
    return this.report(code, family.size as ast.Expression, bindings, message);
  }

  /** The name of the member `family[index]`. */
  member(family: string, size: number, index: ast.Expression, bindings: Bindings): string | undefined {
    const number = this.integer(index, bindings);
    if (number === undefined) return undefined;
    if (number >= 1 && number <= size) return indexedName(family, [number]);
    const members = size === 0 ? 'has no members' : `is numbered from 1 to ${size}`;
    const message = `There is no ${indexedName(family, [number])}: ${family} ${members}.`;
    return this.report('bad-index', index.$container, bindings, message);
  }

  /** Counts a new copy of a block or process, and says whether there is room for it. */
  countCall(call: Place, name: string, values: readonly number[]): boolean {
    const remedy = 'Bound the indices with an `if`, or make the sizes smaller.';
    this.blame = [
      call,
      () =>
        values.length === 0
          ? `${name} is copied for each order of its roles, and the expansion ${TOO_MANY}. Use fewer orders.`
          : `This does not seem to end: at ${indexedName(name, values)}, the expansion ${TOO_MANY}. ${remedy}`,
    ];
    this.calls++;
    return this.count(COPIES_PER_CALL);
  }

  /** Counts copies of statements, and says whether there is room for them. The latest `for` or call is blamed if not. */
  count(copies: number): boolean {
    this.copies += Math.max(0, copies);
    if (this.copies > LIMITS.nodes && this.blame && !this.exhausted) {
      const [place, describe] = this.blame;
      this.report('limit', place, UNBOUND, describe());
      this.exhausted = true;
    }
    return !this.exhausted;
  }

  report(code: Code, place: Place, bindings: Bindings, message: string): undefined {
    this.problems.push({ ...errorAt(code, place, message), bindings });
    this.spoiled = true;
    return undefined;
  }

  private blameRange(range: ast.IndexRange, low: number, high: number): void {
    this.blame = [
      range,
      () => `With this \`for\`, from ${low} to ${high}, the expansion ${TOO_MANY}. Make it shorter.`,
    ];
  }

  private lookupIn({ indices }: Bindings): Lookup {
    return (use) => {
      const index = indices.get(use.variable);
      if (index !== undefined) return index;
      const constant = visibleConstants(fileOf(use)).get(use.variable);
      if (constant) {
        this.usedConstants.add(constant);
        return this.constants.valueAt(use, constant);
      }
      // Outside processes every name is held to its scope, whether or not it is ever evaluated.
      return AstUtils.hasContainerOfType(use, ast.isProcessDeclaration)
        ? new NoValue(use, `${use.variable} is no constant or index. What stands here must be known before the run.`)
        : new NoValue();
    };
  }

  private known<T>(value: T | NoValue, bindings: Bindings): T | undefined {
    if (!(value instanceof NoValue)) return value;
    this.spoiled = true;
    return value.at && value.message ? this.report('bad-expression', value.at, bindings, value.message) : undefined;
  }
}

export function withIndices(outer: Bindings, declared: readonly ast.Index[], values: readonly number[]): Bindings {
  if (declared.length === 0) return outer;
  const indices = new Map(outer.indices);
  declared.forEach(({ name }, place) => indices.set(name, values[place]));
  return { ...outer, indices };
}
