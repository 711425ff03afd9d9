import { CompletionItemKind, InsertTextFormat, TextEdit, type CompletionItem, type Range } from 'vscode-languageserver-types';
import { KEYWORD_MEANINGS } from '../navigation/keywords.js';

export interface Suggestion extends Pick<CompletionItem, 'label' | 'detail' | 'labelDetails' | 'filterText'> {
  readonly kind: CompletionItemKind;
  /** Plain text. */
  readonly documentation?: string;
  /** What to insert, if it is more than the label. Names in it go through {@link escapeSnippet}. */
  readonly snippet?: string;
}

export function keywords(...words: string[]): Suggestion[] {
  return words.map((label) => ({ label, kind: CompletionItemKind.Keyword, documentation: KEYWORD_MEANINGS.get(label.split(' ')[0])?.replaceAll('`', '') }));
}

export function escapeSnippet(text: string): string {
  return text.replace(/[$}\\]/g, '\\$&');
}

/** A snippet for editors that have none: each tab stop makes way for its placeholder. */
export function snippetToPlainText(snippet: string): string {
  const unescape = (text: string): string => text.replace(/\\(.)/g, '$1');
  return snippet.replace(/\\(.)|\$\d+|\$\{\d+:((?:\\.|[^\\}])*)\}/g, (_, escaped?: string, placeholder?: string) => escaped ?? unescape(placeholder ?? ''));
}

/** Keeps the suggestions in their order. `plainLines` lays out further lines where the editor has no snippets to do so. */
export function completionItems(suggestions: readonly Suggestion[], range: Range, plainLines: ((text: string) => string) | undefined): CompletionItem[] {
  return suggestions.map(({ snippet, ...item }, index) => ({
    ...item,
    sortText: String(index).padStart(6, '0'),
    insertTextFormat: snippet === undefined || plainLines ? InsertTextFormat.PlainText : InsertTextFormat.Snippet,
    textEdit: TextEdit.replace(range, snippet === undefined ? item.label : (plainLines?.(snippetToPlainText(snippet)) ?? snippet)),
  }));
}
