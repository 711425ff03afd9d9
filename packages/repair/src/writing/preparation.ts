import { Layout, type Replacement } from '@crashstop/ide';
import { ast, fileOf, isWholeFamily, protocolAround, unguardedReceives, type ProtocolModel } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { nameIn } from './dialect.js';
import { Draft, spanOfNode } from './draft.js';
import { FreshWords } from './fresh-words.js';
import { inlined } from './inlining.js';
import { isLast, siblingsOf, signatureIn, textOf } from './source.js';

/** A statement that cannot take the branch it needs as it is written. */
export interface Obstacle {
  /**
   * `multicast`: it is several receives. `continuation`: more follows, and the notation has no `end`. `call`: it stands in
   * a called protocol, but what its branch must do depends on the call.
   */
  readonly kind: 'multicast' | 'continuation' | 'call';
  readonly statement: AstNode;
}

/** Up to this many lines are copied into each branch that leads to them. More become an `aux` protocol, where they can. */
const MAX_COPIED_LINES = 3;

export function isMulticast({ from, to }: ast.Message): boolean {
  return from !== undefined && (to.length > 1 || to.some(isWholeFamily));
}

/** Edits that take away obstacles and keep the protocol's meaning. They may leave others for another round. */
export function clearing(model: ProtocolModel, obstacles: readonly Obstacle[]): Replacement[] {
  const of = (kind: Obstacle['kind']): AstNode[] => [
    ...new Set(obstacles.flatMap((obstacle) => (obstacle.kind === kind ? [obstacle.statement] : []))),
  ];
  const rounds = [
    () => of('multicast').filter(ast.isMessage).flatMap(splitMulticast),
    () => inlined(callsLeadingTo(model.declaration, of('call'))),
    () => of('continuation').flatMap(followedCompound).slice(0, 1).flatMap(sunk),
  ];
  const edits = rounds.reduce<Replacement[]>((found, round) => (found.length > 0 ? found : round()), []);
  return edits.sort((a, b) => a.start - b.start);
}

/** Moving one continuation in leaves it behind the next choice, which is plain without another search. */
export function furtherObstacles(model: ProtocolModel, cleared: readonly Obstacle[]): Obstacle[] {
  if (cleared.some(({ kind }) => kind !== 'continuation')) return [];
  return unguardedReceives(model)
    .filter(
      ({ statement }) => fileOf(statement) === fileOf(model.declaration) && followedCompound(statement).length > 0,
    )
    .map(({ statement }) => ({ kind: 'continuation', statement }));
}

/** `m from A to B, C;` becomes a statement for each receiver, and a `for` for a family. */
function splitMulticast(message: ast.Message): Replacement[] {
  const file = fileOf(message);
  const { start, end } = spanOfNode(message);
  const layout = Layout.of(file);
  const head = `${signatureIn(message)} from ${textOf(message.from as AstNode)} to `;
  const index = new FreshWords(file).index();
  const statements = message.to.map((use) => {
    const size = isWholeFamily(use) ? use.role.ref?.size : undefined;
    return size ? `for ${index} in 1..${textOf(size)} { ${head}${textOf(use)}[${index}]; }` : `${head}${textOf(use)};`;
  });
  const comments = file.comments.filter(({ startOffset }) => startOffset > start && startOffset < end);
  const gap = layout.startsLine(start) || comments.length > 0 ? layout.lineBreak(start) : ' ';
  return [{ start, end, text: [...comments.map(({ image }) => image), ...statements].join(gap) }];
}

/** The calls in a protocol's own statements through which it comes to any of some statements elsewhere. */
function callsLeadingTo(declaration: AstNode, statements: readonly AstNode[]): ast.Do[] {
  const callsIn = (body: AstNode): ast.Do[] => AstUtils.streamAst(body).filter(ast.isDo).toArray();
  const homes = new Set<AstNode | undefined>(statements.map(protocolAround));
  return callsIn(declaration).filter(({ target: { ref: callee } }) => {
    if (!ast.isProtocolDeclaration(callee) || callee === declaration || callee.indices.length > 0) return false;
    const called = new Set<AstNode | undefined>([callee]);
    for (const body of called) for (const { target } of body ? callsIn(body) : []) called.add(target.ref);
    return [...called].some((body) => body !== declaration && homes.has(body));
  });
}

