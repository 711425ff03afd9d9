import { CRASH, writeName, type NodeId } from '@crashstop/core';
import { ast, fileOf, protocolAround, type Bindings, type Site } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import type { Changes, Exchange, NewBranch } from '../search/changes.js';
import { declaredName, farewellOf, memberOf } from '../search/farewells.js';
import { nameIn } from './dialect.js';
import { Draft, spanOfNode } from './draft.js';
import { forAllMembers, type Instance } from './for-all-members.js';
import type { Handler } from './handlers.js';
import { addBranches, addChoice, addTry, openWith } from './placing.js';
import { isMulticast, type Obstacle } from './preparation.js';
import { halting, hasEnd, rewritten, Scripts, withoutLastEnds, type Script } from './script.js';
import { followedAround, groupedBy, isLast, siblingsOf, textOf, type Source } from './source.js';
import { linesOf, OWNER, renamed } from './statements.js';

/** A new branch, the statement that gets it, and where that statement's own text goes on, if the branch rejoins it. */
interface Placed {
  readonly branch: NewBranch;
  readonly site: Site;
  readonly target: ast.Choice | ast.Message;
  readonly until?: NodeId;
}

/** Writes changes into an `.mpst` or Scribble file. Each statement is edited once, for all its copies. */
export class MpstWriter {
  /** What in the user's text kept a change from being written as it should be. */
  readonly obstacles: Obstacle[] = [];
  private readonly draft: Draft;
  private readonly scripts: Scripts;
  private readonly declaration: ast.ProtocolDeclaration;
  private readonly isScribble: boolean;

  constructor(
    private readonly source: Source,
    private readonly changes: Changes,
    private readonly joins: boolean,
  ) {
    this.draft = new Draft(source.file);
    this.declaration = source.model.declaration as ast.ProtocolDeclaration;
    this.isScribble = source.file.notation === 'scribble';
    this.scripts = new Scripts(changes.exchanges, {
      joins,
      roles: source.model.protocol.roles.map(({ name }) => name),
      shares: source.model.families.size === 0,
      signatureOf: (from, way) => source.signatureOf(from, way),
    });
  }

  write(handlers: readonly Handler[]): string {
    const covered = new Set(handlers.flatMap(({ covers }) => covers));
    const placed = withoutInherited(
      this.changes.branches.flatMap((branch) => (covered.has(branch) ? [] : this.place(branch))),
    );
    const byTarget = groupedBy(placed, ({ target }) => target);
    this.scripts.share([
      ...[...byTarget.values()].flatMap((all) => [
        ...new Set(all.flatMap(({ branch, until }) => (until === undefined ? [branch.next] : []))),
      ]),
      ...handlers.flatMap(({ covers, isEmpty }) => (isEmpty ? [] : [covers[0].handler])),
    ]);
    this.writeTails();
    for (const all of byTarget.values()) this.writeBranches(all);
    for (const own of groupedBy(handlers, ({ owner }) => owner).values()) this.writeHandlers(own);
    this.writeBlocks();
    return this.draft.toString();
  }

  private place(branch: NewBranch): Placed[] {
    const site = this.source.siteAt(branch.place);
    const statement = site.statement as ast.Choice | ast.Message;
    if (fileOf(statement) !== this.source.file) return this.blockedBy('call', statement);
    const messages = [...site.messages].filter((entry): entry is [string, ast.Message] => ast.isMessage(entry[1]));
    const own = messages.filter(([, message]) => message === statement || message.$container.$container === statement);
    own.sort(([a], [b]) => Number(b === branch.like) - Number(a === branch.like));
    const [label, message] =
      own.find(([label]) => branch.siblings.get(label) === branch.next) ??
      own.find(([label]) => this.rejoins(branch.next, branch.siblings.get(label))) ??
      [];
    const isEnd = !this.changes.exchanges[branch.next];
    const until = label !== undefined && (this.joins || isEnd) ? branch.siblings.get(label) : undefined;
    let placed: Placed = { branch, site, target: statement };
    if (message && until !== undefined) {
      const isWhole = siblingsOf(message).length === 1 && !isMulticast(message);
      if (message === statement || isWhole) placed = { ...placed, until };
      else if (!isEnd) placed = { ...placed, target: message, until };
    }
    if (ast.isChoice(statement) && this.source.model.isGlobal && hasSeveralReceivers(statement) && own.length > 0)
      placed = { ...placed, target: message ?? own[0][1], until };
    return ast.isMessage(placed.target) && isMulticast(placed.target)
      ? this.blockedBy('multicast', placed.target)
      : [placed];
  }

  private rejoins(start: NodeId, sibling: NodeId | undefined): boolean {
    return sibling !== undefined && !!this.changes.exchanges[sibling] && this.scripts.alwaysComeTo([start], sibling);
  }

