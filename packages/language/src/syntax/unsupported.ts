import { faultAt, kindOf, type Token, type TokenFault } from './tokens.js';

const CONNECTIONS =
  'Explicit connections (`connect`, `disconnect`, `explicit`) are not supported: all roles are connected from the start.';
const GENERICS = 'Generic parameters (`<…>`) are not supported. Write the protocol out for each message or type.';
const REFINEMENTS = 'Refinements are not supported: payloads have types, but no conditions on their values.';
const NESTED = 'Nested protocols (`nested`, `calls`, `new role`) are not supported. Use an `aux` protocol and `do`.';
const MODULE_IMPORTS =
  'Module imports are not supported. Copy the protocols into this file, or import by path: `import "./other.scr";`.';

const OLD_CALLS = 'Scope names and `as` in a `do` are not supported. Give the roles in order: `do Name(A, B);`.';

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
]);
const BEFORE_A_STATEMENT = new Set([undefined, ';', '{', '}']);

/** Finds the parts of Scribble that lie outside the theory, so that each is refused by name. */
export function findUnsupported(source: string, tokens: readonly Token[]): TokenFault[] {
  const faults: TokenFault[] = [];
  let inProcess = false;
  let reportedLine: number | undefined;
  tokens.forEach((token, index) => {
    const kind = kindOf(token);
    if (kind === 'process' || kind === 'protocol' || kind === 'global' || kind === 'import')
      inProcess = kind === 'process';
    const message = inProcess || token.startLine === reportedLine ? undefined : constructAt(source, tokens, index);
    if (!message) return;
    faults.push(faultAt(token, 'unsupported', message));
    reportedLine = token.startLine;
  });
  return faults;
}

function constructAt(source: string, tokens: readonly Token[], index: number): string | undefined {
  const kind = (offset: number): string | undefined => kindOf(tokens[index + offset]);
  const text = (offset: number): string | undefined => tokens[index + offset]?.image;
  switch (kind(0)) {
    case 'import':
      // A path whose quotes are missing or pasted is a syntax error, not a module.
      return kind(1) === 'ID' &&
        source.slice(tokens[index].startOffset, tokens[index + 1].startOffset).trim() === 'import'
        ? MODULE_IMPORTS
        : undefined;
    case '<':
      return kind(-1) === 'ID' && ['protocol', 'global', 'do', '.'].includes(kind(-2) ?? '') ? GENERICS : undefined;
    case '[':
      return kind(-2) === 'rec' || kind(-2) === 'continue' ? REFINEMENTS : undefined;
    case '{':
      return kind(-2) === ':' ? REFINEMENTS : undefined;
    case '@':
      return kind(-1) === 'ID' && kind(1) !== 'STRING'
        ? undefined
        : 'Annotations and refinements (`@"…"`) are not supported.';
    case 'local':
    case 'ID':
      break;
    default:
      return undefined;
  }
  const word = tokens[index].image;
  if (word === 'local' && text(1) === 'protocol' && text(2) !== 'at' && kind(2) === 'ID') {
    return "Scribble's `local protocol` is not supported. Write a `protocol` with one `local Role { … }` for each role.";
  }
  if (word === 'import' && kind(-1) === 'ID' && kind(1) === 'ID') return MODULE_IMPORTS;
  if ((word === 'as' && kind(-1) === 'ID' && kind(1) === 'ID') || (kind(-1) === 'do' && kind(1) === ':'))
    return OLD_CALLS;
  if (word === 'new' && text(1) === 'role') return NESTED;
  if (word === 'calls' && kind(-1) === 'ID' && kind(1) === 'ID') return NESTED;
  if (word === 'connect' && (kind(-1) === ')' || kind(-1) === 'ID') && kind(1) === 'ID') return CONNECTIONS;
  const isLabel = kind(1) === '(' || kind(1) === 'to' || kind(1) === 'from';
  const startsStatement = BEFORE_A_STATEMENT.has(kind(-1)) || kind(-1) === 'aux';
  return startsStatement && !isLabel ? STATEMENTS.get(word) : undefined;
}
