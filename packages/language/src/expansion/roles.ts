import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { indexedName, UNBOUND, type Bindings } from '../problems/bindings.js';
import type { Evaluator } from './evaluator.js';

export interface Player {
  readonly name: string;
  readonly declaration: ast.RoleDeclaration;
  /** A member's number, or nothing. */
  readonly values: readonly number[];
}

/** The plain roles of a protocol, and which of them a name in its statements means. */
export class Cast {
  readonly players: Player[] = [];
  /** The members of each family. */
  readonly families = new Map<string, readonly string[]>();
  /** False if the size of a family has an error. */
  complete = true;

  constructor(
    protocol: ast.ProtocolDeclaration,
    private readonly evaluator: Evaluator,
  ) {
    for (const declaration of protocol.roles) {
      const { name } = declaration;
      const size = declaration.size ? evaluator.sizeOf(declaration, UNBOUND) : 1;
      if (size === undefined) this.complete = false;
      const numbers = declaration.size ? Array.from({ length: size ?? 0 }, (_, index) => [index + 1]) : [[]];
      const players = numbers.map((values) => ({ name: indexedName(name, values), declaration, values }));
      if (declaration.size)
        this.families.set(
          name,
          players.map((player) => player.name),
        );
      if (this.players.push(...players) > LIMITS.roles) {
        this.refuse('limit', declaration, `A protocol can have at most ${LIMITS.roles} roles.`);
        return;
      }
    }
    const members = new Set([...this.families.values()].flat());
    const namesake = protocol.roles.find(({ name }) => members.has(name));
    if (namesake) this.refuse('duplicate-name', namesake, `${namesake.name} is also the name of a family's member.`);
  }

  /** The roles that a name stands for: one, or a whole family. */
  all(use: ast.RoleUse, bindings: Bindings): readonly string[] | undefined {
    const name = this.nameOf(use, bindings);
    if (name === undefined) return undefined;
    const members = use.role.ref?.size && this.families.get(name);
    if (!use.index) return members ?? [name];
    if (!members) {
      const message = `${use.role.$refText} is one role, not a family. Remove the index, or declare \`role ${use.role.$refText}[N]\`.`;
      return this.evaluator.report('bad-index', use, bindings, message);
    }
    const member = this.evaluator.member(name, members.length, use.index, bindings);
    return member === undefined ? undefined : [member];
  }

  /** The role that a name stands for where a whole family cannot: `rule` says why not. */
  one(use: ast.RoleUse, bindings: Bindings, rule: string): string | undefined {
    if (!isWholeFamily(use)) return this.all(use, bindings)?.[0];
    const name = use.role.$refText;
    const message = `${name} is a family, and ${rule}. Name a member, as in \`for i in 1..N { … ${name}[i] … }\`.`;
    return this.evaluator.report('bad-index', use, bindings, message);
  }

  /** The role or family behind a name, which inside a called protocol is the caller's. */
  nameOf({ role }: ast.RoleUse, bindings: Bindings): string | undefined {
    return role.ref && (bindings.roles?.get(role.ref.name) ?? role.ref.name);
  }

  private refuse(code: 'limit' | 'duplicate-name', role: ast.RoleDeclaration, message: string): void {
    this.evaluator.report(code, role, UNBOUND, message);
    this.complete = false;
  }
}

export function isWholeFamily(use: ast.RoleUse): boolean {
  return use.role.ref?.size !== undefined && use.index === undefined;
}
