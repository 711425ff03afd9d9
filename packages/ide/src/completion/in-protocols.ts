import { CRASH, writeName } from '@crashstop/core';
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
import { isAtLineEnd, openParentheses, withoutIndices, withStatement, type TypingContext } from './context.js';
import { suggestInRule } from './in-rules.js';
import { crashesOf, knownMessages, memberSnippet } from './messages.js';
import { declared, enclosingLoops, indexed, protocolEndingAt, topLevelGroups, typesAt } from './names.js';
import {
  continuationSnippet,
  EXPANDED_SNIPPETS,
  handlerSnippets,
  localSnippet,
  NAMED_BLOCKS,
  protocolSnippets,
  RULE_SNIPPETS,
} from './snippets.js';
import { keywords, snippetToPlainText, type Suggestion } from './suggestion.js';

/** Between the braces of a protocol. */
export function suggestInProtocol(context: TypingContext): Suggestion[] {
  const protocols = declarationsOf(withStatement(context)).filter(ast.isProtocolDeclaration);
  const protocol = protocols.findLast(({ $cstNode }) => $cstNode && $cstNode.offset < context.word.start);
  return protocol ? new ProtocolCompleter(context, protocol).suggestions() : [];
}

class ProtocolCompleter {
  /** The role whose `local` block holds the cursor. */
  private readonly owner: string | undefined;
  /** The statement so far, without its indices. */
  private readonly head: readonly Token[];

  constructor(
    private readonly context: TypingContext,
    private readonly protocol: ast.ProtocolDeclaration,
  ) {
    const local = context.blocks.find(([keyword]) => kindOf(keyword) === 'local');
    this.owner = local && nameOfWord(withoutIndices(local).at(-1)?.image ?? '');
    this.head = withoutIndices(context.head);
  }

