import { Layout, referenceTo, type Replacement } from '@crashstop/ide';
import { ast, fileOf, inOrderOf, signatureParameterOf } from '@crashstop/language';
import { AstUtils, GrammarUtils, type AstNode, type CstNode } from 'langium';
import { Draft, spanOfNode } from './draft.js';
import { FreshWords } from './fresh-words.js';
import { textOf } from './source.js';

/** Each call becomes the statements that it stands for, under a comment that says so. The file gets the imports that those need. */
export function inlined(calls: readonly ast.Do[]): Replacement[] {
  const imports = new Map<string, Replacement>();
  const bodies = calls.map((call) =>
    writtenOut(call, (declaration) => {
      const { text, addition } = referenceTo(fileOf(call), declaration);
      if (addition) imports.set(addition.text, addition);
      return text;
    }),
  );
  return [...imports.values(), ...bodies];
}

function writtenOut(
  call: ast.Do,
  nameOf: (declaration: ast.ProtocolDeclaration | ast.TypeDeclaration) => string,
): Replacement {
  const callee = call.target.ref as ast.ProtocolDeclaration;
  const [file, source] = [fileOf(call), new Draft(fileOf(callee))];
  const [roles, generics] = [inOrderOf(call.roles, callee.roles), inOrderOf(call.arguments, callee.parameters)];
  const argumentFor = new Map<AstNode | undefined, string>([
    ...callee.roles.map((role, index) => [role, withoutAs(roles[index])] as const),
    ...callee.parameters.map((parameter, index) => [parameter, withoutAs(generics[index])] as const),
  ]);
  const loop = new FreshWords(file).name('loop', [`${callee.name} again`]);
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
      if (ast.isMessage(node))
        return swap(GrammarUtils.findNodeForProperty(node.$cstNode, 'label'), nameHere(signatureParameterOf(node)));
      const reference = ast.isDo(node)
        ? node.target
        : ast.isRoleUse(node)
          ? node.role
          : ast.isDataType(node)
            ? node.declaration
            : ast.isEndpointType(node)
              ? node.protocol
              : undefined;
      return swap(reference?.$refNode, nameHere(reference?.ref));
    })
    .sort((a, b) => a.start - b.start);
  const own = spanOfNode(callee.statements[0], callee.statements.at(-1));
  const [start, end] = [source.withCommentsBefore(own.start), source.withCommentsAfter(own.end)];
  const body =
    edits.map((edit, index) => source.text.slice(edits[index - 1]?.end ?? start, edit.start) + edit.text).join('') +
    source.text.slice(edits.at(-1)?.end ?? start, end);

  const [at, layout] = [spanOfNode(call), Layout.of(file)];
  const lineBreak = layout.lineBreak(at.start);
  // The body keeps its margin, so that its lines stay in step with each other.
  const lines = `\n${source.layout.indentAt(start)}${body}`.replace(/\r\n?|\n/g, layout.lineEnd);
  const loops = edits.some(({ text }) => text === `continue ${loop};`);
  const comment = file.notation === 'scribble' ? `(* ${textOf(call)} *)` : `/* ${textOf(call)} */`;
  const text = comment + (loops ? `${lineBreak}rec ${loop} {${lines}${lineBreak}}` : lines);
  // The body may end in a comment that would swallow the rest of the call's line.
  const tail = end > own.end && !loops && layout.endOfLineAfter(at.end) !== at.end ? lineBreak : '';
  if (layout.startsLine(at.start)) return { ...at, text: text + tail };
  const before = file.textDocument.getText().slice(0, at.start).trimEnd();
  return { start: before.length, end: at.end, text: lineBreak + text + tail };
}

function withoutAs(argument: AstNode): string {
  return textOf(argument).replace(/\s+as\s+\S+$/, '');
}

function isSameCall(call: ast.Do, callee: ast.ProtocolDeclaration): boolean {
  const given = [...call.arguments, ...call.roles].map(textOf);
  const own = [...callee.parameters, ...callee.roles].map(({ name }) => name);
  return call.target.ref === callee && given.join() === own.join();
}
