import { AFTER_A_NAME, isRuleKeyword } from './rule-keywords.js';
import { TokenWindow, type Retag, type Token } from './tokens.js';

/** What the parser will be reading. A protocol's `header` ends with its roles, and its `clauses` at its opening brace. */
type Region = 'top' | 'header' | 'clauses' | 'protocol' | 'process';

const REGION_OPENED_BY: ReadonlyMap<string, Region> = new Map([
  ['import', 'top'],
  ['module', 'top'],
  ['type', 'top'],
  ['data', 'top'],
  ['sig', 'top'],
  ['const', 'top'],
  ['aux', 'header'],
  ['global', 'header'],
  ['protocol', 'header'],
  ['process', 'process'],
]);
const words = (list: string): ReadonlySet<string | undefined> => new Set(list.split(' '));
const PROTOCOL_STATEMENTS = words('local choice or rec continue do end');
/** These are names also at the start of a line, if a name is awaited there. */
const WEAK_STATEMENTS = words('for if else try on rule');
const PROCESS_STATEMENTS = words('send receive if else let print new par and rec continue end');
const BEFORE_A_NAME = words('to from at rec continue do local role protocol process , . @');
const BEFORE_A_STATEMENT = new Set([undefined, ';', '{', '}']);
const BEFORE_AN_EXPRESSION = words('const if in tolerates queues');
const TAKES_RANGES = words('for choice or rule par and');
const ENDS_AN_OPERAND = words('ID NUMBER ) ]');

/**
 * The lexer reads every word as a name. This makes it a keyword where it can be nothing else, so that `end() to Q;`
 * and a variable called `from` need no quoting. It relies on nearby tokens only, as files are often half typed.
 */
export function markMpstKeywords(tokens: readonly Token[], retag: Retag): void {
  new KeywordMarker(tokens, retag).run();
}

class KeywordMarker extends TokenWindow {
  private region: Region = 'top';
  /** For each open brace, whether it holds the branches of a `receive`. */
  private braces: boolean[] = [];
  /** For each open square bracket, whether it holds integers, and not the role of `c[Role]`. */
  private brackets: boolean[] = [];
  private parentheses = 0;
  /** The keyword that began this statement or clause, or `:` in what a rule says. */
  private head: string | undefined;
  private inExpression = false;

  constructor(
    tokens: readonly Token[],
    private readonly retag: Retag,
  ) {
    super(tokens);
  }

  run(): void {
    for (; this.index < this.tokens.length; this.index++) {
      const kind = this.kind(0);
      if (kind === 'ID') {
        if (this.opensDeclaration() || this.isKeyword()) this.markKeyword(this.text(0));
      } else if (kind === 'NUMBER') {
        if (this.numberIsName()) this.retag(this.index, 'ID');
      } else {
        if (this.needsLookingAhead(kind)) this.retag(this.index, 'AHEAD');
        this.trackSymbol(kind);
      }
    }
  }

  private markKeyword(word: string): void {
    const continuesHead = this.head === ':' ? !this.startsStatementInRule(word) : !this.startsStatement();
    if (!continuesHead || this.region === 'clauses') this.head = word;
    this.inExpression = BEFORE_AN_EXPRESSION.has(word);
    this.retag(this.index, word);
  }

  private trackSymbol(kind: string | undefined): void {
    if (kind === '(') this.parentheses++;
    else if (kind === ')') this.parentheses = Math.max(0, this.parentheses - 1);
    else if (kind === '[') this.brackets.push(this.opensIndices());
    else if (kind === ']') this.brackets.pop();
    else if (kind === ':' && this.region === 'protocol' && this.parentheses === 0 && TAKES_RANGES.has(this.head))
      [this.head, this.inExpression] = [':', false];
    else if (BEFORE_A_STATEMENT.has(kind)) this.endStatement();
    if (kind === ')' && this.region === 'header' && this.parentheses + this.brackets.length === 0)
      this.region = 'clauses';
    if (kind === '{') {
      this.braces.push(this.kind(-1) === ']');
      if (this.region === 'header' || this.region === 'clauses') this.region = 'protocol';
    } else if (kind === '}') {
      this.braces.pop();
    }
  }

