import { referenceTo, type Replacement } from '@crashstop/ide';
import { ast, fileOf, inOrderOf, memoised, signatureParameterOf, type SourceFile } from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode, type CstNode, type Reference } from 'langium';
import { Draft, spanOfNode } from './draft.js';
import { FreshWords } from './fresh-words.js';
import { textOf } from './source.js';

/** Each call becomes the statements that it stands for, under a comment that says so. The file gets the imports that those need. */
export function inlined(calls: readonly ast.Do[]): Replacement[] {
  const imports = new Map<string, Replacement>();
  const words = memoised((file: SourceFile) => new FreshWords(file));
  const bodies = calls.map((call) =>
    writtenOut(call, words(fileOf(call)), (declaration) => {
      const { text, addition } = referenceTo(fileOf(call), declaration);
      if (addition) imports.set(addition.text, addition);
      return text;
    }),
  );
  return [...imports.values(), ...bodies];
}

function writtenOut(
  call: ast.Do,
  words: FreshWords,
  nameOf: (declaration: ast.ProtocolDeclaration | ast.TypeDeclaration) => string,
): Replacement {
  const callee = call.target.ref as ast.ProtocolDeclaration;
  const [file, source] = [fileOf(call), new Draft(fileOf(callee))];
  const [roles, generics] = [inOrderOf(call.roles, callee.roles), inOrderOf(call.arguments, callee.parameters)];
  const argumentFor = new Map<AstNode | undefined, string>([
    ...callee.roles.map((role, index) => [role, withoutAs(roles[index])] as const),
    ...callee.parameters.map((parameter, index) => [parameter, withoutAs(generics[index])] as const),
  ]);
  const freshLoop = (name: string): string =>
    words.name(`loop ${spanOfNode(call).start} ${name}`, [`${callee.name} ${name}`, `next ${callee.name} ${name}`]);
  const loop = freshLoop('again');
  // A loop of the callee must not hide one that the call stands in.
  const loopName = (rec: AstNode | undefined): string | undefined =>
    ast.isRec(rec) && AstUtils.hasContainerOfType(call, (outer) => ast.isRec(outer) && outer.name === rec.name)
      ? freshLoop(rec.name)
      : undefined;
  const swap = (cst: CstNode | undefined, text: string | undefined): Replacement[] =>
    cst && text !== undefined ? [{ start: cst.offset, end: cst.end, text }] : [];
  const nameHere = (target: AstNode | undefined): string | undefined =>
    source.file !== file && (ast.isProtocolDeclaration(target) || ast.isTypeDeclaration(target))
      ? nameOf(target)
      : argumentFor.get(target);
  const edits = callee.statements
    .flatMap((statement) => AstUtils.streamAst(statement).toArray())
    .flatMap((node): Replacement[] => {
      const around = AstUtils.getContainerOfType(node, ast.isDo);
      if (around && isSameCall(around, callee)) return node === around ? swap(node.$cstNode, `continue ${loop};`) : [];
      if (ast.isRec(node)) return swap(GrammarUtils.findNodeForProperty(node.$cstNode, 'name'), loopName(node));
      if (ast.isContinue(node)) return swap(node.loop.$refNode, loopName(node.loop.ref));
      if (ast.isMessage(node))
        return swap(GrammarUtils.findNodeForProperty(node.$cstNode, 'label'), nameHere(signatureParameterOf(node)));
      const reference = referenceOf(node);
      return swap(reference?.$refNode, nameHere(reference?.ref));
    })
    .sort((a, b) => a.start - b.start);
  const own = spanOfNode(callee.statements[0], callee.statements.at(-1));
  const [start, end] = [source.withCommentsBefore(own.start), source.withCommentsAfter(own.end)];
  const body =
    edits.map((edit, index) => source.text.slice(edits[index - 1]?.end ?? start, edit.start) + edit.text).join('') +
    source.text.slice(edits.at(-1)?.end ?? start, end);

  const loops = edits.some(({ text }) => text === `continue ${loop};`);
  const lines = source.layout.lineBreak(start) + body;
  return underComment(call, loops ? `\nrec ${loop} {${lines}\n}` : lines);
}

/** Makes a call a comment on a line of its own, with these lines below. They keep their margin, to stay in step with each other. */
function underComment(call: ast.Do, lines: string): Replacement {
  const draft = new Draft(fileOf(call));
  const { file, layout, text } = draft;
  const span = spanOfNode(call);
  const start = layout.startsLine(span.start) ? span.start : text.slice(0, span.start).trimEnd().length;
  const end = draft.withCommentsAfter(span.end);
  const lineBreak = layout.lineBreak(span.start);
  const comment = file.notation === 'scribble' ? `(* ${textOf(call)} *)` : `/* ${textOf(call)} */`;
  const pieces = [
    start < span.start ? lineBreak : '',
    comment + text.slice(span.end, end),
    lines.replace(/\r\n?|\n/g, layout.lineEnd),
    // The last line may end in a comment.
    layout.endOfLineAfter(end) === undefined ? lineBreak : '',
  ];
  return { start, end, text: pieces.join('') };
}

function referenceOf(node: AstNode): Reference | undefined {
  if (ast.isDo(node)) return node.target;
  if (ast.isRoleUse(node)) return node.role;
  if (ast.isDataType(node)) return node.declaration;
  return ast.isEndpointType(node) ? node.protocol : undefined;
}

function withoutAs(argument: AstNode): string {
  return textOf(argument).replace(/\s+as\s+\S+$/, '');
}

function isSameCall(call: ast.Do, callee: ast.ProtocolDeclaration): boolean {
  const given = [...call.arguments, ...call.roles].map(textOf);
  const own = [...callee.parameters, ...callee.roles].map(({ name }) => name);
  return call.target.ref === callee && given.join() === own.join();
}
