import { CRASH, labelNeedsParentheses, writeLabel, writeName } from '@crashstop/core';
import {
  ast,
  declarationsOf,
  fileOf,
  isClassicScribble,
  isGlobal,
  kindOf,
  namedBlocksOf,
  nameOfWord,
  visibleTopLevels,
  type Token,
} from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { KEYWORD_MEANINGS } from '../hover/keywords.js';
import { ownerOf, routesOf } from '../occurrences/routes.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { isAtLineEnd, openParentheses, withStatement, type TypingContext } from './context.js';
import { declared, enclosingLoops, typesAfter } from './names.js';
import { continuationSnippet, localSnippet, NAMED_BLOCK, protocolSnippets } from './snippets.js';
import { escapeSnippet, keywords, type Suggestion } from './suggestion.js';

/** Between the braces of a protocol. */
export function suggestInProtocol(context: TypingContext): Suggestion[] {
  const protocols = declarationsOf(withStatement(context)).filter(ast.isProtocolDeclaration);
  const protocol = protocols.findLast(({ $cstNode }) => $cstNode && $cstNode.offset < context.word.start);
  return protocol ? new ProtocolCompleter(context, protocol).suggestions() : [];
}

class ProtocolCompleter {
  /** The role whose `local` block holds the cursor. */
  private readonly owner: string | undefined;

  constructor(
    private readonly context: TypingContext,
    private readonly protocol: ast.ProtocolDeclaration,
  ) {
    const local = context.blocks.find(([keyword]) => kindOf(keyword) === 'local');
    this.owner = local && nameOfWord(local[local.length - 1].image);
  }

  suggestions(): Suggestion[] {
    const { head } = this.context;
    if (head.length === 0)
      return this.owner !== undefined || isGlobal(this.protocol) ? this.statements() : this.blocks();
    const last = kindOf(head.at(-1));
    const isInParentheses = openParentheses(head).length > 0;
    switch (kindOf(head[0])) {
      case 'local':
        return last === 'at'
          ? this.roles()
          : head.length === 1
            ? declared(this.rolesWithoutBlock())
            : head.length === 2
              ? keywords('at')
              : [];
      case 'choice':
        return last === 'at' ? this.roles() : head.length === 1 ? keywords('at') : [];
      case 'continue':
        return head.length === 1 ? enclosingLoops(this.context) : [];
      case 'do':
        return head.length === 1 ? this.callees() : isInParentheses && last !== 'ID' ? this.roles(head.slice(2)) : [];
      case 'ID':
      case '(':
        return isInParentheses ? (last === 'ID' ? [] : typesAfter(head, fileOf(this.protocol))) : this.parties();
      default:
        return [];
    }
  }

  private blocks(): Suggestion[] {
    const blocks = [
      ...this.rolesWithoutBlock().map(({ name }) => localSnippet(writeName(name))),
      ...keywords('local'),
      NAMED_BLOCK,
    ];
    // `global` is optional, so a protocol that has no block yet may still become one.
    return this.protocol.locals.length === 0 ? [...blocks, ...this.statements()] : blocks;
  }

  private statements(): Suggestion[] {
    const follows = kindOf(this.context.closed?.[0]);
    const [first = 'Role', second = 'Peer'] = this.peers().map(({ name }) => writeName(name));
    const inLoop = enclosingLoops(this.context).length > 0;
    return [
      ...(follows === 'choice' || follows === 'or' ? [...keywords('or'), continuationSnippet('or')] : []),
      ...this.messages(),
      ...this.crashes(),
      ...keywords('choice', 'rec', ...(inLoop ? ['continue'] : []), 'do', 'end'),
      ...protocolSnippets(first, this.owner === undefined ? second : undefined),
    ];
  }

  /** What other roles send to this one or expect from it, those that it lacks first. In a global protocol, the messages so far. */
  private messages(): Suggestion[] {
    const { owner, context } = this;
    const routes = [...routesOf(this.protocol).values()].filter(
      ({ from, to, label }) => label !== CRASH && (owner === undefined || from === owner || to === owner),
    );
    const offers = routes.flatMap(({ from, to, label, messages }) => {
      const others = messages.filter((message) =>
        owner === undefined ? message.$cstNode?.offset !== context.word.start : ownerOf(message) !== owner,
      );
      if (others.length === 0) return [];
      const parties = [
        ...(from === owner ? [] : ['from', writeName(from)]),
        ...(to === owner ? [] : ['to', writeName(to)]),
      ].join(' ');
      const statement = `${writeLabel(label)}(${others[0].payloads.map(sourceOf).join(', ')}) ${parties};`;
      const word =
        label === ''
          ? '()'
          : labelNeedsParentheses(label) && kindOf(context.rest[0]) !== '('
            ? writeName(label)
            : writeLabel(label);
      return [
        {
          isAnswered: others.length < messages.length,
          suggestion: this.message(word, parties, statement, docCommentOf(others[0])),
        },
      ];
    });
    return offers.sort((a, b) => Number(a.isAnswered) - Number(b.isAnswered)).map(({ suggestion }) => suggestion);
  }

  private crashes(): Suggestion[] {
    const unreliable = isClassicScribble(fileOf(this.protocol)) ? [] : this.peers().filter(({ reliable }) => !reliable);
    if (this.owner === undefined || !isAtLineEnd(this.context)) return keywords(CRASH);
    return unreliable.map(({ name }) =>
      this.message(CRASH, `from ${writeName(name)}`, `crash from ${writeName(name)};`, KEYWORD_MEANINGS.get(CRASH)),
    );
  }

  private message(label: string, parties: string, statement: string, documentation: string | undefined): Suggestion {
    const snippet = isAtLineEnd(this.context) ? escapeSnippet(statement) : undefined;
    return {
      label,
      labelDetails: { description: parties },
      detail: statement,
      kind: CompletionItemKind.EnumMember,
      documentation,
      snippet,
    };
  }

  /** After the label and the payloads. */
  private parties(): Suggestion[] {
    const { head } = this.context;
    const start = head.findIndex((token) => kindOf(token) === 'from' || kindOf(token) === 'to');
    if (start < 0)
      return this.owner === undefined || head[0].image === CRASH ? keywords('from') : keywords('to', 'from');
    if (kindOf(head.at(-1)) === 'ID')
      return this.owner === undefined && head.length === start + 2 ? keywords('to') : [];
    return this.roles(head.slice(start), this.peers());
  }

  private callees(): Suggestion[] {
    if (this.owner !== undefined)
      return declared(namedBlocksOf(this.protocol).filter(({ role }) => role?.$refText === this.owner));
    return declared(visibleTopLevels(fileOf(this.protocol)).filter(ast.isProtocolDeclaration).filter(isGlobal));
  }

  private roles(
    written: readonly Token[] = [],
    among: readonly ast.RoleDeclaration[] = this.protocol.roles,
  ): Suggestion[] {
    const taken = new Set(written.filter((token) => kindOf(token) === 'ID').map(({ image }) => nameOfWord(image)));
    return declared(among.filter(({ name }) => !taken.has(name)));
  }

  private peers(): ast.RoleDeclaration[] {
    return this.protocol.roles.filter(({ name }) => name !== undefined && name !== this.owner);
  }

  private rolesWithoutBlock(): ast.RoleDeclaration[] {
    const start = this.context.head[0]?.startOffset;
    const served = new Set(
      this.protocol.locals
        .filter(({ name, $cstNode }) => name === undefined && $cstNode?.offset !== start)
        .map(({ role }) => role?.$refText),
    );
    return this.peers().filter(({ name }) => !served.has(name));
  }
}