  private endStatement(): void {
    this.parentheses = 0;
    if (this.brackets.length > 0) this.brackets = [];
    this.head = undefined;
    this.inExpression = false;
  }

  private opensIndices(): boolean {
    if (this.region !== 'process' || this.brackets.length > 0) return true;
    const before = this.kind(-2);
    return this.kind(-1) === 'ID' && (before === '@' || before === 'process' || BEFORE_A_STATEMENT.has(before));
  }

  /** The `[` of `local Name[i] at`, and the first dot of `a.b.P@Role`. */
  private needsLookingAhead(kind: string | undefined): boolean {
    const afterList = (separator: string): number => {
      let offset = 2;
      while (this.kind(offset) === separator && this.kind(offset + 1) === 'ID') offset += 2;
      return offset;
    };
    if (kind === '.') return this.kind(-2) !== '.' && this.kind(afterList('.')) === '@';
    return kind === '[' && this.kind(-2) === 'local' && this.text(afterList(',') + 1) === 'at';
  }

  private opensDeclaration(): boolean {
    const region = REGION_OPENED_BY.get(this.text(0));
    if (!region || !this.startsStatement() || this.startsMessage() || this.isGenericKind()) return false;
    // Inside braces, `process name` can only mean that a closing brace is missing.
    const namedOnThisLine = this.kind(1) === 'ID' && !this.startsLine(1);
    if (this.braces.length > 0 && (region === 'top' || !namedOnThisLine)) return false;
    if (this.text(0) === 'const' && this.kind(1) !== 'ID' && !BEFORE_A_STATEMENT.has(this.kind(-1))) return false;
    this.region = region;
    this.braces = [];
    this.endStatement();
    return true;
  }

  private isKeyword(): boolean {
    const word = this.text(0);
    if (this.isRangeKeyword(word)) return true;
    switch (this.region) {
      case 'top':
        return (
          ((word === 'from' || word === 'as') && this.kind(-1) === 'STRING') ||
          (word === 'as' && this.head === 'import' && this.kind(-1) === 'ID')
        );
      case 'header':
        return this.brackets.length === 0 && this.isHeaderKeyword(word);
      case 'clauses':
        return this.isClauseKeyword(word);
      case 'protocol':
        return this.head === ':' ? this.isKeywordInRule(word) : this.isProtocolKeyword(word);
      case 'process':
        return this.isProcessKeyword(word);
    }
  }

  /** The `in` of a range, and a `for` that does not start its statement. */
  private isRangeKeyword(word: string): boolean {
    if (word === 'in') return this.kind(-2) === 'for' && this.kind(-1) === 'ID';
    if (word !== 'for' || !TAKES_RANGES.has(this.head) || this.parentheses + this.brackets.length > 0) return false;
    const previous = this.kind(-1);
    return ENDS_AN_OPERAND.has(previous) || previous === 'or' || previous === 'par' || previous === 'and';
  }

