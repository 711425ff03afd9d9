import { ast, kindOf, type SourceFile } from '@crashstop/language';
import type { CompletionItem } from 'vscode-languageserver-types';
import { CLAUSES, type Span } from '../text/token-search.js';
import { isInProcess, openParentheses, typingContextAt, type TypingContext } from './context.js';
import { suggestImports, suggestModules } from './import-paths.js';
import { suggestInDeclaration } from './in-declarations.js';
import { suggestInMpstk } from './in-mpstk.js';
import { suggestInProcess } from './in-processes.js';
import { suggestInProtocol } from './in-protocols.js';
import { suggestInInteger } from './integers.js';
import { suggestByTypes } from './process-actions.js';
import { completionItems, escapeSnippet, type Suggestion } from './suggestion.js';

export interface CompletionOptions {
  /** Whether the editor understands snippets. */
  readonly snippets: boolean;
  /** The character that opened the list, unless the user asked for it or began a word. */
  readonly trigger?: string;
  /** The URIs of the workspace's files. Called only after `import`. */
  readonly workspace: () => readonly string[];
}

/** Keywords, snippets, the names in scope, and what the types of a process's endpoints allow next. */
export function completionsAt(
  file: SourceFile,
  offset: number,
  { snippets, trigger, workspace }: CompletionOptions,
): CompletionItem[] {
  const paths = trigger === ' ' ? undefined : inImport(file, offset, workspace);
  if (paths) return completionItems(file, ...paths, snippets);
  const context = typingContextAt(file, offset);
  if (!context || (trigger !== undefined && !opensList(trigger, context))) return [];
  const isProperty = kindOf(context.head.findLast((token) => CLAUSES.has(kindOf(token)))) === 'ensures';
  const whole = isProperty ? withHyphens(context) : withQualifier(context);
  const isModule = whole.head.length === 1 && kindOf(whole.head[0]) === 'import';
  return completionItems(file, whole.word, isModule ? suggestModules(whole, workspace()) : suggest(whole), snippets);
}

/** A list that opens unasked takes the next Enter, so it does only where the line cannot end. */
function opensList(trigger: string, { file, head }: TypingContext): boolean {
  const [first, last] = [kindOf(head[0]), kindOf(head.at(-1))];
  if (trigger === ' ' || trigger === ']')
    return last === ']' && (first === 'send' || first === 'receive') && openParentheses(head, '[]').length === 0;
  if (trigger === '.') return ast.isMpstFile(file.parseResult.value) && (last === '..' || kindOf(head.at(-2)) === 'ID');
  return trigger === last;
}

function suggest(context: TypingContext): Suggestion[] {
  if (ast.isMpstkFile(context.file.parseResult.value)) return suggestInMpstk(context);
  const integers = suggestInInteger(context);
  if (integers) return integers;
  if (context.blocks.length === 0) return suggestInDeclaration(context);
  if (!isInProcess(context)) return suggestInProtocol(context);
  return [...suggestByTypes(context), ...suggestInProcess(context)];
}

/** The name of a property is one word to the user, and several tokens. */
function withHyphens(context: TypingContext): TypingContext {
  const [before, after] = lineAround(context.file, context.word.start);
  const start = context.word.start - (/(?<![\w-])[\w-]*$/.exec(before)?.[0].length ?? 0);
  const end = Math.max(context.word.end, context.word.start + (/^[\w-]*/.exec(after)?.[0].length ?? 0));
  const [head, rest] = [
    context.head.filter(({ startOffset }) => startOffset < start),
    context.rest.filter(({ startOffset }) => startOffset >= end),
  ];
  return { ...context, word: { start, end }, head, rest };
}

/** So is `a.b.Name`. */
function withQualifier(context: TypingContext): TypingContext {
  const { file, head, word } = context;
  let start = head.length;
  while (kindOf(head[start - 1]) === '.' && kindOf(head[start - 2]) === 'ID') start -= 2;
  const isOnOneLine = file.textDocument.positionAt(word.end).line + 1 === head[start]?.startLine;
  return isOnOneLine && ast.isMpstFile(file.parseResult.value)
    ? { ...context, word: { ...word, start: head[start].startOffset }, head: head.slice(0, start) }
    : context;
}

/** Read off the text, since a string that is not closed yet is no token. */
function inImport(
  file: SourceFile,
  offset: number,
  workspace: () => readonly string[],
): [Span, Suggestion[]] | undefined {
  const [before, after] = lineAround(file, offset);
  const [opening, quote, typed] = /^\s*import\b(?:\s*(")([^"]*)|\s+)$/.exec(before) ?? [];
  if (
    opening === undefined ||
    kindOf(typingContextAt(file, offset - before.length + before.indexOf('import') + 7)?.head[0]) !== 'import'
  )
    return undefined;
  if (!quote && (after.trim() !== '' || file.notation === 'scribble')) return undefined;
  const closed = /^([^"]*)"/.exec(after)?.[1];
  const span = { start: offset - (typed?.length ?? 0), end: offset + (closed?.length ?? 0) };
  const paths = suggestImports(file, workspace(), `${typed ?? ''}${closed ?? ''}`);
  return [
    span,
    closed === undefined
      ? paths.map((path) => ({ ...path, snippet: `${quote ? '' : '"'}${escapeSnippet(path.label)}";` }))
      : paths,
  ];
}

function lineAround({ textDocument }: SourceFile, offset: number): [before: string, after: string] {
  const { line, character } = textDocument.positionAt(offset);
  const text = textDocument.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
  return [text.slice(0, character), text.slice(character)];
}
