import { ast, kindOf, visibleTopLevels } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { OPERAND_ENDS } from '../text/token-search.js';
import { isInProcess, openParentheses, withStatement, type TypingContext } from './context.js';
import { declared, declaresIndices, indicesInScope } from './names.js';
import { keywords, type Suggestion } from './suggestion.js';

const INSIDE_AN_EXPRESSION = /^(?:ID|NUMBER|[()!<>=+*/%&|.-]+)$/;

/** What may be written in an expression that is worked out before the check; nothing at all if the cursor is elsewhere. */
export function suggestInInteger(context: TypingContext): Suggestion[] | undefined {
  const { head } = context;
  const isAfterOperand = OPERAND_ENDS.has(kindOf(head.at(-1)));
  const bracket = openParentheses(head, '[]').at(-1);
  if (bracket !== undefined) {
    if (holdsRole(context, bracket)) return undefined;
    return isAfterOperand || declaresIndices(head, bracket) ? [] : integerNames(context);
  }
  const start = head.findLastIndex((token) => !INSIDE_AN_EXPRESSION.test(kindOf(token) ?? ''));
  switch (kindOf(head[start])) {
    case 'for':
      return head.length === start + 2 ? keywords('in') : [];
    case 'in':
      return isAfterOperand ? keywords('for') : integerNames(context);
    case 'const':
      return isAfterOperand || head.length === 1 ? [] : integerNames(context);
    case 'if':
      return isInProcess(context) ? undefined : isAfterOperand ? [] : integerNames(context);
    case 'tolerates':
      return isAfterOperand ? undefined : integerNames(context);
    case 'queues':
      return isAfterOperand
        ? undefined
        : [...keywords(...(head.length === start + 1 ? ['unbounded'] : [])), ...integerNames(context)];
    default:
      return undefined;
  }
}

/** The indices in scope, innermost first, then the constants. A constant may use only those before it. */
export function integerNames(context: TypingContext): Suggestion[] {
  const file = withStatement(context);
  const end = kindOf(context.head[0]) === 'const' ? context.head[0].startOffset : Infinity;
  const constants = visibleTopLevels(file)
    .filter(ast.isConstant)
    .filter(({ $container, $cstNode }) => $container !== file.parseResult.value || ($cstNode?.offset ?? 0) < end);
  const indices = indicesInScope(context);
  return [
    ...indices.map((label) => ({ label, kind: CompletionItemKind.Value, detail: 'an index' })),
    ...declared(constants).filter(({ label }) => !indices.includes(label)),
  ];
}

/** As in `c[Peer]`, and not in `c[Voter[i]]`, `voter[i](…)` or `Commit@Voter[i]`. */
function holdsRole(context: TypingContext, bracket: number): boolean {
  const { head, blocks } = context;
  return (
    blocks.length > 0 &&
    isInProcess(context) &&
    openParentheses(head, '[]').length === 1 &&
    !(bracket === 1 && kindOf(head[0]) === 'ID')
  );
}
