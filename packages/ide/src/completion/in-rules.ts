import { CRASH, writeLabel } from '@crashstop/core';
import { kindOf, nameOfWord, type ast, type Token } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { routesOf, type Route } from '../occurrences/routes.js';
import { withoutIndices, type TypingContext } from './context.js';
import { declared } from './names.js';
import { escapeSnippet, keywordsIn, type Suggestion } from './suggestion.js';

const MODES = ['never', 'possibly', 'eventually'];
const BEFORE_AN_EVENT = new Set([...MODES, 'after', 'until', 'and', 'or']);

/** In a rule: its words, and the labels and roles that the protocol has. */
export function suggestInRule({ head: written, rest }: TypingContext, protocol: ast.ProtocolDeclaration): Suggestion[] {
  const head = withoutIndices(written);
  const kinds = head.map((token) => kindOf(token) ?? '');
  const last = kinds.at(-1);
  if (!kinds.includes(':')) return head.length === 2 ? keywordsIn('rule', 'for') : [];
  if (last === ':') return keywordsIn('rule', ...MODES, 'after');
  const event = head.slice(kinds.findLastIndex((kind) => BEFORE_AN_EVENT.has(kind)) + 1);
  const routes = [...routesOf(protocol).values()];
  if (event.every(({ image }) => image === '(')) {
    const mortal = declared(protocol.roles.filter(({ reliable }) => !reliable));
    const hasVerb = rest[0]?.image === 'crashes' || rest[0]?.image === '[';
    return [
      ...labelsOf(routes),
      ...mortal.map((role) => (hasVerb ? role : { ...role, snippet: `${escapeSnippet(role.label)} crashes` })),
      ...keywordsIn('rule', 'sent', CRASH),
    ];
  }
  if (last === 'sent' || (event.at(-1)?.image === 'sent' && event.length === 1)) return labelsOf(routes);
  if (last === 'from' || last === 'to') return partiesIn(event, last, routes, protocol);
  const words = event.map(kindOf);
  const name = nameOfWord(head[head.length - 1].image);
  const isRole =
    !words.includes('sent') &&
    words.filter((word) => word !== '(').length === 1 &&
    protocol.roles.some((role) => role.name === name);
  if (isRole && !routes.some(({ label }) => label === name)) return keywordsIn('rule', 'crashes');
  const mode = kinds.find((kind) => MODES.includes(kind));
  return keywordsIn(
    'rule',
    ...(words.includes('crashes') || words.includes('to') ? [] : words.includes('from') ? ['to'] : ['from', 'to']),
    'or',
    ...(mode === undefined ? MODES : mode === 'eventually' || kinds.includes('until') ? [] : ['and', 'until']),
  );
}

function labelsOf(routes: readonly Route[]): Suggestion[] {
  return [...new Set(routes.map(({ label }) => label))]
    .filter((label) => label !== CRASH)
    .map((label) => ({ label: writeLabel(label) || '()', kind: CompletionItemKind.EnumMember }));
}

/** The roles that send, or receive, the event's label; for one that no message has, all roles. */
function partiesIn(
  event: readonly Token[],
  side: 'from' | 'to',
  routes: readonly Route[],
  { roles }: ast.ProtocolDeclaration,
): Suggestion[] {
  const [label, sender] = event.filter((token) => kindOf(token) === 'ID').map(({ image }) => nameOfWord(image));
  const fitting = routes.filter(
    (route) => route.label === label && label !== CRASH && (sender === undefined || route.from === sender),
  );
  const names = new Set(fitting.map((route) => route[side]));
  return declared(roles.filter(({ name }) => names.size === 0 || names.has(name)));
}