/** The outermost choice or loop around a statement that other statements follow. */
function followedCompound(statement: AstNode): (ast.Choice | ast.Rec)[] {
  let found: (ast.Choice | ast.Rec)[] = [];
  for (let node = statement.$container; node; node = node.$container)
    if ((ast.isChoice(node) || ast.isRec(node)) && !isLast(node)) found = [node];
  return found;
}

/** What follows a choice or a loop moves to the end of each of its blocks that leads there. */
function sunk(compound: ast.Choice | ast.Rec): Replacement[] {
  const file = fileOf(compound);
  const draft = new Draft(file);
  const { layout } = draft;
  const following = siblingsOf(compound).slice((compound.$containerIndex ?? 0) + 1);
  if (wouldCapture(compound, following)) return [];
  const after = draft.withCommentsAfter(spanOfNode(compound).end);
  const end = draft.withCommentsAfter(spanOfNode(following[following.length - 1]).end);
  const rest = draft.text.slice(after, end).trimStart();
  const protocol = compound.$container;
  // What moves keeps its margin, so that its lines stay in step with each other.
  const lineBreak = layout.lineBreak(spanOfNode(following[0]).start);
  const atEnds = (text: string): Replacement[] =>
    (ast.isChoice(compound) ? compound.branches : [compound.body]).filter(fallsThrough).map(({ statements }) => {
      const end = draft.withCommentsAfter(spanOfNode(statements[statements.length - 1]).end);
      const isMidLine = layout.endOfLineAfter(end) === undefined;
      const isShort = isMidLine && !/[\r\n]|\/\/|\(\*\)/.test(text);
      return { start: end, end, text: isShort ? ` ${text}` : lineBreak + text + (isMidLine ? lineBreak : '') };
    });
  const lines = Math.max(rest.split(layout.lineEnd).length, following.length);
  if (!ast.isProtocolDeclaration(protocol) || protocol.parameters.length > 0 || lines <= MAX_COPIED_LINES)
    return [...atEnds(rest), { start: after, end, text: '' }];
  const opening = AstUtils.streamAst(following[0]).find(ast.isMessage)?.label ?? '';
  const name = new FreshWords(file).name('rest', [`${protocol.name} rest`, `${protocol.name} from ${opening}`]);
  const roles = protocol.roles.map((role) => nameIn(file, role.name));
  const head = `aux global protocol ${name}(${roles.map((role) => `role ${role}`).join(', ')}) {`;
  const margin = layout.lineBreak(spanOfNode(protocol).start);
  return [
    ...atEnds(`do ${name}(${roles.join(', ')});`),
    { start: after, end: after, text: `${margin}}${layout.lineEnd}${margin}${head}` },
  ];
}

/** Whether a `continue` that moved into a statement could come to mean a loop there, of the same name as its own. */
function wouldCapture(compound: AstNode, following: readonly AstNode[]): boolean {
  const inner = AstUtils.streamAst(compound)
    .filter(ast.isRec)
    .map(({ name }) => name)
    .toSet();
  const moved = new Set(following.flatMap((statement) => AstUtils.streamAst(statement).toArray()));
  return [...moved]
    .filter(ast.isContinue)
    .some(({ loop }) => inner.has(loop.$refText) && !moved.has(loop.ref as AstNode));
}

function fallsThrough({ statements }: ast.Block): boolean {
  const last = statements.at(-1);
  if (ast.isChoice(last)) return last.branches.some(fallsThrough);
  return ast.isRec(last) ? fallsThrough(last.body) : !ast.isContinue(last) && !ast.isEnd(last);
}
