import { DocumentState, TextDocument, URI, type AstNode, type Mutable, type ParseResult } from 'langium';
import type { MpstFile, MpstkFile } from '../generated/ast.js';
import { refusal, type TokenReport } from '../syntax/lexer.js';
import { createServices } from '../syntax/services.js';
import { syntaxProblems } from '../syntax/syntax-problems.js';
import type { Notation } from './notation.js';
import type { SourceFile } from './source-file.js';

const services = { mpst: createServices('mpst'), mpstk: createServices('mpstk') };

function parse(text: string, grammar: keyof typeof services): ParseResult<MpstFile | MpstkFile> {
  try {
    return services[grammar].parser.LangiumParser.parse(text);
  } catch (error) {
    // Recovery can skip closing brackets, and so nest deeper than the lexer measured. A parser does not survive that.
    if (!(error instanceof RangeError)) throw error;
    services[grammar] = createServices(grammar);
    const message = 'The syntax errors in this file leave its blocks nested too deep to read. Check that its brackets match.';
    const { report } = refusal({ code: 'limit', message, offset: 0, length: 1 });
    return { ...services[grammar].parser.LangiumParser.parse<MpstFile | MpstkFile>(''), lexerReport: report };
  }
}

export function parseFile(uri: string, text: string, notation: Notation, version = 0): SourceFile {
  const parseResult = parse(text, notation === 'mpst' || notation === 'scribble' ? 'mpst' : 'mpstk');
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
    syntaxProblems: syntaxProblems(textDocument, report, parseResult.parserErrors),
    imports: new Map(),
  };
  (parseResult.value as Mutable<AstNode>).$document = file;
  return file;
}
