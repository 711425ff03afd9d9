import assert from 'node:assert/strict';
import { analyse, rangeContains, report, type SourceFile } from '@crashstop/language';
import fc from 'fast-check';
import {
  colouredSpans,
  completionsAt,
  definitionsOf,
  hoverAt,
  fixesAt,
  foldingRanges,
  occurrenceAt,
  outlineOf,
  referencesTo,
  rename,
  signatureHelpAt,
  textAfter,
} from '../../src/index.js';
import { occurrencesOf } from '../../src/occurrences/occurrences.js';
import { loadExample, runs, smallExamples } from '../support/examples.js';

const examples = smallExamples((file) => file.imports.size === 0);

describe('editing any example', () => {
  it('renames every name to a fresh one, with the same models and problems', () => {
    const meaning = (file: SourceFile) => {
      const { protocols, problems } = analyse(file);
      // A module is renamed by renaming its file, which this does not do.
      const codes = problems.map(({ code }) => code).filter((code) => code !== 'wrong-module');
      return JSON.stringify([protocols.map(({ protocol }) => protocol), codes]);
    };
    fc.assert(
      fc.property(examples, fc.nat(), ({ name, file }, pick) => {
        const occurrence = occurrencesOf(file)[pick % occurrencesOf(file).length];
        const renaming = rename(occurrence, 'Fresh9', []);
        assert.ok(!('refusal' in renaming), JSON.stringify(renaming));
        assert.equal(
          meaning(loadExample(name, textAfter(file, renaming.get(file) ?? []))).replaceAll('Fresh9', occurrence.name),
          meaning(file),
        );
      }),
      runs(60),
    );
  });

  it('answers every request while the text is half typed', () => {
    const pieces = [
      '',
      '',
      '',
      '(',
      ')',
      '{',
      '}',
      '[',
      ',',
      '.',
      '@',
      ' "',
      ' do ',
      ' local ',
      ' process ',
      '\nprotocol ',
      ' rec ',
      ...'] .. : < for if else try on rule const never or to as queues'.split(' ').map((word) => ` ${word} `),
    ];
    fc.assert(
      fc.property(
        examples,
        fc.nat(),
        fc.constantFrom(0, 1, 2, 5, 10_000),
        fc.constantFrom(...pieces),
        ({ name, text, file: whole }, pick, dropped, piece) => {
          const first = pick % whole.tokens.length;
          const offset = whole.tokens[first].startOffset + piece.length;
          const file = loadExample(
            name,
            text.slice(0, offset - piece.length) +
              piece +
              text.slice(whole.tokens[first + dropped]?.startOffset ?? text.length),
          );
          const position = file.textDocument.positionAt(offset);
          for (const { textEdit } of completionsAt(file, offset, { snippets: true, workspace: () => [] })) {
            assert.ok(textEdit && 'range' in textEdit && rangeContains(textEdit.range, position));
          }
          const symbols = [...outlineOf(file)];
          for (const { name: shown, range, selectionRange, children = [] } of symbols) {
            assert.ok(
              shown.trim() && rangeContains(range, selectionRange.start) && rangeContains(range, selectionRange.end),
            );
            symbols.push(...children);
          }
          colouredSpans(file, true).forEach(({ start, end }, index, spans) =>
            assert.ok(start < end && end <= (spans[index + 1]?.start ?? Infinity)),
          );
          for (const { startLine, endLine } of foldingRanges(file)) assert.ok(startLine < endLine);
          signatureHelpAt(file, offset);
          const problems = report(analyse(file), []);
          for (const { location } of problems.slice(0, 3)) fixesAt(analyse(file), location.range, problems);
          for (const token of file.tokens.slice(Math.max(0, first - 4), first + 4)) {
            hoverAt(analyse(file), file.textDocument.positionAt(token.startOffset), [], problems);
            const occurrence = occurrenceAt(file, token.startOffset);
            if (!occurrence) continue;
            for (const other of [...referencesTo(occurrence), ...definitionsOf(occurrence)])
              assert.equal(other.name, occurrence.name);
            if (token === file.tokens[first - 1]) rename(occurrence, 'Fresh9', []);
          }
        },
      ),
      runs(200),
    );
  });
});
