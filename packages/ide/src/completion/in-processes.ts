import { writeName } from '@crashstop/core';
import { ast, kindOf, visibleTopLevels } from '@crashstop/language';
import {
  isAmongBranches,
  isAtLineEnd,
  isBeforeValue,
  openParentheses,
  withStatement,
  type TypingContext,
} from './context.js';
import { integerNames } from './integers.js';
import { declared, enclosingLoops, indexStops, isUsableProtocol, topLevelGroups } from './names.js';
import { continuationSnippet, PROCESS_SNIPPETS } from './snippets.js';
import { escapeSnippet, keywords, type Suggestion } from './suggestion.js';

/** Between the braces of a process. Endpoints, peers, labels and variables depend on types, and are offered elsewhere. */
export function suggestInProcess(context: TypingContext): Suggestion[] {
  const { head } = context;
  if (isAmongBranches(context)) return [];
  if (head.length === 0) return statements(context);
  const [first, last] = [kindOf(head[0]), kindOf(head.at(-1))];
  if (last === 'continue') return enclosingLoops(context);
  if (last === 'else') return keywords('if');
  if (last === 'par' || last === 'and') return keywords('for');
  if (first === 'new')
    return last === ':'
      ? topLevelGroups(withStatement(context)).flatMap(([prefix, nodes]) =>
          declared(nodes.filter(isUsableProtocol), prefix),
        )
      : [];
  const takesValue =
    first !== 'receive' && (first !== 'send' || openParentheses(head).length > 0) && isBeforeValue(head.at(-1));
  return takesValue
    ? [
        ...integerNames(context),
        ...keywords('true', 'false'),
        ...declared(visibleTopLevels(withStatement(context)).filter(ast.isTypeDeclaration)),
      ]
    : [];
}

function statements(context: TypingContext): Suggestion[] {
  const closed = context.closed?.map(kindOf) ?? [];
  const joiner = closed.includes('if') ? 'else' : closed[0] === 'par' || closed[0] === 'and' ? 'and' : undefined;
  const calls = visibleTopLevels(withStatement(context))
    .filter(ast.isProcessDeclaration)
    .flatMap((process) => {
      const stops = process.parameters.map(
        ({ name = '' }, index) => `\${${process.indices.length + index + 1}:${escapeSnippet(writeName(name))}}`,
      );
      return declared([process]).map((call) =>
        isAtLineEnd(context)
          ? { ...call, snippet: `${escapeSnippet(call.label)}${indexStops(context, process)}(${stops.join(', ')});` }
          : call,
      );
    });
  return [
    ...(joiner ? [...keywords(joiner), continuationSnippet(joiner)] : []),
    ...keywords(
      'send',
      'receive',
      'if',
      'for',
      'let',
      'print',
      'new',
      'par',
      'rec',
      ...(enclosingLoops(context).length > 0 ? ['continue'] : []),
      'end',
    ),
    ...calls,
    ...PROCESS_SNIPPETS,
  ];
}
