import { isWord } from '../navigation/token-search.js';
import { kindOf, type Token } from '../syntax/tokens.js';
import type { SourceFile } from '../workspace/source-file.js';
import type { Gap, Style } from './style.js';

/** The list of entries, or the inside of a pair of brackets. */
interface List {
  /** The indentation of its items. */
  readonly level: number;
  /** Whether the further lines of an item are indented. In a global type they are from its first `μ` on. */
  hangs: boolean;
}

/** The style of .ctx and .global files. Lines break where their author broke them; spaces and indentation are set. */
export class MpstkStyle implements Style {
  private readonly tokens: readonly Token[];
  private readonly lists: List[];
  private lineLevel = 0;

  constructor(file: SourceFile) {
    this.tokens = file.tokens;
    this.lists = [{ level: 0, hangs: file.notation === 'mpstk' }];
  }

  gapBefore(index: number, wasBroken: boolean): Gap {
    const [previous, kind] = [kindOf(this.tokens[index - 1]), kindOf(this.tokens[index])];
    const opens = previous === '{' || previous === '(';
    if (opens) this.lists.push({ level: this.lineLevel + 1, hangs: true });
    const list = this.lists[this.lists.length - 1];
    const closes = kind === '}' || kind === ')';
    if (closes) this.lists.pop();
    const startsItem = index === 0 || opens || previous === ',';
    const level = closes ? list.level - 1 : list.level + Number(list.hangs && !startsItem);
    if (wasBroken) this.lineLevel = level;
    if (kind === 'μ') list.hangs = true;
    return { breaks: wasBroken, spaced: this.isSpaced(index), level, commentLevel: closes ? list.level : level, keepsBlankLine: true };
  }

  private isSpaced(index: number): boolean {
    const [before, token] = [this.tokens[index - 1], this.tokens[index]];
    const [previous, kind] = [kindOf(before), kindOf(token)];
    if (previous === ',' || previous === ':' || previous === '.' || kind === '.') return true;
    return previous === ')' ? isWord(token) || kind === '(' : isWord(before) && isWord(token);
  }
}
