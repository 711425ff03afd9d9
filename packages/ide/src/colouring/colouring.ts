import { BASIC_TYPES, CRASH } from '@crashstop/core';
import { ast, kindOf, memoised, type SourceFile, type Token } from '@crashstop/language';
import { AstUtils } from 'langium';
import type { NameKind, NameOccurrence } from '../occurrences/occurrence.js';
import { occurrencesOf } from '../occurrences/occurrences.js';
import { isWord, spanOf, type Span } from '../text/token-search.js';

/** The Language Server Protocol's standard token types, so that every theme has colours for them. */
export const COLOURS = [
  'interface',
  'class',
  'method',
  'event',
  'type',
  'function',
  'variable',
  'parameter',
  'enumMember',
  'keyword',
  'comment',
  'string',
  'number',
  'property',
  'namespace',
] as const;

type Colour = (typeof COLOURS)[number];

export interface ColouredSpan extends Span {
  readonly colour: Colour;
  readonly declares?: boolean;
  /** Whether its value is known before the check. */
  readonly isConstant?: boolean;
}

const NAME_COLOURS: Readonly<Record<NameKind, Colour>> = {
  protocol: 'interface',
  role: 'class',
  block: 'method',
  loop: 'event',
  type: 'type',
  process: 'function',
  variable: 'variable',
  label: 'enumMember',
  payload: 'parameter',
  session: 'variable',
  constant: 'variable',
  index: 'variable',
  rule: 'property',
  module: 'namespace',
};

const parameterNames = memoised(
  ({ parameters }: ast.ProcessDeclaration) => new Set(parameters.map(({ name }) => name)),
);

/** The names of a file, in order; with `everything`, also the keywords, literals and comments. No span crosses a line end. */
export function colouredSpans(file: SourceFile, everything: boolean): ColouredSpan[] {
  const names = occurrencesOf(file).map((name) => ({
    start: name.start,
    end: name.end,
    colour: colourOfName(name),
    declares: name.declares && name.kind !== 'label',
    isConstant: name.kind === 'constant' || name.kind === 'index',
  }));
  if (!everything) return names;
  const named = new Set(names.map(({ start }) => start));
  const others = file.tokens.flatMap((token) => {
    const colour = named.has(token.startOffset) ? undefined : colourOfToken(token);
    return colour ? [{ ...spanOf(token), colour }] : [];
  });
  const comments = file.comments.flatMap(({ image, startOffset }) =>
    [...image.matchAll(/[^\r\n]+/g)].map(({ 0: line, index }): ColouredSpan => ({
      start: startOffset + index,
      end: startOffset + index + line.length,
      colour: 'comment',
    })),
  );
  return [...names, ...others, ...comments].sort((a, b) => a.start - b.start);
}

function colourOfName({ kind, name, node }: NameOccurrence): Colour {
  const process = kind === 'variable' ? AstUtils.getContainerOfType(node, ast.isProcessDeclaration) : undefined;
  return process && parameterNames(process).has(name) ? 'parameter' : NAME_COLOURS[kind];
}

function colourOfToken(token: Token): Colour | undefined {
  const kind = kindOf(token);
  if (kind === 'STRING') return 'string';
  if (kind === 'NUMBER') return 'number';
  if (kind !== 'ID') return isWord(token) ? 'keyword' : undefined;
  return BASIC_TYPES.has(token.image) ? 'type' : token.image === CRASH || token.image === 'end' ? 'keyword' : undefined;
}
