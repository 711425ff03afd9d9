import { writeLabel, writeName } from '@crashstop/core';
import { ast, firstFrom, kindOf, type SourceFile, type Token } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { ParameterInformation, SignatureHelp, SignatureInformation } from 'vscode-languageserver-types';
import { isAmongBranches, openParentheses, typingContextAt, withStatement } from '../completion/context.js';
import { definitionsOf } from '../navigation/references.js';
import { occurrenceAt } from '../occurrences/occurrences.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { endOf } from '../text/token-search.js';

const MOST_SIGNATURES = 10;

/** What the parentheses around a cursor expect: in a call, a `do`, a `send`, or the pattern of a `receive`. */
export function signatureHelpAt(file: SourceFile, offset: number): SignatureHelp | undefined {
  const context = ast.isMpstFile(file.parseResult.value)
    ? typingContextAt(file, outsideString(file, offset))
    : undefined;
  if (!context || context.blocks.length === 0) return undefined;
  const { head, blocks } = context;
  const [open] = openParentheses(head);
  const callee = head[open - 1] as Token | undefined;
  const first = kindOf(head[0]) ?? '';
  const takesList = kindOf(blocks[0][0]) === 'process' ? ['ID', 'send', 'receive'].includes(first) : first === 'do';
  if (!callee || kindOf(callee) !== 'ID' || !takesList) return undefined;
  const opening = file.textDocument.getText().slice(head[0].startOffset, endOf(head[open]));
  const name = occurrenceAt(
    withStatement(context, `${opening})${isAmongBranches(context) ? ' { }' : ';'}`),
    callee.startOffset,
  );
  const found = (name ? definitionsOf(name) : []).flatMap(({ node }) => signatureOf(node) ?? []);
  const signatures = [...new Map(found.map((signature) => [signature.label, signature])).values()].slice(
    0,
    MOST_SIGNATURES,
  );
  return signatures.length === 0
    ? undefined
    : { signatures, activeSignature: 0, activeParameter: countCommas(head.slice(open + 1)) };
}

function signatureOf(node: AstNode): SignatureInformation | undefined {
  if (ast.isProcessDeclaration(node)) return signature(node, writeName(node.name), node.parameters);
  if (ast.isProtocolDeclaration(node)) return signature(node, writeName(node.name), node.roles);
  return ast.isMessage(node) ? signature(node, writeLabel(node.label ?? ''), node.payloads) : undefined;
}

function signature(node: AstNode, name: string, items: readonly AstNode[]): SignatureInformation {
  let label = `${name}(`;
  const parameters = items.map((item, index): ParameterInformation => {
    label += index > 0 ? ', ' : '';
    const start = label.length;
    label += sourceOf(item);
    return { label: [start, label.length], documentation: docCommentOf(item) };
  });
  return { label: `${label})`, documentation: docCommentOf(node), parameters };
}

/** Those outside any parentheses. */
function countCommas(tokens: readonly Token[]): number {
  let [depth, commas] = [0, 0];
  for (const { image } of tokens) {
    depth += Number(image === '(') - Number(image === ')');
    if (image === ',' && depth === 0) commas++;
  }
  return commas;
}

function outsideString({ tokens }: SourceFile, offset: number): number {
  const token = tokens[firstFrom(tokens, offset) - 1] as Token | undefined;
  return token && kindOf(token) === 'STRING' ? Math.max(offset, endOf(token)) : offset;
}