  private isGenericKind(): boolean {
    const previous = this.kind(-1);
    return this.region === 'header' && this.parentheses === 0 && (previous === '<' || previous === ',');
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
        return !['role', 'protocol', 'as', 'sig', 'type', 'data'].includes(previous ?? '');
      case 'sig':
      case 'type':
      case 'data':
        return this.isGenericKind();
      case 'as':
        return previous === 'ID' || previous === ']';
      default:
        return (word === 'tolerates' || word === 'ensures') && this.parentheses === 0 && previous !== 'protocol';
    }
  }

  private isClauseKeyword(word: string): boolean {
    const previous = this.kind(-1);
    if (word === 'crash' || word === 'crashes') return this.head === 'tolerates' && ENDS_AN_OPERAND.has(previous);
    if (word === 'unbounded') return previous === 'queues';
    return ['tolerates', 'ensures', 'queues', 'volatile'].includes(word) && this.parentheses === 0;
  }

  private isProtocolKeyword(word: string): boolean {
    const previous = this.kind(-1);
    if (word === 'as') return this.head === 'do' && ENDS_AN_OPERAND.has(previous);
    if (this.parentheses > 0 || (this.brackets.length > 0 && !this.startsLine(0))) return false;
    if (word === 'at')
      return previous === 'choice' || this.kind(-2) === 'local' || (this.head === 'local' && previous === ']');
    if (word === 'to' || word === 'from')
      return !this.inExpression && !BEFORE_A_STATEMENT.has(previous) && !BEFORE_A_NAME.has(previous ?? '');
    if (word === 'crash') return previous === 'on';
    if (word === 'if' && previous === 'else') return true;
    const isStatement = PROTOCOL_STATEMENTS.has(word) || (WEAK_STATEMENTS.has(word) && !this.awaitsName());
    return isStatement && this.startsStatement() && !this.startsMessage();
  }

  private isKeywordInRule(word: string): boolean {
    return this.startsStatementInRule(word) || (this.brackets.length === 0 && isRuleKeyword(this));
  }

  /** After a rule that is not finished. */
  private startsStatementInRule(word: string): boolean {
    const isStatement = word !== 'or' && (PROTOCOL_STATEMENTS.has(word) || WEAK_STATEMENTS.has(word));
    const isLabel = !ENDS_AN_OPERAND.has(this.kind(-1)) && (this.kind(1) !== 'ID' || AFTER_A_NAME.has(this.text(1)));
    return isStatement && this.startsLine(0) && !isLabel;
  }

  private awaitsName(): boolean {
    return BEFORE_A_NAME.has(this.kind(-1)) || this.kind(-1) === 'rule';
  }

  private isProcessKeyword(word: string): boolean {
    if (this.isProcessLabel()) return false;
    if (word === 'true' || word === 'false') return true;
    if (word === 'for') return this.startsStatement() && this.kind(1) === 'ID';
    return PROCESS_STATEMENTS.has(word) && (this.startsStatement() || this.kind(-1) === 'else');
  }

  private numberIsName(): boolean {
    if (this.brackets.length > 0) return this.brackets.at(-1) === false && this.kind(-1) === '[';
    return this.region === 'process' ? this.isProcessLabel() : !this.inExpression;
  }

  private isProcessLabel(): boolean {
    if (this.kind(-1) === ']') return !this.startsLine(0) || this.kind(1) === '(';
    return this.braces.at(-1) === true && this.parentheses === 0;
  }

  /** The start of a line counts too, so that a missing semicolon spoils one statement only. */
  private startsStatement(): boolean {
    const previous = this.kind(-1);
    if (BEFORE_A_STATEMENT.has(previous)) return true;
    const isAwaitedName = BEFORE_A_NAME.has(previous) && this.kind(1) === ';';
    return this.parentheses === 0 && this.startsLine(0) && !isAwaitedName;
  }

  private startsMessage(): boolean {
    if (this.region !== 'protocol' || this.braces.length === 0) return false;
    const isRoute = (offset: number): boolean =>
      (this.text(offset) === 'to' || this.text(offset) === 'from') &&
      (this.kind(offset + 1) === 'NUMBER' || (this.kind(offset + 1) === 'ID' && this.text(offset + 1) !== 'at'));
    if (this.text(1) !== '(') return isRoute(1);
    if (this.text(0) !== 'if' && this.text(0) !== 'for') return true;
    const after = this.text(this.pastParentheses(1));
    return after === 'to' || after === 'from';
  }

  /** The offset just past the parentheses that open at `offset`, or of the end of the statement. */
  private pastParentheses(offset: number): number {
    let depth = 0;
    do {
      const kind = this.kind(offset);
      if (BEFORE_A_STATEMENT.has(kind)) break;
      depth += kind === '(' ? 1 : kind === ')' ? -1 : 0;
      offset++;
    } while (depth > 0);
    return offset;
  }
}
