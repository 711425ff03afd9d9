import type { IRecognitionException } from 'chevrotain';
import type { TextDocument } from 'langium';
import { LIMITS } from '../limits.js';
import type { Problem } from '../problems/problem.js';
import type { TokenReport } from './lexer.js';
import { DECLARATION } from './parser-messages.js';
import { faultAt, kindOf, startsLine, type Token, type TokenFault } from './tokens.js';

/** After an error the parser guesses. What it says within this many tokens is more often about the guess. */
const TOKENS_TO_RECOVER = 4;

export const TOO_MANY_ERRORS = 'After so many syntax errors, the rest of the file is not read.';
const ENCODING_HINT =
  ' This file is not UTF-8, and was read as Windows-1252, so its encoding is the likely cause. Save it as UTF-8.';

export function syntaxProblems(
  document: TextDocument,
  report: TokenReport,
  errors: readonly IRecognitionException[],
  guessed = '',
): Problem[] {
  const unsupported = report.faults.filter((fault) => fault.code === 'unsupported');
  // The parser cannot follow an unsupported construct, and its errors would bury the reason.
  const faults = unsupported.length > 0 ? unsupported : [...report.faults, ...parserFaults(report, errors)];
  const reportedLines = new Set<number>();
  const problems = faults.flatMap(({ code, message, offset, length }): Problem[] => {
    const range = { start: document.positionAt(offset), end: document.positionAt(offset + length) };
    if (reportedLines.has(range.start.line)) return [];
    reportedLines.add(range.start.line);
    const { line } = range.start;
    const text = guessed && document.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
    const hint = code === 'syntax' && [...guessed].some((character) => text.includes(character)) ? ENCODING_HINT : '';
    return [{ severity: 'error', code, message: message + hint, location: { uri: document.uri, range } }];
  });
  problems.sort((a, b) => a.location.range.start.line - b.location.range.start.line);
  const excess = problems.at(LIMITS.syntaxErrors);
  return excess ? [...problems.slice(0, LIMITS.syntaxErrors), { ...excess, message: TOO_MANY_ERRORS }] : problems;
}

function parserFaults({ tokens, faults }: TokenReport, errors: readonly IRecognitionException[]): TokenFault[] {
  if (errors.length === 0 || tokens.length === 0) return [];
  const indices = new Map<Token, number>(tokens.map((token, index) => [token, index]));
  let depth = 0;
  const depths = tokens.map(({ image }) => (image === '{' ? depth++ : image === '}' ? depth-- : depth));
  const result: TokenFault[] = [];
  let quietUntil = -1;
  for (const error of errors) {
    const index = indices.get(error.token) ?? tokens.length;
    const atEnd = kindOf(error.token) === 'EOF';
    const follows = index <= quietUntil || (atEnd && result.length + faults.length > 0);
    quietUntil = index + TOKENS_TO_RECOVER;
    // A parser that has lost its way in a block leaves it, and then finds no declaration.
    const isLost = result.length > 0 && depths[index] > 0 && error.message.includes(DECLARATION);
    if (follows || isLost) continue;
    // What is missing at the end of a line is missing there, not on the line where the parser noticed.
    const previous = tokens[index - 1] as Token | undefined;
    const unfinished = previous && ![';', '{', '}'].includes(previous.image) && startsLine(error.token, previous);
    result.push(faultAt(previous && (atEnd || unfinished) ? previous : error.token, 'syntax', error.message));
  }
  return result;
}
