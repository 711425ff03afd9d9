import { writeLabel, writeName } from '@crashstop/core';
import { ast, firstFrom, kindOf, namedBlocksOf, nameOfWord, type SourceFile, type Token } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { ParameterInformation, SignatureHelp, SignatureInformation } from 'vscode-languageserver-types';
import {
  isAmongBranches,
  isInProcess,
  openParentheses,
  typingContextAt,
  withoutIndices,
  withStatement,
  type TypingContext,
} from '../completion/context.js';
import { protocolEndingAt } from '../completion/names.js';
import { definitionsOf } from '../navigation/references.js';
import { occurrenceAt } from '../occurrences/occurrences.js';
import { docCommentOf, sourceOf } from '../text/source-text.js';
import { endOf } from '../text/token-search.js';

const MOST_SIGNATURES = 10;

type Bracket = '(' | '[' | '<';

const CLOSERS: Readonly<Record<Bracket, string>> = { '(': ')', '[': ']', '<': '>' };

/** What the brackets around a cursor expect: in a call, a `do`, a `send`, the pattern of a `receive`, or an endpoint type. */
export function signatureHelpAt(file: SourceFile, offset: number): SignatureHelp | undefined {
  const context = ast.isMpstFile(file.parseResult.value)
    ? typingContextAt(file, outsideString(file, offset))
    : undefined;
  if (!context) return undefined;
  const { head } = context;
  const inType = openParentheses(head, '[]').find((place) => kindOf(head[place - 2]) === '@');
  const open = inType ?? openList(context);
  if (open === undefined) return undefined;
  const targets = inType === undefined ? calleesAt(context, open) : blocksAt(context, open);
  const found = targets.flatMap((node) => signatureOf(node, head[open].image as Bracket) ?? []);
  const signatures = [...new Map(found.map((signature) => [signature.label, signature])).values()].slice(
    0,
    MOST_SIGNATURES,
  );
  return signatures.length === 0
    ? undefined
    : { signatures, activeSignature: 0, activeParameter: countCommas(head.slice(open + 1)) };
}

/** The place in the statement of the outermost bracket that is still open, if the statement takes a list there. */
function openList(context: TypingContext): number | undefined {
  const { head, blocks } = context;
  const first = kindOf(head[0]) ?? '';
  if (blocks.length === 0 || !(isInProcess(context) ? ['ID', 'send', 'receive'] : ['do']).includes(first))
    return undefined;
  const outside = withoutIndices(head);
  const generics = first === 'do' ? openParentheses(outside, '<>').map((place) => head.indexOf(outside[place])) : [];
  const [open] = [...openParentheses(head), ...openParentheses(head, '[]'), ...generics].sort((a, b) => a - b);
  return first !== 'ID' && first !== 'do' && head[open]?.image !== '(' ? undefined : open;
}

/** Closes the statement in a copy of the file, where its name then resolves. */
function calleesAt(context: TypingContext, open: number): AstNode[] {
  const { file, head } = context;
  const first = kindOf(head[0]);
  const isMessage = first === 'send' || first === 'receive';
  const callee = head[(isMessage ? open : head.findIndex(({ image }) => Object.hasOwn(CLOSERS, image))) - 1];
  if (kindOf(callee) !== 'ID') return [];
  const opening = file.textDocument.getText().slice(head[0].startOffset, endOf(callee));
  const closed = withStatement(context, `${opening}()${isAmongBranches(context) ? ' { }' : ';'}`);
  const name = occurrenceAt(closed, callee.startOffset);
  return (name ? definitionsOf(name) : []).map(({ node }) => node);
}

/** What `Protocol@Name[` may name. */
function blocksAt(context: TypingContext, open: number): ast.Local[] {
  const { head } = context;
  const protocol = protocolEndingAt(context, head[open - 3], withStatement(context));
  return protocol ? namedBlocksOf(protocol).filter(({ name }) => name === nameOfWord(head[open - 1].image)) : [];
}

function signatureOf(node: AstNode, active: Bracket): SignatureInformation | undefined {
  if (ast.isProcessDeclaration(node))
    return signature(node, writeName(node.name), { '[': node.indices, '(': node.parameters }, active);
  if (ast.isProtocolDeclaration(node))
    return signature(node, writeName(node.name), { '[': node.indices, '<': node.parameters, '(': node.roles }, active);
  if (ast.isLocal(node)) return signature(node, writeName(node.name ?? ''), { '[': node.indices }, active);
  return ast.isMessage(node)
    ? signature(node, writeLabel(node.label ?? ''), { '(': node.payloads }, active)
    : undefined;
}

/** All the lists are shown, and the items of the active one are the parameters. */
function signature(
  node: AstNode,
  name: string,
  lists: Partial<Record<Bracket, readonly AstNode[]>>,
  active: Bracket,
): SignatureInformation | undefined {
  let label = name;
  let parameters: ParameterInformation[] | undefined;
  for (const [bracket, items] of Object.entries(lists)) {
    if (items.length === 0 && bracket !== '(') continue;
    label += bracket;
    const places = items.map((item, index): ParameterInformation => {
      label += index > 0 ? ', ' : '';
      const start = label.length;
      label += sourceOf(item);
      return { label: [start, label.length], documentation: docCommentOf(item) };
    });
    label += CLOSERS[bracket as Bracket];
    if (bracket === active) parameters = places;
  }
  return parameters && { label, documentation: docCommentOf(node), parameters };
}

/** Those outside any brackets. */
function countCommas(tokens: readonly Token[]): number {
  let [depth, commas] = [0, 0];
  for (const { image } of withoutIndices(tokens)) {
    depth += Number(image === '(') - Number(image === ')');
    if (image === ',' && depth === 0) commas++;
  }
  return commas;
}

function outsideString({ tokens }: SourceFile, offset: number): number {
  const token = tokens[firstFrom(tokens, offset) - 1] as Token | undefined;
  return token && kindOf(token) === 'STRING' ? Math.max(offset, endOf(token)) : offset;
}
