import { faultAt, TokenWindow, type Token, type TokenFault } from './tokens.js';

const CONNECTIONS =
  'Explicit connections (`connect`, `disconnect`, `explicit`) are not supported: all roles are connected from the start.';
const NESTED = 'Nested protocols (`nested`, `calls`, `new role`) are not supported. Use an `aux` protocol and `do`.';
const TIMED =
  'Timed protocols (`timed`, `within`) are not supported: the model has no clocks. Leave out the time constraints, and write a timeout as a `crash` branch.';
const GO_FAMILIES =
  "Scribble-Go's role ranges (`Role[1,N]`, `foreach`) are not supported. Declare a family with `const N = 3;` and `role Worker[N]`, and write `for i in 1..N { … Worker[i] … }`.";
const ARROWS = 'Arrow notation is not supported here. For `A -> B: label(int)`, write `label(int) from A to B;`.';
const FROM_IMPORT = '`from … import` is not supported. Write `import a.b.Module;`, or `import a.b.Module as Name;`.';
export const ANY_SENDER =
  'Receiving from whichever of several peers speaks first is not supported: a receive names one sender. Take the senders in a fixed order, or have one role say who is next.';
const opaque = (what: string, name: string): string =>
  `${what} payloads are not supported. Declare a type with \`type ${name};\`, and write \`label(${name})\`.`;

const STATEMENTS: ReadonlyMap<string, string> = new Map([
  ['connect', CONNECTIONS],
  ['disconnect', CONNECTIONS],
  ['explicit', CONNECTIONS],
  ['wrap', '`wrap` is not supported: connections are not part of the model.'],
  [
    'par',
    '`par` is not supported in a protocol. Write the messages in sequence: unrelated roles still run independently.',
  ],
  ['interruptible', '`interruptible` is not supported. Offer the interrupt as a branch of a `choice`.'],
  ['nested', NESTED],
  ['timed', TIMED],
  ['foreach', GO_FAMILIES],
  ['pforeach', GO_FAMILIES],
]);
const BEFORE_A_STATEMENT = new Set([undefined, ';', '{', '}']);
const BEFORE_A_ROLE = new Set<string | undefined>(['from', 'to', 'at']);

class SourceWindow extends TokenWindow {
  constructor(
    private readonly source: string,
    tokens: readonly Token[],
  ) {
    super(tokens);
  }

  /** Whether a character that is no token comes next, perhaps after a space. */
  isFollowedBy(offset: number, character: string): boolean {
    const end = this.tokens[this.index + offset].startOffset + this.text(offset).length;
    return this.source[this.source[end] === ' ' ? end + 1 : end] === character;
  }
}

/** Finds the parts of Scribble and its dialects that lie outside the theory, so that each is refused by name, once. */
export function findUnsupported(source: string, tokens: readonly Token[]): TokenFault[] {
  const faults = new Map<string, TokenFault>();
  const at = new SourceWindow(source, tokens);
  let inProcess = false;
  let inHandler = false;
  let reportedLine: number | undefined;
  for (; at.index < tokens.length; at.index++) {
    const [kind, token] = [at.kind(0), tokens[at.index]];
    if (kind === 'process' || kind === 'protocol' || kind === 'global' || kind === 'import' || kind === 'const')
      inProcess = kind === 'process';
    if (kind === 'on' || kind === '{') inHandler = kind === 'on';
    if (token.startLine === reportedLine || inHandler) continue;
    const message = inProcess ? processConstructAt(at) : constructAt(at);
    if (!message) continue;
    if (!faults.has(message)) faults.set(message, faultAt(token, 'unsupported', message));
    reportedLine = token.startLine;
  }
  return [...faults.values()];
}

function processConstructAt(at: SourceWindow): string | undefined {
  if (at.kind(0) !== '[') return undefined;
  if (at.kind(-2) === 'receive') return at.kind(1) === '*' || at.kind(2) === ',' ? ANY_SENDER : undefined;
  return at.kind(-2) === ':' && at.kind(1) === ']' ? opaque('Array', 'Items') : undefined;
}