  suggestions(): Suggestion[] {
    const { head, context } = this;
    if (head.length === 0)
      return [
        ...(this.owner !== undefined || isGlobal(this.protocol) ? this.statements() : this.blocks()),
        ...this.rules(),
      ];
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
        return last === 'at' ? this.deciders() : keywords(head.length === 1 ? 'at' : 'for');
      case 'or':
        return keywords('for');
      case 'else':
        return keywords('if');
      case 'on':
        return head.length === 1
          ? keywords('crash from')
          : head.length === 2
            ? keywords('from')
            : last === 'ID'
              ? []
              : this.roles(head, this.mortalPeers());
      case 'rule':
        return suggestInRule(context, this.protocol);
      case 'continue':
        return head.length === 1 ? enclosingLoops(this.context) : [];
      case 'do':
        return head.length === 1 ? this.callees() : this.arguments();
      case 'ID':
      case '(':
        return isInParentheses ? (last === 'ID' ? [] : this.types()) : this.parties();
      default:
        return [];
    }
  }

  private blocks(): Suggestion[] {
    const blocks = [
      ...this.rolesWithoutBlock().map(({ name, size }) => localSnippet(writeName(name), size !== undefined)),
      ...keywords('local'),
      ...NAMED_BLOCKS,
    ];
    // `global` is optional, so a protocol that has no block yet may still become one.
    return this.protocol.locals.length === 0 ? [...blocks, ...this.statements()] : blocks;
  }

  /** Other tools read Scribble files too, so what only this one knows is not suggested there. */
  private isExtended(): boolean {
    return this.context.file.notation === 'mpst';
  }

  private rules(): Suggestion[] {
    return this.isExtended() && this.context.blocks.length === 1 ? [...keywords('rule'), ...RULE_SNIPPETS] : [];
  }

  private statements(): Suggestion[] {
    const closed = this.context.closed?.map(kindOf) ?? [];
    const joiner = closed.includes('if') ? 'else' : closed[0] === 'choice' || closed[0] === 'or' ? 'or' : undefined;
    const [first = 'Role', second = 'Peer'] = this.peers().map((role) =>
      snippetToPlainText(memberSnippet(this.context, role)),
    );
    const mortal = writeName(this.mortalPeers()[0]?.name ?? 'Role');
    const [attempt, handler] = handlerSnippets(mortal);
    const inLoop = enclosingLoops(this.context).length > 0;
    return [
      ...(joiner ? [...keywords(joiner), continuationSnippet(joiner)] : []),
      ...(closed[0] === 'try' || closed[0] === 'on' ? [...keywords('on crash from'), handler] : []),
      ...this.signatures(),
      ...knownMessages(this.context, this.protocol, this.owner),
      ...(this.owner !== undefined && isAtLineEnd(this.context)
        ? crashesOf(this.context, this.mortalPeers())
        : keywords(CRASH)),
      ...keywords('choice', 'rec', ...(inLoop ? ['continue'] : []), 'do', 'end'),
      ...(this.isExtended() ? keywords('try', 'for', 'if') : []),
      ...protocolSnippets(first, this.owner === undefined ? second : undefined),
      ...(this.isExtended() ? [attempt, ...EXPANDED_SNIPPETS] : []),
    ];
  }

  /** After the label and the payloads. */
  private parties(): Suggestion[] {
    const { head } = this;
    const start = head.findIndex((token) => kindOf(token) === 'from' || kindOf(token) === 'to');
    if (start < 0)
      return this.owner === undefined || head[0].image === CRASH ? keywords('from') : keywords('to', 'from');
    if (kindOf(head.at(-1)) === 'ID')
      return this.owner === undefined && head.length === start + 2 ? keywords('to') : [];
    return kindOf(head.at(-1)) === 'from'
      ? indexed(this.context, this.peers())
      : this.roles(head.slice(start), this.peers());
  }

  private callees(): Suggestion[] {
    if (this.owner !== undefined)
      return indexed(
        this.context,
        namedBlocksOf(this.protocol).filter(({ role }) => role?.$refText === this.owner),
      );
    return topLevelGroups(fileOf(this.protocol)).flatMap(([prefix, nodes]) =>
      indexed(this.context, nodes.filter(ast.isProtocolDeclaration).filter(isGlobal), prefix),
    );
  }

  /** In the brackets of a `do`. */
  private arguments(): Suggestion[] {
    const { head, context } = this;
    const last = kindOf(head.at(-1));
    const [isGeneric, [open]] = [openParentheses(head, '<>').length > 0, openParentheses(head)];
    if (last === 'as') {
      const name = head[head.findIndex(({ image }) => image === '<' || image === '(') - 1];
      const callee = protocolEndingAt(context, name, fileOf(this.protocol));
      return declared((isGeneric ? callee?.parameters : callee?.roles) ?? []);
    }
    if (last === 'ID' || last === ')') return [];
    if (isGeneric) return [...(open === undefined && last !== '@' ? this.signatures() : []), ...this.types()];
    return open === undefined
      ? []
      : this.roles(head.slice(open).filter((_, place, given) => kindOf(given[place - 1]) !== 'as'));
  }

  private types(): Suggestion[] {
    return typesAt(this.context, fileOf(this.protocol), this.protocol.parameters);
  }

  /** The names that stand for whole messages. */
  private signatures(): Suggestion[] {
    const named = [
      ...this.protocol.parameters,
      ...visibleTopLevels(fileOf(this.protocol)).filter(ast.isTypeDeclaration),
    ];
    return declared(named.filter(({ kind }) => kind === 'sig'));
  }

  private roles(
    written: readonly Token[] = [],
    among: readonly ast.RoleDeclaration[] = this.protocol.roles,
  ): Suggestion[] {
    const taken = new Set(written.filter((token) => kindOf(token) === 'ID').map(({ image }) => nameOfWord(image)));
    return declared(among.filter(({ name, size }) => size !== undefined || !taken.has(name)));
  }

  /** In a family's own block, its bare name is the member itself. */
  private deciders(): Suggestion[] {
    return this.protocol.roles.flatMap((role) =>
      role.name === this.owner ? declared([role]) : indexed(this.context, [role]),
    );
  }

  /** The members of a family are each other's peers. */
  private peers(): ast.RoleDeclaration[] {
    return this.protocol.roles.filter(({ name, size }) => name !== undefined && (name !== this.owner || size));
  }

  private mortalPeers(): ast.RoleDeclaration[] {
    return isClassicScribble(fileOf(this.protocol)) ? [] : this.peers().filter(({ reliable }) => !reliable);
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
