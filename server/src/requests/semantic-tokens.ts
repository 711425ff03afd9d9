import { colouredSpans, COLOURS, spanOfRange } from '@crashstop/ide';
import type { SourceFile } from '@crashstop/language';
import { SemanticTokensBuilder, type Range, type SemanticTokens } from 'vscode-languageserver';
import { aboutFile, type Handler } from './handler.js';

export const semanticTokens: Handler = ({ connection, documents, client }) => {
  const tokens = (file: SourceFile, { range }: { range?: Range; textDocument: { uri: string } }): SemanticTokens => {
    // An editor that has a grammar of its own colours keywords and comments more finely.
    const hasGrammar = client.textDocument?.semanticTokens?.augmentsSyntaxTokens === true;
    const shown = range ? spanOfRange(file, range) : { start: 0, end: Infinity };
    const builder = new SemanticTokensBuilder();
    for (const { start, end, colour, declares, isConstant } of colouredSpans(file, !hasGrammar)) {
      if (end <= shown.start || start >= shown.end) continue;
      const { line, character } = file.textDocument.positionAt(start);
      builder.push(line, character, end - start, COLOURS.indexOf(colour), (declares ? 1 : 0) | (isConstant ? 2 : 0));
    }
    return { data: builder.build().data };
  };
  connection.languages.semanticTokens.on((params) => aboutFile(documents, tokens)(params) ?? { data: [] });
  connection.languages.semanticTokens.onRange((params) => aboutFile(documents, tokens)(params) ?? { data: [] });
  return {
    semanticTokensProvider: {
      legend: { tokenTypes: [...COLOURS], tokenModifiers: ['declaration', 'readonly'] },
      full: true,
      range: true,
    },
  };
};
