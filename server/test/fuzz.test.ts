import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findSourceFiles } from '@crashstop/language/node';
import fc from 'fast-check';
import type { CodeLens, Position } from 'vscode-languageserver';
import { SEED } from '../../packages/core/test/support/generators.js';
import * as protocol from '../src/protocol.js';
import { useEditor, type Document } from './support/editor.js';

/** Mutants of each notation. Set FUZZ_RUNS for a longer hunt. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 5);
const EXAMPLES = findSourceFiles(fileURLToPath(new URL('../../examples', import.meta.url)));
const METHODS = [
  'hover',
  'completion',
  'signatureHelp',
  'definition',
  'references',
  'documentHighlight',
  'prepareRename',
  'rename',
  'codeAction',
  'inlayHint',
  'rangeFormatting',
  'semanticTokens/range',
  'semanticTokens/full',
  'documentSymbol',
  'documentLink',
  'foldingRange',
  'formatting',
];
/** The request that a click on each lens leads to. */
const BEHIND_LENSES = new Map([
  [protocol.CHECK_COMMAND, protocol.CHECK_REQUEST],
  [protocol.WALK_TRACE_COMMAND, protocol.TRACE_REQUEST],
  [protocol.SHOW_PROJECTION_COMMAND, protocol.PROJECTION_REQUEST],
  [protocol.SHOW_ASSUMPTIONS_COMMAND, protocol.ASSUMPTIONS_REQUEST],
  [protocol.TRY_SIZE_COMMAND, protocol.SIZE_REQUEST],
  [protocol.SHOW_VIEW_COMMAND, protocol.SCENE_REQUEST],
]);
const JUNK = [
  '{',
  '}',
  '(',
  ')',
  ';',
  ',',
  '.',
  '`',
  '"',
  '/*',
  '(*',
  '@',
  '[',
  ']',
  '\r',
  '😀',
  '__proto__',
  'constructor',
  'crash',
  'end',
  '0',
  '``',
  'reliable ',
  '!',
];
const REFUSED = -32803;

/** Each mutation has a kind and two places. Most keep the text parsing, so that what lies behind the parser is reached. */
function mutate(text: string, mutations: number[][]): string {
  return mutations.reduce((current, [kind, first, second]) => {
    const pieces = current.match(kind < 3 ? /.*\n?/g : /[\p{L}\p{N}_]+|\s+|./gsu) ?? [];
    const places = [...pieces.keys()].filter(
      (index) => !/^\s*$/.test(pieces[index]) && ((kind !== 3 && kind !== 4) || /^\w/.test(pieces[index])),
    );
    const [at, other] = [first, second].map((roll) => places[roll % places.length]);
    if (at === undefined) return current;
    const replacement = [
      '',
      pieces[at] + pieces[at],
      pieces[other],
      pieces[other],
      JUNK[16 + (second % 6)],
      '',
      JUNK[second % JUNK.length] + pieces[at],
    ][kind];
    return replacement === undefined ? pieces.slice(0, at).join('') : pieces.with(at, replacement).join('');
  }, text);
}

describe('the server, on mutated files', function () {
  this.timeout(RUNS * 20_000);
  const editor = useEditor();

  async function askEverything(document: Document, positions: Position[]) {
    const asked = positions.flatMap((position) =>
      METHODS.map((method) => {
        const context = { includeDeclaration: true, diagnostics: [] };
        const params = {
          position,
          range: { start: position, end: { line: position.line + 1, character: 0 } },
          context,
          newName: 'renamed',
          options: { tabSize: 2, insertSpaces: true },
        };
        return document
          .request(`textDocument/${method}`, params)
          .catch((error) => assert.ok(error.code === REFUSED && /rename/i.test(method), `${method}: ${error.message}`));
      }),
    );
    await Promise.all([
      ...asked,
      editor().request('workspace/symbol', { query: '' }),
      editor().request(protocol.CHECK_REQUEST, { uri: document.uri }),
    ]);
    for (const { command } of (await document.lenses()) as Required<CodeLens>[]) {
      const [argument] = command.arguments ?? [];
      await editor().request(
        BEHIND_LENSES.get(command.command) as string,
        typeof argument === 'string' ? { uri: argument } : argument,
      );
    }
  }

  for (const extension of ['.mpst', '.scr', '.nuscr', '.ctx', '.global']) {
    it(`answers every request on ${extension} files`, async () => {
      // Comments would soak up most mutations.
      const texts = EXAMPLES.filter((path) => extname(path) === extension).map((path) =>
        readFileSync(path, 'utf8').replace(/^\s*(\/\/|#).*\n/gm, ''),
      );
      const roll = fc.noBias(fc.nat(100_000));
      const mutants = fc.tuple(
        fc.noBias(fc.constantFrom(...texts)),
        fc.array(fc.tuple(fc.noBias(fc.nat(7)), roll, roll), { minLength: 1, maxLength: 3 }),
        fc.tuple(roll, roll),
      );
      for (const [original, mutations, offsets] of fc.sample(mutants, {
        seed: SEED,
        numRuns: extension === '.mpst' ? 3 * RUNS : RUNS,
      })) {
        const text = mutate(original, mutations);
        const document = await editor().open(text, `mutant${extension}`);
        const diagnostics = await document.diagnostics();
        // Where something is wrong is where most features have something to say.
        const positions = [
          ...offsets.map((offset) => document.model.positionAt(offset % (text.length + 1))),
          ...diagnostics.slice(0, 1).map(({ range }) => range.start),
        ];
        await askEverything(document, positions).catch((error) => assert.fail(`${error.message}\non:\n${text}`));
        assert.deepEqual(editor().errors, [], text);
      }
    });
  }
});