  private writeBranches(all: readonly Placed[]): void {
    const [{ target, site }] = all;
    const first = ast.isMessage(target) ? target : ([...site.messages.values()].find(ast.isMessage) as ast.Message);
    const sender = textOf((ast.isChoice(target) ? target.at : target.from) as AstNode);
    const isInPlace = protocolAround(first) === protocolAround(target);
    const receiver = isInPlace
      ? first.to.slice(0, 1).map(textOf)
      : this.namesAt(all[0].site.bindings, [all[0].branch.to]);
    const byLabel = [...groupedBy(all, ({ branch }) => this.source.signatureOf(branch.from, branch))];
    // A crash branch reads best last.
    byLabel.sort(([, a], [, b]) => Number(a[0].branch.label === CRASH) - Number(b[0].branch.label === CRASH));
    const scripts = byLabel.map(([, copies]) =>
      this.once(
        target,
        copies.map(({ branch, site, until }) => ({
          bindings: site.bindings,
          script: this.scripts.from(branch.next, until),
          owner: branch.to,
        })),
      ),
    );
    const followed = followedAround(target);
    // Scribble has no `end`, so what follows the receive must move into its first branch.
    const swallows = this.isScribble && !followed && !isLast(target) && scripts.some(hasEnd);
    const isOpen = !followed && (swallows || isLast(target)) && (this.isScribble || !protocolAround(target)?.aux);
    const branches = byLabel.map(([signature], index): string[] => {
      let script = isOpen ? withoutLastEnds(scripts[index]) : scripts[index];
      if (this.isScribble && hasEnd(script)) {
        this.blockedBy(ast.isDo(followed) ? 'call' : 'continuation', target);
        script = rewritten(script, (each) => (each.kind === 'end' ? halting(sender, receiver[0]) : [each]));
      }
      const head = [`${signature} from ${sender}`, ...(this.source.model.isGlobal ? receiver : [])].join(' to ');
      return [`${head};`, ...this.lines(script, target)];
    });
    if (swallows) addChoice(this.draft, siblingsOf(target).slice(target.$containerIndex), sender, branches);
    else if (ast.isChoice(target)) addBranches(this.draft, target, branches);
    else addChoice(this.draft, [target], sender, branches);
  }

  private writeTails(): void {
    const { tails, exchanges } = this.changes;
    const sites = tails.length > 0 ? this.source.sites() : [];
    const byMessage = groupedBy(tails, ({ place, label }) => this.source.siteAt(place).messages.get(label) as AstNode);
    for (const [message, own] of byMessage) {
      if (fileOf(message) !== this.source.file) continue;
      const { label } = own[0];
      const copies = sites.flatMap(([place, { messages, bindings }]) => {
        const tail = own.find((each) => each.place === place);
        const script = tail ? withoutLastEnds(this.scripts.from(tail.next)) : [];
        return messages.get(label) === message ? [{ bindings, script, owner: exchanges[place]?.owner }] : [];
      });
      const lines = this.lines(this.once(message, copies), message);
      if (ast.isHandler(message)) openWith(this.draft, message.body, lines);
      else this.draft.follow(spanOfNode(message), lines);
    }
  }

  private writeHandlers(handlers: readonly Handler[]): void {
    const { owner } = handlers[0];
    const local = this.declaration.locals.find(({ name, role }) => name === undefined && role.$refText === owner);
    const { statements } = local?.body ?? this.declaration;
    const headOf = (crashed: readonly string[]): string => `on crash from ${crashed.map(writeName).join(', ')}`;
    const written = handlers
      .filter(({ isEmpty }) => !isEmpty)
      .map(({ crashed, covers }) => {
        const copies = covers.map(({ to, handler }) => {
          const indices = new Map(local?.member ? [[local.member.name, memberOf(to)?.index ?? 0]] : []);
          return { bindings: { indices }, script: withoutLastEnds(this.scripts.from(handler)), owner: to };
        });
        const body = this.lines(this.once(statements[0], copies), statements[0]);
        return {
          head: headOf([crashed]),
          body,
          exchanges: this.scripts.exchangesFrom(covers.map(({ handler }) => handler)),
        };
      });
    const silent = handlers.flatMap(({ isEmpty, crashed }) => (isEmpty ? [crashed] : []));
    const empty = silent.length > 0 ? [{ head: headOf(silent), body: [] }] : [];
    // A handler is not covered by its own `try`.
    const nests = written.some(({ exchanges }) => exchanges.some(({ from }) => silent.includes(declaredName(from))));
    for (const group of nests ? [written, empty] : [[...written, ...empty]]) addTry(this.draft, statements, group);
  }

