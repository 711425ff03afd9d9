import { memberNamed } from '../model/members.js';
import { writeName } from '../model/names.js';
import type { Role } from '../model/protocol.js';

export type RoleDeclaration = Pick<Role, 'name' | 'reliable'>;

/** What one `role` in a header declares: a plain role, or a family with its members. */
export interface RoleGroup extends RoleDeclaration {
  readonly members?: readonly string[];
}

/**
 * How one protocol spells its roles. `Voter[1]` to `Voter[n]` become a family again, if they stand in a row and are
 * equally reliable. Any other name with brackets goes in backticks, so that no role ever changes its name.
 */
export class RoleSpelling {
  readonly groups: RoleGroup[] = [];
  private readonly families = new Map<string, RoleGroup>();

  constructor(roles: readonly RoleDeclaration[]) {
    const names = new Set(roles.map(({ name }) => name));
    for (let index = 0; index < roles.length;) {
      const { name, reliable } = roles[index];
      const family = memberNamed(name)?.family;
      const members: string[] = [];
      const isNext = (role?: RoleDeclaration): boolean =>
        role?.name === `${family}[${members.length + 1}]` && role.reliable === reliable;
      while (family !== undefined && !names.has(family) && isNext(roles[index + members.length]))
        members.push(roles[index + members.length].name);
      const group = members.length > 0 ? { name: family as string, reliable, members } : { name, reliable };
      for (const member of members) this.families.set(member, group);
      this.groups.push(group);
      index += members.length || 1;
    }
  }

  familyOf(role: string): RoleGroup | undefined {
    return this.families.get(role);
  }

  readonly write = (role: string): string => (this.families.has(role) ? writeRole(role) : writeName(role));

  declarations(): string {
    return this.groups
      .map(({ name, reliable, members }) => {
        return `${reliable ? 'reliable ' : ''}role ${writeName(name)}${members ? `[${members.length}]` : ''}`;
      })
      .join(', ');
  }
}

/** A role as `.mpst` source, where its family is declared. */
export function writeRole(role: string): string {
  const member = memberNamed(role);
  return member ? `${writeName(member.family)}[${member.number}]` : writeName(role);
}
