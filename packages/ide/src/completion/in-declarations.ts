import { PROPERTIES } from '@crashstop/core';
import { kindOf, PROPERTY_MEANINGS } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { CLAUSES } from '../text/token-search.js';
import { openParentheses, withStatement, type TypingContext } from './context.js';
import { typesAt } from './names.js';
import { DECLARATION_SNIPPETS, GLOBAL_PROTOCOL } from './snippets.js';
import { keywords, type Suggestion } from './suggestion.js';

/** Outside every block: a new declaration, or the head of one. */
export function suggestInDeclaration(context: TypingContext): Suggestion[] {
  const { file, head } = context;
  const last = head.at(-1)?.image;
  switch (kindOf(head[0])) {
    case undefined:
      return file.notation === 'scribble'
        ? [...keywords('global', 'aux', 'protocol', 'type', 'data', 'module', 'import'), GLOBAL_PROTOCOL]
        : [...keywords('protocol', 'global', 'aux', 'process', 'type', 'const', 'import'), ...DECLARATION_SNIPPETS];
    case 'process':
      return last === ':' || last === '@' ? typesAt(context, withStatement(context)) : [];
    case 'aux':
    case 'global':
    case 'protocol':
      return suggestInProtocolHead(context);
    default:
      return [];
  }
}

function suggestInProtocolHead(context: TypingContext): Suggestion[] {
  const { file, head, rest } = context;
  const last = head[head.length - 1];
  if (kindOf(last) === 'aux') return keywords('global', 'protocol');
  if (kindOf(last) === 'global') return keywords('protocol');
  const clause = head.findLastIndex((token) => CLAUSES.has(kindOf(token)));
  if (clause >= 0) return suggestInClause(context, clause);
  if (openParentheses(head).length === 0)
    return last.image === ')'
      ? furtherClauses(context)
      : last.image === '<' || last.image === ','
        ? keywords('sig', 'type')
        : [];
  const reliable = file.notation === 'scribble' ? 'safe' : 'reliable';
  if (last.image === '(' || last.image === ',')
    return kindOf(rest[0]) === 'role' ? keywords(reliable) : keywords('role', `${reliable} role`);
  return (last.image === 'reliable' || last.image === 'safe') && kindOf(head.at(-2)) !== 'role' ? keywords('role') : [];
}

function suggestInClause(context: TypingContext, start: number): Suggestion[] {
  const { head, rest } = context;
  const [clause, last] = [kindOf(head[start]), kindOf(head.at(-1))];
  if (clause === 'tolerates' && last !== 'crash' && last !== 'crashes') {
    const isOne = head.length === start + 2 && head[start + 1].image === '1';
    return [{ label: isOne ? 'crash' : 'crashes', kind: CompletionItemKind.Keyword }];
  }
  if (clause === 'queues' && last !== 'volatile') return [...keywords('volatile'), ...furtherClauses(context)];
  if (clause !== 'ensures' || last === 'ID') return furtherClauses(context);
  const listed = [...head.slice(start + 1), ...rest]
    .map((token) => (kindOf(token) === 'ID' || token.image === '-' ? token.image : ','))
    .join('')
    .split(',');
  return PROPERTIES.filter((property) => !listed.includes(property)).map((label) => ({
    label,
    kind: CompletionItemKind.Property,
    documentation: PROPERTY_MEANINGS[label],
  }));
}

function furtherClauses({ head, rest }: TypingContext): Suggestion[] {
  const written = new Set([...head, ...rest].map(kindOf));
  return keywords(...[...CLAUSES].flatMap((clause) => (clause === undefined || written.has(clause) ? [] : clause)));
}
