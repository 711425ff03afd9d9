import { CRASH, type Protocol } from '@crashstop/core';
import { AstUtils, type AstNode } from 'langium';
import { analyse, ast, isClassicScribble, withText, type SourceFile } from '../../src/index.js';

/** A protocol with no crash branch beside a message. Watchers stay: they have no other branch. */
export function stripProtocol(protocol: Protocol): Protocol {
  const nodes = protocol.nodes.map((node) =>
    node.kind === 'receive' && node.branches.length > 1
      ? { ...node, branches: node.branches.filter(({ label }) => label !== CRASH) }
      : node,
  );
  return { ...protocol, nodes };
}

/** The same for a file, which loses its processes too. Nothing if what is left has errors, such as a loop with no exit. */
export function stripFile(file: SourceFile): SourceFile | undefined {
  const cuts = AstUtils.streamAst(file.parseResult.value).flatMap((node): number[][] => {
    if (ast.isProcessDeclaration(node)) return [[startOf(node), endOf(node)]];
    const branches: AstNode[] = ast.isChoice(node) ? node.branches : ast.isPrefix(node) ? node.options : [];
    const index = branches.findIndex((branch) => labelOf(branch) === CRASH);
    if (index < 0 || branches.length === 1) return [];
    return [
      index === 0 ? [startOf(branches[0]), startOf(branches[1])] : [endOf(branches[index - 1]), endOf(branches[index])],
    ];
  });
  const original = file.textDocument.getText();
  let [text, copied] = ['', 0];
  for (const [start, end] of cuts.toArray().sort(([a], [b]) => a - b)) {
    if (start < copied) continue;
    text += original.slice(copied, start);
    copied = end;
  }
  // Without its crash branches, a Scribble file could pass for a classic one.
  const stripped = withText(
    file,
    (file.notation === 'scribble' && !isClassicScribble(file) ? '(*# ErrorHandlingCrashBranch #*)\n' : '') +
      text +
      original.slice(copied),
  );
  return analyse(stripped).protocols.length === analyse(file).protocols.length ? stripped : undefined;
}

function labelOf(branch: AstNode): string | undefined {
  const first = ast.isBlock(branch) ? branch.statements[0] : branch;
  return ast.isMessage(first) || ast.isOption(first) ? first.label : undefined;
}

const startOf = (node: AstNode) => node.$cstNode?.offset ?? 0;
const endOf = (node: AstNode) => node.$cstNode?.end ?? 0;
