import { ast, declarationsOf, firstFrom, kindOf, locate, type SourceFile } from '@crashstop/language';
import { FoldingRangeKind, type FoldingRange } from 'vscode-languageserver-types';
import { closingBraces, endOf } from '../text/token-search.js';

/** Blocks, rules, mpstk's entries, comments and imports. A closing brace stays in sight, since `or {` may follow it. */
export function foldingRanges(file: SourceFile): FoldingRange[] {
  const { tokens, comments, textDocument, parseResult } = file;
  const lineOf = (offset: number): number => textDocument.positionAt(offset).line;
  const linesOf = (node: ast.Import | ast.Entry | ast.Rule): FoldingRange => {
    const { start, end } = locate(node).range;
    return { startLine: start.line, endLine: end.line };
  };
  const blocks = [...closingBraces(file)].map(([open, close]) => ({
    startLine: lineOf(tokens[open].startOffset),
    endLine: lineOf(tokens[close].startOffset) - 1,
  }));
  const notes = comments.flatMap((comment) => {
    const startLine = lineOf(comment.startOffset);
    const code = tokens[firstFrom(tokens, comment.startOffset) - 1];
    const trailsCode = code !== undefined && lineOf(code.startOffset) === startLine;
    return trailsCode
      ? []
      : [{ isLine: kindOf(comment) === 'LINE_COMMENT', startLine, endLine: lineOf(endOf(comment)) }];
  });
  const asComment = ({ startLine, endLine }: FoldingRange): FoldingRange => ({
    startLine,
    endLine,
    kind: FoldingRangeKind.Comment,
  });
  const all = [
    ...blocks,
    ...declarationsOf(file)
      .filter(ast.isProtocolDeclaration)
      .flatMap(({ rules }) => rules.map(linesOf)),
    ...(ast.isMpstkFile(parseResult.value) ? parseResult.value.entries.map(linesOf) : []),
    ...[...notes.filter(({ isLine }) => !isLine), ...runsOf(notes.filter(({ isLine }) => isLine))].map(asComment),
    ...runsOf(declarationsOf(file).filter(ast.isImport).map(linesOf)).map((run) => ({
      ...run,
      kind: FoldingRangeKind.Imports,
    })),
  ];
  // A line has room for one marker, which goes to the longest range that starts there.
  const sorted = all
    .filter(({ startLine, endLine }) => endLine > startLine)
    .sort((a, b) => a.startLine - b.startLine || b.endLine - a.endLine);
  return sorted.filter(({ startLine }, index) => startLine !== sorted[index - 1]?.startLine);
}

/** Joins ranges that follow each other with no line between. */
function runsOf(ranges: readonly FoldingRange[]): FoldingRange[] {
  const runs: FoldingRange[] = [];
  for (const { startLine, endLine } of ranges) {
    const last = runs.at(-1);
    if (last && startLine <= last.endLine + 1) last.endLine = endLine;
    else runs.push({ startLine, endLine });
  }
  return runs;
}