function constructAt(at: SourceWindow): string | undefined {
  const inPayload = (offset: number): boolean => ['(', ',', ':'].includes(at.kind(offset) ?? '');
  switch (at.kind(0)) {
    case '[':
      if (at.kind(1) === ']' && inPayload(-2)) return opaque('Array', 'Items');
      return BEFORE_A_ROLE.has(at.kind(-2)) && hasRange(at) ? GO_FAMILIES : undefined;
    case '{':
      return inPayload(-1) && at.kind(1) === 'ID' && [':', ',', '}'].includes(at.kind(2) ?? '')
        ? `${opaque('Record', 'Order')} Or list the fields: \`label(id: int, name: string)\`.`
        : undefined;
    case '<':
      return at.kind(-1) === 'ID' &&
        (at.kind(-2) === '(' || at.kind(-2) === ':') &&
        at.kind(1) === 'ID' &&
        ['>', ',', '<'].includes(at.kind(2) ?? '')
        ? opaque('Generic', 'Items')
        : undefined;
    case 'from':
      return at.kind(1) === '*' || (at.kind(1) === 'ID' && hasSecondSender(at)) ? ANY_SENDER : undefined;
    case '@':
      return at.kind(-1) === 'ID' || at.kind(1) !== 'ID'
        ? undefined
        : 'Annotations without quotes (`@name …`) are not supported. Remove this one, or write it as `@"…"`.';
    case 'local':
    case 'ID':
      return wordConstructAt(at);
    default:
      return undefined;
  }
}

/** `Role[1,N]`, where a member of a family has one index. */
function hasRange(at: SourceWindow): boolean {
  let offset = 1;
  while (!BEFORE_A_STATEMENT.has(at.kind(offset)) && ![']', ',', '..'].includes(at.kind(offset) ?? '')) offset++;
  return at.kind(offset) === ',' || at.kind(offset) === '..';
}

/** `from A, B;` and the like. In a rule, `or` is a keyword. */
function hasSecondSender(at: SourceWindow): boolean {
  const isSeparator = at.kind(2) === ',' || at.kind(2) === '||' || (at.kind(2) === 'ID' && at.text(2) === 'or');
  return (isSeparator && at.kind(3) === 'ID') || at.isFollowedBy(1, '|');
}

function wordConstructAt(at: SourceWindow): string | undefined {
  const word = at.text(0);
  const [previous, next] = [at.kind(-1), at.kind(1)];
  if ((next === '-' && at.kind(2) === '>') || at.isFollowedBy(0, '→')) return ARROWS;
  if (word === 'local' && at.text(1) === 'protocol' && at.text(2) !== 'at' && at.kind(2) === 'ID') {
    return "Scribble's `local protocol` is not supported. Write a `protocol` with one `local Role { … }` for each role.";
  }
  if (word === 'import' && previous === 'ID' && next === 'ID') return FROM_IMPORT;
  if (previous === 'do' && next === ':') return 'Scope names in a `do` are not supported. Write `do Name(A, B);`.';
  if (word === 'new' && at.text(1) === 'role') return NESTED;
  if (word === 'transient' && at.text(1) === 'role' && previous !== 'role')
    return '`transient role` is not supported: every role is there from the start. Write `role`.';
  if (word === 'within' && previous === 'ID' && (next === '[' || next === '(')) return TIMED;
  if (word === 'calls' && previous === 'ID' && next === 'ID') return NESTED;
  if (word === 'connect' && (previous === ')' || previous === 'ID') && next === 'ID') return CONNECTIONS;
  const isLabel = next === '(' || next === 'to' || next === 'from';
  const startsStatement = BEFORE_A_STATEMENT.has(previous) || previous === 'aux';
  return startsStatement && !isLabel ? STATEMENTS.get(word) : undefined;
}
