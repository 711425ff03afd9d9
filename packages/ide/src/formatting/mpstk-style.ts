import { kindOf, type SourceFile, type Token } from '@crashstop/language';
import { isWord } from '../text/token-search.js';
import type { Gap, Style } from './style.js';

/** Past this column, lining up would leave no room for the text. */
const WIDEST_ALIGNMENT = 60;

type Margin = Required<Pick<Gap, 'level' | 'alignment'>>;

/** The list of entries, or the inside of a pair of brackets: where its lines start. */
interface List {
  readonly item: Margin;
  /** The further lines of an item. */
  rest: Margin;
  readonly closer: Margin;
}

const LEFT: Margin = { level: 0, alignment: 0 };

/**
 * The style of .ctx and .global files. Lines break where their author broke them. What starts on the line of its
 * bracket or entry is lined up below itself, as in mpstk's own files; what starts on the next line is indented.
 */
export class MpstkStyle implements Style {
  private readonly tokens: readonly Token[];
  private readonly lists: List[] = [{ item: LEFT, rest: LEFT, closer: LEFT }];
  private line = LEFT;
  /** How far the line has got, past its indentation. */
  private column = 0;

  constructor(file: SourceFile) {
    this.tokens = file.tokens;
  }

  gapBefore(index: number, wasBroken: boolean): Gap {
    const [previous, kind] = [kindOf(this.tokens[index - 1]), kindOf(this.tokens[index])];
    const spaced = this.isSpaced(index);
    this.column += Number(spaced);
    const linesUp = !wasBroken && this.column <= WIDEST_ALIGNMENT;
    const here = linesUp ? { level: this.line.level, alignment: this.column } : deeper(this.line);
    const opens = previous === '{' || previous === '(';
    if (opens)
      this.lists.push({
        item: here,
        rest: deeper(here),
        closer: linesUp ? { ...here, alignment: this.column - 1 } : this.line,
      });
    const list = this.lists[this.lists.length - 1];
    if (previous === ':' && kindOf(this.tokens[index - 2]) === ']') list.rest = here;
    const closes = kind === '}' || kind === ')';
    if (closes) this.lists.pop();
    const margin = closes ? list.closer : index === 0 || opens || previous === ',' ? list.item : list.rest;
    if (wasBroken) [this.line, this.column] = [margin, margin.alignment];
    this.column += this.tokens[index].image.length;
    // The body of a global type's loop is indented.
    if (kind === 'μ' && list.rest === LEFT) list.rest = deeper(LEFT);
    return {
      ...margin,
      breaks: wasBroken,
      spaced,
      commentLevel: closes ? list.item.level : margin.level,
      keepsBlankLine: true,
    };
  }

  private isSpaced(index: number): boolean {
    const [before, token] = [this.tokens[index - 1], this.tokens[index]];
    const [previous, kind] = [kindOf(before), kindOf(token)];
    if (previous === ',' || previous === ':' || previous === '.' || kind === '.') return true;
    return previous === ')' ? isWord(token) || kind === '(' : isWord(before) && isWord(token);
  }
}

function deeper({ level, alignment }: Margin): Margin {
  return { level: level + 1, alignment };
}
