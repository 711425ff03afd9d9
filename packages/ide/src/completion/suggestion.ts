import { CompletionItemKind, InsertTextFormat, TextEdit, type CompletionItem } from 'vscode-languageserver-types';
import { meaningOf } from '../text/keyword-meanings.js';
import { rangeOfSpan } from '../text/text-edit.js';
import type { Span } from '../text/token-search.js';
import { Layout } from '../text/layout.js';
import type { SourceFile } from '@crashstop/language';

/** An editor keeps its list open while what is typed matches an item, and Enter then accepts that. So none matches these. */
const ENDS_A_LINE = /[{};]/;

export interface Suggestion extends Pick<CompletionItem, 'label' | 'detail' | 'labelDetails' | 'filterText'> {
  readonly kind: CompletionItemKind;
  /** Plain text. */
  readonly documentation?: string;
  /** What to insert, if it is more than the label. Names in it go through {@link escapeSnippet}. */
  readonly snippet?: string;
}

export function keywords(...words: string[]): Suggestion[] {
  return keywordsIn('', ...words);
}

/** With what they mean in a statement that starts with the word `opener`. */
export function keywordsIn(opener: string, ...words: string[]): Suggestion[] {
  return words.map((label) => ({
    label,
    kind: CompletionItemKind.Keyword,
    documentation: meaningOf(label.split(' ')[0], opener)?.replaceAll('`', ''),
  }));
}

export function escapeSnippet(text: string): string {
  return text.replace(/[$}\\]/g, '\\$&');
}

/** A snippet for editors that have none: each tab stop makes way for its placeholder. */
export function snippetToPlainText(snippet: string): string {
  const unescape = (text: string): string => text.replace(/\\(.)/g, '$1');
  return snippet.replace(
    /\\(.)|\$\d+|\$\{\d+:((?:\\.|[^\\}])*)\}/g,
    (_, escaped?: string, placeholder?: string) => escaped ?? unescape(placeholder ?? ''),
  );
}

/** Items that replace `word`, and that an editor lists in this order. */
export function completionItems(
  file: SourceFile,
  word: Span,
  suggestions: readonly Suggestion[],
  hasSnippets: boolean,
): CompletionItem[] {
  const range = rangeOfSpan(file, word);
  const plain = (snippet: string): string =>
    snippetToPlainText(snippet).replace(/\n(\t*)/g, (_, tabs: string) =>
      Layout.of(file).lineBreak(word.start, tabs.length),
    );
  return suggestions.map(({ snippet, ...item }, index) => ({
    ...item,
    ...(ENDS_A_LINE.test(item.filterText ?? item.label) && {
      filterText: (item.filterText ?? item.label).replace(/\s*[{};…]/g, '').trim(),
    }),
    sortText: String(index).padStart(6, '0'),
    insertTextFormat: snippet === undefined || !hasSnippets ? InsertTextFormat.PlainText : InsertTextFormat.Snippet,
    textEdit: TextEdit.replace(range, snippet === undefined ? item.label : hasSnippets ? snippet : plain(snippet)),
  }));
}