  /** Shared blocks follow the role's own, and `aux` protocols the protocol. Writing one may call for more. */
  private writeBlocks(): void {
    for (const block of this.scripts.blocks) {
      const roles = this.scripts.rolesFrom(block);
      const owner = this.changes.exchanges[block]?.owner;
      const home = this.declaration.locals.findLast(({ role }) => role.$refText === owner) ?? this.declaration;
      const script = renamed(withoutLastEnds(this.scripts.bodyOf(block)), (role) => (role === owner ? OWNER : role));
      const name = this.blockName(block);
      const parameters = roles.map((role) => `role ${nameIn(this.source.file, role)}`);
      const head =
        owner === undefined
          ? `\naux global protocol ${name}(${parameters.join(', ')}) {`
          : `local ${name} at ${writeName(owner)} {`;
      const { start, end } = spanOfNode(home);
      const after = ['', head, ...this.lines(script, home), '}'].join('\n');
      this.draft.add({ start, end: this.draft.withCommentsAfter(end), after });
    }
  }

  /** Names a block by who is first to hear in it, and by how that role learns what has gone wrong. */
  private blockName(block: NodeId): string {
    const { from, ways, owner } = this.changes.exchanges[block] as Exchange;
    const [{ to, label }] = ways;
    const who = owner ?? to;
    const signs = this.scripts
      .exchangesFrom([block])
      .filter(({ ways }) => ways[0].label === CRASH || farewellOf(ways[0].label));
    const sign = signs.find(({ ways }) => ways[0].to === who) ?? signs.find(({ from }) => from !== who) ?? signs.at(0);
    const news =
      sign?.ways[0].label === CRASH
        ? `without ${sign.from}`
        : sign && `after ${this.source.labelOf(sign.ways[0].label)}`;
    const opening = `${to} awaits ${this.source.labelOf(label)} from ${from}`;
    const phrases = news ? [`${who} ${news}`, `${from} to ${to} ${news}`, opening] : [opening];
    return this.source.words.name(`block ${block}`, phrases);
  }

  /** One script for all the copies of a statement, with the roles called what they are called there. */
  private once(at: AstNode, copies: readonly { bindings: Bindings; script: Script; owner?: string }[]): Script {
    const byIndices = new Map<string, Instance>();
    for (const { bindings, script: actual, owner } of copies) {
      let isNameless = false;
      const script = renamed(actual, (role) => {
        if (!this.source.model.isGlobal) return role === owner ? OWNER : role;
        const [name] = this.namesAt(bindings, [role]);
        isNameless ||= name === undefined;
        return name ?? role;
      });
      const key = JSON.stringify([...bindings.indices]);
      const [text, known] = [script, byIndices.get(key)?.script].map((each) => JSON.stringify(each ?? []));
      if (isNameless || (byIndices.has(key) && text !== known)) this.blockedBy('call', at);
      if (byIndices.has(key) && text.length <= known.length) continue;
      byIndices.set(key, { indices: bindings.indices, script: isNameless ? [{ kind: 'end' }] : script });
    }
    return forAllMembers([...byIndices.values()], this.source.families);
  }

  /** What a called protocol calls these roles. It may not have them all. */
  private namesAt({ roles: names }: Bindings, roles: readonly string[]): string[] {
    if (!names) return [...roles];
    return roles.flatMap((role) =>
      [...names].flatMap(([name, actual]) =>
        actual === role ? [name] : actual === declaredName(role) ? [name + role.slice(actual.length)] : [],
      ),
    );
  }

  private lines(script: Script, at: AstNode): string[] {
    const local = AstUtils.getContainerOfType(at, ast.isLocal);
    return linesOf(script, {
      file: this.source.file,
      owner: local && writeName(local.role.$refText),
      words: this.source.words,
      blockName: (block) => this.blockName(block),
    });
  }

  private blockedBy(kind: Obstacle['kind'], statement: AstNode): [] {
    this.obstacles.push({ kind, statement });
    return [];
  }
}

/** A choice that unfolds to a lone receive gets that one's new branches, and must not have them twice. */
function withoutInherited(placed: readonly Placed[]): Placed[] {
  const byStatement = groupedBy(placed, ({ site }) => site.statement);
  const inherits = ({ site, branch }: Placed): boolean =>
    [...site.messages.values()]
      .flatMap((message) => (message === site.statement ? [] : (byStatement.get(message) ?? [])))
      .some((inner) => inner.branch.label === branch.label && inner.branch.to === branch.to);
  return placed.filter((each) => !inherits(each));
}

function hasSeveralReceivers({ branches }: ast.Choice): boolean {
  const receivers = branches.flatMap(({ statements: [first] }) => (ast.isMessage(first) ? [textOf(first.to[0])] : []));
  return new Set(receivers).size > 1 || branches.some(({ ranges }) => ranges.length > 0);
}
