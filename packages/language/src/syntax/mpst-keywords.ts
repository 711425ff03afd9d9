import { kindOf, startsLine, type Retag, type Token } from './tokens.js';

/** What the parser will be reading. `header` is a protocol up to its opening brace. */
type Region = 'top' | 'header' | 'protocol' | 'process';

const REGION_OPENED_BY: ReadonlyMap<string, Region> = new Map([
  ['import', 'top'],
  ['module', 'top'],
  ['type', 'top'],
  ['data', 'top'],
  ['sig', 'top'],
  ['aux', 'header'],
  ['global', 'header'],
  ['protocol', 'header'],
  ['process', 'process'],
]);
const PROTOCOL_STATEMENTS = new Set(['local', 'choice', 'or', 'rec', 'continue', 'do', 'end']);
const PROCESS_STATEMENTS = new Set([
  'send',
  'receive',
  'if',
  'else',
  'let',
  'print',
  'new',
  'par',
  'and',
  'rec',
  'continue',
  'end',
]);
const BEFORE_A_NAME = new Set([
  'to',
  'from',
  'at',
  'rec',
  'continue',
  'do',
  'local',
  'role',
  'protocol',
  'process',
  ',',
  '.',
  '@',
]);
const BEFORE_A_STATEMENT = new Set([undefined, ';', '{', '}']);

/**
 * The lexer reads every word as a name. This makes it a keyword where it can be nothing else, so that `end() to Q;`
 * and a variable called `from` need no quoting. It relies on nearby tokens only, as files are often half typed.
 */
export function markMpstKeywords(tokens: readonly Token[], retag: Retag): void {
  new KeywordMarker(tokens, retag).run();
}

class KeywordMarker {
  private region: Region = 'top';
  /** For each open brace, whether it holds the branches of a `receive`. */
  private braces: boolean[] = [];
  private parentheses = 0;
  private index = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly retag: Retag,
  ) {}

  run(): void {
    for (; this.index < this.tokens.length; this.index++) {
      const kind = this.kind(0);
      if (kind === 'ID') {
        if (this.opensDeclaration() || this.isKeyword()) this.retag(this.index, this.text(0));
      } else if (kind === 'NUMBER') {
        if (this.numberIsName()) this.retag(this.index, 'ID');
      } else {
        this.trackBrackets(kind);
      }
    }
  }

  private trackBrackets(kind: string | undefined): void {
    if (kind === '(') this.parentheses++;
    else if (kind === ')') this.parentheses = Math.max(0, this.parentheses - 1);
    else if (BEFORE_A_STATEMENT.has(kind)) this.parentheses = 0;
    if (kind === '{') {
      this.braces.push(this.kind(-1) === ']');
      if (this.region === 'header') this.region = 'protocol';
    } else if (kind === '}') {
      this.braces.pop();
    }
  }

  private opensDeclaration(): boolean {
    const region = REGION_OPENED_BY.get(this.text(0));
    if (!region || !this.startsStatement() || this.startsMessage()) return false;
    // Inside braces, `process name` can only mean that a closing brace is missing.
    const namedOnThisLine = this.kind(1) === 'ID' && !this.startsLine(1);
    if (this.braces.length > 0 && (region === 'top' || !namedOnThisLine)) return false;
    this.region = region;
    this.braces = [];
    return true;
  }

  private isKeyword(): boolean {
    const word = this.text(0);
    switch (this.region) {
      case 'top':
        return (word === 'from' || word === 'as') && this.kind(-1) === 'STRING';
      case 'header':
        return this.isHeaderKeyword(word);
      case 'protocol':
        return this.isProtocolKeyword(word);
      case 'process':
        return this.isProcessKeyword(word);
    }
  }

  private isHeaderKeyword(word: string): boolean {
    const previous = this.kind(-1);
    switch (word) {
      case 'global':
      case 'protocol':
        return previous === 'aux' || previous === 'global';
      case 'reliable':
      case 'safe':
        return this.text(1) === 'role' && previous !== 'role';
      case 'role':
        return previous !== 'role' && previous !== 'protocol';
      case 'crash':
      case 'crashes':
        return previous === 'NUMBER';
      default:
        return (word === 'tolerates' || word === 'ensures') && this.parentheses === 0 && previous !== 'protocol';
    }
  }

  private isProtocolKeyword(word: string): boolean {
    if (this.parentheses > 0) return false;
    const previous = this.kind(-1);
    if (word === 'at') return previous === 'choice' || this.kind(-2) === 'local';
    if (word === 'to' || word === 'from')
      return !BEFORE_A_STATEMENT.has(previous) && !BEFORE_A_NAME.has(previous ?? '');
    return PROTOCOL_STATEMENTS.has(word) && this.startsStatement() && !this.startsMessage();
  }

  private isProcessKeyword(word: string): boolean {
    if (this.isProcessLabel()) return false;
    if (word === 'true' || word === 'false') return true;
    return PROCESS_STATEMENTS.has(word) && (this.startsStatement() || this.kind(-1) === 'else');
  }

  private numberIsName(): boolean {
    return this.region === 'process' ? this.isProcessLabel() || this.kind(-1) === '[' : this.kind(-1) !== 'tolerates';
  }

  private isProcessLabel(): boolean {
    if (this.kind(-1) === ']') return !this.startsLine(0) || this.kind(1) === '(';
    return this.braces.at(-1) === true && this.parentheses === 0;
  }

  /** The start of a line counts too, so that a missing semicolon spoils one statement only. */
  private startsStatement(): boolean {
    const previous = this.kind(-1);
    if (BEFORE_A_STATEMENT.has(previous)) return true;
    const isAwaitedName = BEFORE_A_NAME.has(previous ?? '') && this.kind(1) === ';';
    return this.parentheses === 0 && this.startsLine(0) && !isAwaitedName;
  }

  private startsMessage(): boolean {
    if (this.region !== 'protocol' || this.braces.length === 0) return false;
    const next = this.text(1);
    const namesRole = this.kind(2) === 'NUMBER' || (this.kind(2) === 'ID' && this.text(2) !== 'at');
    return next === '(' || ((next === 'to' || next === 'from') && namesRole);
  }

  private startsLine(offset: number): boolean {
    return startsLine(this.tokens[this.index + offset], this.tokens[this.index + offset - 1]);
  }

  private kind(offset: number): string | undefined {
    return kindOf(this.tokens[this.index + offset]);
  }

  private text(offset: number): string {
    return this.tokens[this.index + offset]?.image ?? '';
  }
}
