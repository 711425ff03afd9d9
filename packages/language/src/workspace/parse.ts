import { DocumentState, TextDocument, URI, type AstNode, type Mutable } from 'langium';
import type { MpstFile, MpstkFile } from '../generated/ast.js';
import { GuardedParser } from './guarded-parser.js';
import type { TokenReport } from '../syntax/lexer.js';
import { syntaxProblems } from '../syntax/syntax-problems.js';
import type { Notation } from '../source/notation.js';
import type { SourceFile } from '../source/source-file.js';

const parsers = { mpst: new GuardedParser('mpst'), mpstk: new GuardedParser('mpstk') };

export interface SourceText {
  readonly text: string;
  /** By default, what the extension says, or else `mpst`. */
  readonly notation?: Notation;
  readonly version?: number;
  /** Values that replace those of constants, here and in what it imports. */
  readonly constants?: ReadonlyMap<string, number>;
  /** The URIs of the folders where its modules are also looked for. */
  readonly importPaths?: readonly string[];
  /** If the file is not UTF-8, the characters that stand for its other bytes. */
  readonly guessed?: string;
}

export function parseFile(
  uri: string,
  text: string,
  notation: Notation,
  { version = 0, constants = new Map(), importPaths = [], guessed }: Partial<SourceText> = {},
): SourceFile {
  const parseResult = parsers[notation === 'mpst' || notation === 'scribble' ? 'mpst' : 'mpstk'].parse<
    MpstFile | MpstkFile
  >(text);
  const report = parseResult.lexerReport as TokenReport;
  const textDocument = TextDocument.create(uri, notation, version, text);
  const file: SourceFile = {
    uri: URI.parse(uri),
    textDocument,
    parseResult,
    // Scopes are computed on demand, so references can be followed at once.
    state: DocumentState.ComputedScopes,
    references: [],
    notation,
    tokens: report.tokens,
    comments: report.comments,
    syntaxProblems: syntaxProblems(textDocument, report, parseResult.parserErrors, guessed),
    constants,
    importPaths,
    imports: new Map(),
  };
  (parseResult.value as Mutable<AstNode>).$document = file;
  return file;
}
