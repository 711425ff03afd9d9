import type { Location, Position, Range } from 'vscode-languageserver';
import type { Document, Editor } from './editor.js';

export type Files = string | Record<string, string>;

/** Files in which ⟦ and ⟧ mark words. Those whose name starts with `closed` are only written to disk. */
export class Marked {
  readonly marks: Location[] = [];
  readonly documents: Document[] = [];
  readonly texts = new Map<string, string>();

  private constructor(private readonly editor: Editor) {}

  static async open(editor: Editor, files: Files): Promise<Marked> {
    const marked = new Marked(editor);
    const entries = Object.entries(typeof files === 'string' ? { 'main.mpst': files } : files);
    for (const [name, text] of entries) {
      const uri = editor.write(name, unmarked(text).replace('$0', ''));
      marked.texts.set(uri, text.replace('$0', ''));
      marked.marks.push(...rangesIn(text.replace('$0', '')).map((range) => ({ uri, range })));
    }
    for (const [name, text] of entries)
      if (!name.startsWith('closed')) marked.documents.push(await editor.open(unmarked(text), name));
    return marked;
  }

  /** A request at the start of a mark. */
  request<T>(method: string, { uri, range }: Location, params: object = {}): Promise<T> {
    return this.editor.request(`textDocument/${method}`, { textDocument: { uri }, position: range.start, ...params });
  }
}

export function unmarked(text: string): string {
  return text.replace(/[⟦⟧]/g, '');
}

export function placesOf(locations: readonly Location[] | null): string[] {
  const at = ({ line, character }: Position) => `${line + 1}:${character + 1}`;
  return (locations ?? [])
    .map(({ uri, range }) => `${uri.split('/').at(-1)} ${at(range.start)}-${at(range.end)}`)
    .sort();
}

function rangesIn(text: string): Range[] {
  return text.split('\n').flatMap((content, line) =>
    [...content.matchAll(/⟦(.*?)⟧/g)].map(({ 1: word, index }, before) => {
      const character = index - 2 * before;
      return { start: { line, character }, end: { line, character: character + word.length } };
    }),
  );
}
