import { nameOfWord, type SourceFile } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Span } from '../text/token-search.js';

/** A `payload` is the name in `m(name: int)`, and a `session` the `s` of mpstk's `s[p]`. */
export type NameKind =
  | 'protocol'
  | 'role'
  | 'block'
  | 'loop'
  | 'type'
  | 'process'
  | 'variable'
  | 'label'
  | 'payload'
  | 'session'
  | 'constant'
  | 'index'
  | 'rule'
  | 'module';

/** One word of a file that names something. */
export interface NameOccurrence extends Span {
  readonly file: SourceFile;
  readonly kind: NameKind;
  readonly name: string;
  /** The syntax that it is a part of. */
  readonly node: AstNode;
  /** A label counts as declared by each statement of a protocol that has it. */
  readonly declares: boolean;
  /** The declaration that it refers to, where scopes alone can tell. */
  readonly target?: AstNode;
}

/** Two occurrences that name the same thing. */
export type Link = readonly [NameOccurrence, NameOccurrence];

export function wordOccurrence(
  file: SourceFile,
  { offset, end }: { readonly offset: number; readonly end: number },
  facts: Pick<NameOccurrence, 'kind' | 'node' | 'declares' | 'target'>,
): NameOccurrence {
  return { file, start: offset, end, name: nameOfWord(file.textDocument.getText().slice(offset, end)), ...facts };
}

/** Links the occurrences that are filed under equal keys. */
export class Namesakes {
  private readonly firsts = new Map<string, NameOccurrence>();

  constructor(private readonly links: Link[]) {}

  add(key: readonly unknown[], occurrence: NameOccurrence): void {
    const first = this.get(key);
    if (first) this.links.push([first, occurrence]);
    else this.firsts.set(JSON.stringify(key), occurrence);
  }

  get(key: readonly unknown[]): NameOccurrence | undefined {
    return this.firsts.get(JSON.stringify(key));
  }
}
