import { GrammarUtils, TextDocument } from 'langium';
import { TextEdit } from 'vscode-languageserver-types';
import { analyse } from '../analysis/analyse.js';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import * as ast from '../generated/ast.js';
import { isInProcess, type Problem } from '../problems/problem.js';
import { processFixes } from '../processes/index.js';
import { unguardedReceives } from '../report/crash-lint.js';
import { Layout } from '../syntax/layout.js';
import { fileOf, type SourceFile } from '../workspace/source-file.js';
import { withText } from '../workspace/workspace.js';
import { counterpartIn } from './candidate.js';

export function edited(file: SourceFile, edits: readonly TextEdit[]): SourceFile {
  return withText(file, TextDocument.applyEdits(file.textDocument, [...edits]));
}

/** The receives in a file's processes that lack a branch of their protocol. */
export function missingProcessBranches(file: SourceFile): Problem[] {
  return analyse(file).problems.filter((problem) => isInProcess(problem) && (problem.code === 'missing-crash-branch' || problem.code === 'missing-branch'));
}

/** Adds to the processes the branches that their protocols have, one receive at a time, as each may change the next. */
export function withProcessBranches(start: SourceFile, isSpent: () => boolean): SourceFile {
  let file = start;
  for (let skipped = 0; !isSpent(); ) {
    const problem = missingProcessBranches(file).at(skipped);
    if (!problem) break;
    const fix = processFixes(analyse(file), problem.location.range).find((each) => each.preferred && each.problem?.code === problem.code && each.problem.node === problem.node);
    if (fix) file = edited(file, fix.changes[file.textDocument.uri]);
    else skipped++;
  }
  return file;
}

/** `m from A to B, C;` is two receives in one statement. This writes them apart, so that each can have its crash branch. */
export function withMulticastsApart(model: ProtocolModel): ProtocolModel {
  const file = fileOf(model.declaration);
  const statements = new Set(unguardedReceives(model).map(({ statement }) => statement));
  const edits = [...statements].filter(ast.isMessage).filter((message) => message.from && message.to.length > 1 && fileOf(message) === file).flatMap((message) => {
    const { offset = 0 } = message.$cstNode ?? {};
    const head = file.textDocument.getText().slice(offset, message.to[0].$refNode?.offset).trimEnd();
    const gap = Layout.of(file).startsLine(offset) ? Layout.of(file).lineBreak(offset) : ' ';
    const commas = GrammarUtils.findNodesForKeyword(message.$cstNode, ',').slice(1 - message.to.length);
    return commas.map(({ range, end }) => TextEdit.replace(range, `;${gap}${head}${/\s/.test(message.$cstNode?.root.fullText[end] ?? '') ? '' : ' '}`));
  });
  return (edits.length > 0 ? counterpartIn(edited(file, edits), model) : undefined) ?? model;
}
