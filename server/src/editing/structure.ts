import { colouredSpans, COLOURS, foldingRanges, outlineOf, searchSymbols, spanOfRange } from '@crashstop/ide';
import type { SourceFile } from '@crashstop/language';
import { SemanticTokensBuilder, type Range, type SemanticTokens } from 'vscode-languageserver';
import type { Feature } from '../feature.js';
import { aboutFile } from './requests.js';

/** The outline, workspace symbols, folding and semantic tokens. */
export const structure: Feature = {
  capabilities: {
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    foldingRangeProvider: true,
    semanticTokensProvider: {
      legend: { tokenTypes: [...COLOURS], tokenModifiers: ['declaration'] },
      full: true,
      range: true,
    },
  },

  register(context) {
    const { connection, documents } = context;
    const tokens = (file: SourceFile, { range }: { range?: Range; textDocument: { uri: string } }): SemanticTokens => {
      // An editor that has a grammar of its own colours keywords and comments more finely.
      const hasGrammar = context.client.textDocument?.semanticTokens?.augmentsSyntaxTokens === true;
      const shown = range ? spanOfRange(file, range) : { start: 0, end: Infinity };
      const builder = new SemanticTokensBuilder();
      for (const { start, end, colour, declares } of colouredSpans(file, !hasGrammar)) {
        if (end <= shown.start || start >= shown.end) continue;
        const { line, character } = file.textDocument.positionAt(start);
        builder.push(line, character, end - start, COLOURS.indexOf(colour), declares ? 1 : 0);
      }
      return { data: builder.build().data };
    };
    connection.onDocumentSymbol(aboutFile(documents, outlineOf));
    connection.onWorkspaceSymbol(({ query }) => searchSymbols(documents.allFiles(), query));
    connection.onFoldingRanges(aboutFile(documents, foldingRanges));
    connection.languages.semanticTokens.on((params) => aboutFile(documents, tokens)(params) ?? { data: [] });
    connection.languages.semanticTokens.onRange((params) => aboutFile(documents, tokens)(params) ?? { data: [] });
  },
};
