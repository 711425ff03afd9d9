import * as ast from '../generated/ast.js';
import type { Problem } from '../problems/problem.js';
import { countOf } from '../problems/wording.js';
import { declarationsOf, filesUnder, type SourceFile } from '../source/source-file.js';
import { kindOf, type Token } from '../syntax/tokens.js';

/** What a reader must know to judge a file's verdicts, or the lack of them. */
export function fileWarnings(file: SourceFile): Problem[] {
  return file.syntaxProblems.length > 0 ? [] : [...nothingToCheck(file), ...ignoredAnnotations(file)];
}

function nothingToCheck(file: SourceFile): Problem[] {
  const declarations = declarationsOf(file);
  const protocols = declarations.filter(ast.isProtocolDeclaration);
  const isChecked = ast.isMpstkFile(file.parseResult.value)
    ? file.tokens.length > 0
    : protocols.some(({ aux }) => !aux) || declarations.some(ast.isProcessDeclaration);
  const reason =
    protocols.length > 0 ? 'an `aux` protocol is checked only where another calls it' : 'it has no protocol';
  return isChecked
    ? []
    : [warningAt(file, file.tokens.at(0), 'nothing-to-check', `There is nothing to check in this file: ${reason}.`)];
}

function ignoredAnnotations(file: SourceFile): Problem[] {
  const annotationsIn = ({ comments }: SourceFile): Token[] =>
    comments.filter((token) => kindOf(token) === 'ANNOTATION');
  const [own, count] = [annotationsIn(file), filesUnder(file).flatMap(annotationsIn).length];
  if (count === 0) return [];
  const where = count > own.length ? 'this file and its imports have' : 'this file has';
  const message = `Annotations and refinements are ignored, and ${where} ${countOf(count, 'of them', 'of them')}. The verdicts are for the protocol in which any branch may be taken, with any values.`;
  return [warningAt(file, own.at(0) ?? file.tokens.at(0), 'ignored-annotation', message)];
}

function warningAt(
  { textDocument }: SourceFile,
  token: Token | undefined,
  code: Problem['code'],
  message: string,
): Problem {
  const [start, end] = [0, token?.image.length ?? 0].map((length) =>
    textDocument.positionAt((token?.startOffset ?? 0) + length),
  );
  return { severity: 'warning', code, message, location: { uri: textDocument.uri, range: { start, end } } };
}
