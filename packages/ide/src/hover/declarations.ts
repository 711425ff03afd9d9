import { localTypeToMpst } from '@crashstop/core';
import {
  analyse,
  ast,
  Constants,
  countOf,
  Evaluator,
  fileOf,
  integerNamedBy,
  isClassicScribble,
  UNBOUND,
} from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { sourceOf } from '../text/source-text.js';

export interface Facts {
  readonly code?: string;
  /** Backticks mark code in it. */
  readonly note?: string;
  /** Source text that the note leads up to. */
  readonly excerpt?: string;
}

const MOST_LINES = 12;

export function describeConstant(constant: ast.Constant, { file }: NameOccurrence): Facts {
  const value = new Constants(file).valueOf(constant);
  const code = sourceOf(constant);
  if (value === undefined || (ast.isNumberLiteral(constant.value) && Number(constant.value.text) === value))
    return { code };
  const isSet = file.constants.has(constant.name);
  return {
    code,
    note: isSet ? `It is set to ${value} for now, in place of what the file says.` : `Its value is ${value}.`,
  };
}

export function describeIndex({ $container: owner, name }: ast.Index): Facts {
  const code = sourceOf(owner);
  if (ast.isIndexRange(owner)) {
    const [low, high] = [owner.low, owner.high].map((bound) => valueOf(bound));
    if (low === undefined || high === undefined) return { code };
    return {
      code,
      note:
        high < low ? `It takes no value, since ${high} is less than ${low}.` : `It takes the values ${low} to ${high}.`,
    };
  }
  if (ast.isLocal(owner) && owner.member?.name === name)
    return { code, note: `The number of this member of ${owner.role?.$refText}.` };
  return { code, note: `An index of ${owner.name}, which is built once for each set of values that it is given.` };
}

/** `use` is the word under the cursor, which may pick one member of a family. */
export function describeRole(role: ast.RoleDeclaration, use: NameOccurrence): Facts {
  const code = sourceOf(role);
  const protocol = role.$container.name ?? 'this protocol';
  if (!role.size) return { code, note: `A role of ${protocol}. ${describeMortality(role, 'It')}` };
  const size = valueOf(role.size);
  const intro = `A family of ${size === undefined ? 'roles' : countOf(size, 'role', 'roles')} of ${protocol}, numbered from 1. ${describeMortality(role, 'Each')}`;
  const index = indexIn(use.node);
  const member = `${role.name}[${valueOf(index) ?? 1}]`;
  const excerpt = typeOfMember(role, member);
  return { code, note: excerpt === undefined ? intro : `${intro} This is what ${member} does:`, excerpt };
}

function indexIn(node: AstNode): ast.Expression | undefined {
  return ast.isRoleUse(node) || ast.isRoleName(node)
    ? node.index
    : ast.isEndpointType(node)
      ? node.indices[0]
      : undefined;
}

function typeOfMember(role: ast.RoleDeclaration, member: string): string | undefined {
  const model = analyse(fileOf(role)).protocols.find(({ declaration }) => declaration === role.$container);
  const start = model?.protocol.roles.find(({ name }) => name === member)?.start;
  return model && start !== undefined
    ? localTypeToMpst(model.protocol.nodes, start, { role: member, maxLines: MOST_LINES, endpointName: model.nameOf })
    : undefined;
}

function describeMortality(role: ast.RoleDeclaration, subject: string): string {
  const { aux, budgets } = role.$container;
  if (aux) return `Whether ${subject.toLowerCase()} may crash depends on the role that \`do\` gives for it.`;
  const never = subject === 'Each' ? 'They never crash' : 'It never crashes';
  if (role.reliable) return `${never}.`;
  if (isClassicScribble(fileOf(role))) return `${never}, since this Scribble file does not speak of crashes.`;
  const count = valueOf(budgets[0]?.count);
  return count === undefined
    ? `${subject} may crash.`
    : `${subject} may crash, within the budget of ${countOf(count, 'crash', 'crashes')} in a run.`;
}

/** Nothing if it depends on an index, or has an error. */
function valueOf(expression: ast.Expression | undefined): number | undefined {
  if (!expression || AstUtils.streamAst(expression).filter(ast.isVariableUse).map(integerNamedBy).some(ast.isIndex))
    return undefined;
  return new Evaluator(new Constants(fileOf(expression))).integer(expression, UNBOUND);
}
