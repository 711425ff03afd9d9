import type { IParserErrorMessageProvider, TokenType } from 'chevrotain';
import { kindOf, type Token } from './tokens.js';

export const DECLARATION = 'a declaration (`protocol`, `process`, `type`, `const` or `import`)';
const PROTOCOL_STATEMENT =
  'a message such as `label() to Role;`, `choice`, `rec`, `continue`, `do`, `end`, `for`, `if`, `try`';
const EVENT = 'an event, such as `label from A to B`, `sent label` or `A crashes`';
const TYPE = 'a type, such as `q⊕label`, `q&{…}`, `μ(t)…` or `end`';

/** What may come next in a rule, where a list of tokens would say too little. */
const ALTERNATIVES: ReadonlyMap<string, string> = new Map([
  ['MpstFile', DECLARATION],
  ['Message', '`to` or `from` and a role, as in `label() to Role;`'],
  ['TypeReference', 'a type'],
  ['Import', 'a path in double quotes, or the name of a module'],
  ['Queues', 'a capacity, or `unbounded`'],
  ['GenericArgument', 'a message such as `label(int)`, or a type'],
  ['EventTerm', EVENT],
  ['MessageEvent', EVENT],
  ['Try', 'a handler: `on crash from Role { … }`'],
  ['Send', 'a label'],
  ['Receive', 'a label, or `{` and the branches'],
  ['Operand', 'a value'],
  ['Link', TYPE],
  ['MpstkFile', '`,` and another entry, or the end of the file'],
]);

/** What a list that ends in a brace can hold besides. */
const BEFORE_CLOSING_BRACE: ReadonlyMap<string, string> = new Map([
  ['ProtocolDeclaration', 'a `local` block, a `rule`, a statement'],
  ['Block', PROTOCOL_STATEMENT],
  ['Branch', PROTOCOL_STATEMENT],
  ['ProcessBlock', 'a statement'],
  ['ParBranch', 'a statement'],
  ['Receive', 'a branch such as `label(x) { … }`'],
  ['Prefix', '`,`'],
]);

const NAME_AFTER: ReadonlyMap<string, string> = new Map([
  ...['to', 'from', 'at', 'role', 'local', '[', '→', '->'].map((word): [string, string] => [
    word,
    'the name of a role',
  ]),
  ['continue', 'the name of a loop'],
  ['ensures', 'a property'],
]);

const TERMINALS: ReadonlyMap<string, string> = new Map([
  ['ID', 'a name'],
  ['NUMBER', 'a number'],
  ['STRING', 'a string in double quotes'],
]);

/** Syntax errors in one plain line, in place of Chevrotain's lists of token paths. */
export function plainParserMessages(
  entryRule: 'MpstFile' | 'MpstkFile',
  onError: (token: Token) => void,
): IParserErrorMessageProvider {
  const message = (expected: string, actual: Token): string => {
    onError(actual);
    return expectation(expected, actual);
  };
  return {
    buildMismatchTokenMessage: ({ expected, actual, previous, ruleName }) =>
      message(describeMissing(expected, actual, previous, plainName(ruleName)), actual),
    buildNotAllInputParsedMessage: ({ firstRedundant }) =>
      message(ALTERNATIVES.get(entryRule) as string, firstRedundant),
    buildNoViableAltMessage: ({ expectedPathsPerAlt, actual, ruleName }) =>
      message(ALTERNATIVES.get(plainName(ruleName)) ?? firstTokens(expectedPathsPerAlt.flat()), actual[0]),
    buildEarlyExitMessage: ({ expectedIterationPaths, actual, ruleName }) =>
      message(ALTERNATIVES.get(plainName(ruleName)) ?? firstTokens(expectedIterationPaths), actual[0]),
  };
}

function describeMissing(expected: TokenType, actual: Token, previous: Token, rule: string): string {
  if (expected.name === 'EOF') return ALTERNATIVES.get(rule) ?? 'the end of the file';
  if (rule === 'Index') return 'a name for the index, such as `i`';
  if (expected.name === 'ID') return rule.endsWith('Option') ? 'a label' : (NAME_AFTER.get(previous.image) ?? 'a name');
  const others =
    expected.name === '}'
      ? BEFORE_CLOSING_BRACE.get(rule)
      : expected.name === ')'
        ? listSeparator(previous, rule)
        : undefined;
  return others && kindOf(actual) !== 'EOF' ? `${others} or ${describe(expected)}` : describe(expected);
}

function listSeparator(previous: Token, rule: string): string | undefined {
  if (rule === 'ProtocolDeclaration' && previous.image === '(') return '`role`';
  return ['ProtocolDeclaration', 'ProcessDeclaration', 'Payloads', 'Arguments', 'Binders', 'Do'].includes(rule) &&
    previous.image !== '('
    ? '`,`'
    : undefined;
}

function expectation(expected: string, actual: Token): string {
  const image = actual.image.length > 40 ? `${actual.image.slice(0, 40)}…` : actual.image;
  return `Expected ${expected}, but found ${kindOf(actual) === 'EOF' ? 'the end of the file' : `\`${image.replaceAll('`', '')}\``}.`;
}

function firstTokens(paths: readonly TokenType[][]): string {
  const names = [...new Set(paths.filter((path) => path.length > 0).map((path) => describe(path[0])))];
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(names);
}

function describe(token: TokenType): string {
  return TERMINALS.get(token.name) ?? `\`${token.name}\``;
}

// Langium ends its rule names with a zero-width space.
function plainName(ruleName: string): string {
  return ruleName.replace('\u200B', '');
}
