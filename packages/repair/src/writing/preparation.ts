import { writeName } from '@crashstop/core';
import { Layout, type Replacement } from '@crashstop/ide';
import { ast, fileOf, isWholeFamily, protocolAround, unguardedReceives, type ProtocolModel } from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode, type CstNode } from 'langium';
import { MAX_WIDTH, spanOfNode } from './draft.js';
import { FreshWords } from './fresh-words.js';
import { isLast, siblingsOf, signatureIn, textOf } from './source.js';
import { wrapped } from './statements.js';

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
    () => callsLeadingTo(model.declaration, of('call')).map(inlined),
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

/** A call becomes the statements that it stands for, under a comment that says so. */
function inlined(call: ast.Do): Replacement {
  const callee = call.target.ref as ast.ProtocolDeclaration;
  const [file, from] = [fileOf(call), fileOf(callee)];
  const argumentFor = (given: readonly (ast.RoleUse | ast.GenericArgument)[], name: string, index: number): string =>
    textOf(given.find(({ parameter }) => parameter === name) ?? given[index]).replace(/\s+as\s+\S+$/, '');
  const names = new Map([
    ...callee.roles.map(({ name }, index) => [name, argumentFor(call.roles, name, index)] as const),
    ...callee.parameters.map(({ name }, index) => [name, argumentFor(call.arguments, name, index)] as const),
  ]);
  const module = call.target.$refText.replace(/[^.]*$/, '');
  const loop = new FreshWords(file).name('loop', [`${callee.name} again`]);
  const edits = callee.statements
    .flatMap((statement) => AstUtils.streamAst(statement).toArray())
    .flatMap((node): Replacement[] => {
      const swap = (cst: CstNode | undefined, text = names.get(cst?.text ?? '')): Replacement[] =>
        cst && text !== undefined ? [{ start: cst.offset, end: cst.end, text }] : [];
      if (ast.isDo(node) && isSameCall(node, callee)) return swap(node.$cstNode, `continue ${loop};`);
      const around = AstUtils.getContainerOfType(node, ast.isDo);
      if (around && isSameCall(around, callee)) return [];
      if (ast.isDo(node) && !node.target.$refText.includes('.'))
        return swap(node.target.$refNode, module + node.target.$refText);
      if (ast.isRoleUse(node)) return swap(node.role.$refNode);
      if (ast.isDataType(node)) return swap(node.$cstNode);
      return ast.isMessage(node) && signatureIn(node) === node.label
        ? swap(GrammarUtils.findNodeForProperty(node.$cstNode, 'label'))
        : [];
    })
    .sort((a, b) => a.start - b.start);
  const { start, end } = spanOfNode(callee.statements[0], callee.statements.at(-1));
  const whole = from.textDocument.getText();
  const body =
    edits.map((edit, index) => whole.slice(edits[index - 1]?.end ?? start, edit.start) + edit.text).join('') +
    whole.slice(edits.at(-1)?.end ?? start, end);
  const at = spanOfNode(call);
  const lineBreak = (depth = 0): string =>
    Layout.of(file).lineBreak(at.start, depth + Number(!Layout.of(file).startsLine(at.start)));
  const moved = (depth: number): string => reindented(body, Layout.of(from).indentAt(start), lineBreak(depth));
  const loops = edits.some(({ text }) => text === `continue ${loop};`);
  const text = loops ? `rec ${loop} {${lineBreak(1)}${moved(1)}${lineBreak()}}` : moved(0);
  const comment = file.notation === 'scribble' ? `(* ${textOf(call)} *)` : `/* ${textOf(call)} */`;
  return { ...at, text: comment + lineBreak() + text };
}

function isSameCall(call: ast.Do, callee: ast.ProtocolDeclaration): boolean {
  const given = [...call.arguments, ...call.roles].map(textOf);
  const own = [...callee.parameters, ...callee.roles].map(({ name }) => name);
  return call.target.ref === callee && given.join() === own.join();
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
  const layout = Layout.of(file);
  const following = siblingsOf(compound).slice((compound.$containerIndex ?? 0) + 1);
  const own = spanOfNode(compound);
  const after = layout.endOfLineAfter(own.end) ?? own.end;
  const last = spanOfNode(following[following.length - 1]).end;
  const end = layout.endOfLineAfter(last) ?? last;
  const rest = file.textDocument.getText().slice(after, end).trimStart();
  const protocol = compound.$container;
  const atEnds = (write: (lineBreak: string) => string): Replacement[] =>
    (ast.isChoice(compound) ? compound.branches : [compound.body]).filter(fallsThrough).map(({ statements }) => {
      const { start, end } = spanOfNode(statements[statements.length - 1]);
      const lineEnd = layout.endOfLineAfter(end);
      const lineBreak = layout.lineBreak(start, layout.startsLine(start) ? 0 : 1);
      const text = write(lineBreak);
      const isShort = lineEnd === undefined && !/[\r\n]|\/\/|\(\*\)/.test(text);
      const tail = lineEnd === undefined && !isShort ? layout.lineBreak(start) : '';
      return { start: lineEnd ?? end, end: lineEnd ?? end, text: (isShort ? ' ' : lineBreak) + text + tail };
    });
  if (
    !ast.isProtocolDeclaration(protocol) ||
    protocol.parameters.length > 0 ||
    rest.split('\n').length <= MAX_COPIED_LINES
  ) {
    const indent = layout.indentAt(spanOfNode(following[0]).start);
    return [...atEnds((lineBreak) => reindented(rest, indent, lineBreak)), { start: after, end, text: '' }];
  }
  const opening = AstUtils.streamAst(following[0]).find(ast.isMessage)?.label ?? '';
  const name = new FreshWords(file).name('rest', [`${protocol.name} rest`, `${protocol.name} from ${opening}`]);
  const roles = protocol.roles.map((role) => writeName(role.name));
  const list = (head: string, items: readonly string[], tail: string, lineBreak: string): string =>
    wrapped(head, items, tail, MAX_WIDTH - 40)
      .map(([, text]) => text)
      .join(lineBreak + layout.unit);
  const head = list(
    `aux global protocol ${name}(`,
    roles.map((role) => `role ${role}`),
    ') {',
    layout.lineEnd,
  );
  return [
    ...atEnds((lineBreak) => list(`do ${name}(`, roles, ');', lineBreak)),
    { start: after, end: after, text: ['', '}', '', head].join(layout.lineEnd) },
  ];
}

function fallsThrough({ statements }: ast.Block): boolean {
  const last = statements.at(-1);
  if (ast.isChoice(last)) return last.branches.some(fallsThrough);
  return ast.isRec(last) ? fallsThrough(last.body) : !ast.isContinue(last) && !ast.isEnd(last);
}

function reindented(text: string, indent: string, lineBreak: string): string {
  return text.split(/\r\n?|\n/).reduce((all, line) => {
    if (line.trim() === '') return all + lineBreak.replace(/[ \t]+$/, '');
    return all + lineBreak + (line.startsWith(indent) ? line.slice(indent.length) : line.trimStart());
  });
}
