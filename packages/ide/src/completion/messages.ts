import { CRASH, labelNeedsParentheses, writeLabel, writeName } from '@crashstop/core';
import { ast, kindOf } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { isReceived, routesOf, signatureNamedBy } from '../occurrences/routes.js';
import { KEYWORD_MEANINGS } from '../text/keyword-meanings.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { isAtLineEnd, type TypingContext } from './context.js';
import { indexStops, indicesInScope } from './names.js';
import { escapeSnippet, snippetToPlainText, type Suggestion } from './suggestion.js';

/** What other roles send to `owner` or expect from it, those that it lacks first. In a global protocol, the messages so far. */
export function knownMessages(
  context: TypingContext,
  protocol: ast.ProtocolDeclaration,
  owner: string | undefined,
): Suggestion[] {
  const roles = new Map(protocol.roles.map((role) => [role.name, role]));
  // A whole family may receive, so a member is named only where there is an index to do it with.
  const namesMembers = indicesInScope(context).length > 0;
  const party = (side: 'from' | 'to', name: string): string => {
    const role = side === 'from' || namesMembers ? roles.get(name) : undefined;
    return `${side} ${role ? memberSnippet(context, role, side === 'from' || owner !== undefined ? 1 : 2) : escapeSnippet(writeName(name))}`;
  };
  const offers = [...routesOf(protocol).values()].flatMap(({ from, to, label, mentions }) => {
    const messages = mentions.filter(ast.isMessage).filter((message) => label !== CRASH && !signatureNamedBy(message));
    const offer = (
      parties: string,
      isModel: (message: ast.Message) => boolean,
    ): { isAnswered: boolean; suggestion: Suggestion }[] => {
      const model = messages.find(isModel);
      return model ? [{ isAnswered: !messages.every(isModel), suggestion: like(context, model, parties) }] : [];
    };
    if (owner === undefined)
      return offer(
        `${party('from', from)} ${party('to', to)}`,
        ({ $cstNode }) => $cstNode?.offset !== context.word.start,
      );
    // Between the members of a family, a route has both of its ends in one block.
    return [
      ...(from === owner ? offer(party('to', to), isReceived) : []),
      ...(to === owner ? offer(party('from', from), (message) => !isReceived(message)) : []),
    ];
  });
  return offers.sort((a, b) => Number(a.isAnswered) - Number(b.isAnswered)).map(({ suggestion }) => suggestion);
}

export function crashesOf(context: TypingContext, peers: readonly ast.RoleDeclaration[]): Suggestion[] {
  return peers.map((peer) =>
    statement(context, CRASH, CRASH, `from ${memberSnippet(context, peer)}`, KEYWORD_MEANINGS.get(CRASH)),
  );
}

/** A role as a piece of a snippet: of a family, one member. */
export function memberSnippet(context: TypingContext, role: ast.RoleDeclaration, stop = 1): string {
  return escapeSnippet(writeName(role.name)) + indexStops(context, role, stop);
}

/** A statement with the label and payloads of another. `parties` is a piece of a snippet. */
function like(context: TypingContext, model: ast.Message, parties: string): Suggestion {
  const { label = '', payloads } = model;
  const message = escapeSnippet(`${writeLabel(label)}(${payloads.map(sourceOf).join(', ')})`);
  const needsQuotes = labelNeedsParentheses(label) && kindOf(context.rest[0]) !== '(';
  const word = label === '' ? '()' : needsQuotes ? writeName(label) : writeLabel(label);
  return statement(context, word, message, parties, docCommentOf(model));
}

function statement(
  context: TypingContext,
  label: string,
  message: string,
  parties: string,
  documentation: string | undefined,
): Suggestion {
  const snippet = `${message} ${parties};`;
  return {
    label,
    labelDetails: { description: snippetToPlainText(parties) },
    detail: snippetToPlainText(snippet),
    kind: CompletionItemKind.EnumMember,
    documentation,
    snippet: isAtLineEnd(context) ? snippet : undefined,
  };
}
