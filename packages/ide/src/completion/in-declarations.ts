import { PROPERTIES } from '@crashstop/core';
import { kindOf, PROPERTY_MEANINGS } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { openParentheses, withStatement, type TypingContext } from './context.js';
import { typesAfter } from './names.js';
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
        : [...keywords('protocol', 'global', 'aux', 'process', 'type', 'import'), ...DECLARATION_SNIPPETS];
    case 'process':
      return last === ':' || last === '@' ? typesAfter(head, withStatement(context)) : [];
    case 'aux':
    case 'global':
    case 'protocol':
      return suggestInProtocolHead(context);
    default:
      return [];
  }
}

function suggestInProtocolHead({ file, head, rest }: TypingContext): Suggestion[] {
  const last = head[head.length - 1];
  if (kindOf(last) === 'aux') return keywords('global', 'protocol');
  if (kindOf(last) === 'global') return keywords('protocol');
  if (openParentheses(head).length > 0) {
    const reliable = file.notation === 'scribble' ? 'safe' : 'reliable';
    if (last.image === '(' || last.image === ',')
      return kindOf(rest[0]) === 'role' ? keywords(reliable) : keywords('role', `${reliable} role`);
    return (last.image === 'reliable' || last.image === 'safe') && kindOf(head.at(-2)) !== 'role'
      ? keywords('role')
      : [];
  }
  const ensures = head.findIndex((token) => kindOf(token) === 'ensures');
  if (ensures >= 0) {
    const listed = [...head.slice(ensures + 1), ...rest]
      .map(({ image }) => image)
      .join('')
      .split(/[,{]/);
    const isAfterProperty = kindOf(last) === 'ID';
    return PROPERTIES.filter((property) => !isAfterProperty && !listed.includes(property)).map((label) => ({
      label,
      kind: CompletionItemKind.Property,
      documentation: PROPERTY_MEANINGS[label],
    }));
  }
  if (kindOf(last) === 'NUMBER')
    return [{ label: last.image === '1' ? 'crash' : 'crashes', kind: CompletionItemKind.Keyword }];
  if (last.image === ')') return keywords('ensures', 'tolerates');
  return kindOf(head.at(-2)) === 'NUMBER' ? keywords('ensures') : [];
}
