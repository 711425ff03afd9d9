import assert from 'node:assert/strict';
import { analyse, isError, Workspace, type SourceFile } from '@crashstop/language';
import type { TextEdit } from 'vscode-languageserver-types';
import { uriOf } from '../../../language/test/support/files.js';
import {
  completionsAt,
  definitionsOf,
  fixesAt,
  importLinks,
  importsAfterMoves,
  occurrenceAt,
  rename,
  renameTarget,
  textAfter,
  type Changes,
} from '../../src/index.js';

type Files = Record<string, string>;

const LIBRARY: Files = {
  'lib/net/Ping.scr':
    'module lib.net.Ping;\ntype <java> "a" from "b" as Token;\naux global protocol Knock<sig M>(role X, role Y) { M from X to Y; back(Ping.Token) from Y to X; }',
};
const main = (imports: string, body: string): Files => ({
  'app/Main.scr': `module app.Main;\n${imports}\nglobal protocol Main(role A, role B) { ${body} }`,
  ...LIBRARY,
});
const FULL = 'import lib.net.Ping;';
const ALIASED = 'import lib.net.Ping as P;';

/** All the files, and the offset of `$0` in the first. */
function open(files: Files, importPaths: string[] = []) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [uriOf(name), text.replace('$0', '')]));
  const workspace = new Workspace((uri) =>
    texts.has(uri) ? { text: texts.get(uri) as string, importPaths } : { failure: 'missing' },
  );
  const all = [...texts.keys()].map((uri) => workspace.load(uri) as SourceFile);
  return { all, file: all[0], offset: Object.values(files)[0].indexOf('$0') };
}

const nameOf = (file: SourceFile) => file.uri.path.replace('/project/', '');
const applied = (all: SourceFile[], changes: Changes): Files =>
  Object.fromEntries(all.map((file) => [nameOf(file), textAfter(file, changes.get(file) ?? [])]));
const errorsIn = (files: Files) =>
  open(files).all.flatMap((file) =>
    analyse(file)
      .problems.filter(isError)
      .map(({ message }) => message),
  );
const replaced = (files: Files, from: string | RegExp, to: string): Files =>
  JSON.parse(JSON.stringify(files).replace('$0', '').replaceAll(from, to));

describe("across Scribble's modules", () => {
  for (const [what, files, expected] of [
    ['a protocol', main(FULL, 'do lib.net.Ping.$0Knock<m()>(A, B);'), 'lib/net/Ping.scr Knock'],
    ['a qualifier', main(FULL, 'do lib.net.$0Ping.Knock<m()>(A, B);'), 'lib/net/Ping.scr Ping'],
    ['an alias', main(ALIASED, 'm($0P.Token) from A to B;'), 'app/Main.scr P'],
    ['a parameter', main(ALIASED, 'do P.Knock<m() as $0M>(A, B);'), 'lib/net/Ping.scr M'],
  ] as const) {
    it(`${what} leads to its declaration`, () => {
      const { file, offset } = open(files);
      const found = definitionsOf(occurrenceAt(file, offset) ?? assert.fail('no name'));
      assert.deepEqual(
        found.map((other) => other.declares && `${nameOf(other.file)} ${other.name}`),
        [expected],
      );
    });
  }

  it('an import is a link', () => {
    const { file } = open(main(ALIASED, ''));
    assert.deepEqual(
      importLinks(file).map(({ range, target }) => [file.textDocument.getText(range), target]),
      [['lib.net.Ping', uriOf('lib/net/Ping.scr')]],
    );
  });

  for (const [word, files] of [
    ['Token', main(ALIASED, 'm(P.$0Token, lib.net.Ping.Token) from A to B;')],
    ['P', main(ALIASED, 'do $0P.Knock<m(P.Token)>(A, B);')],
    [
      'Knock',
      {
        'elsewhere/x/Main.scr': `${FULL} global protocol G(role A, role B) { do lib.net.Ping.$0Knock<m()>(A, B); }`,
        ...LIBRARY,
      },
    ],
  ] as const) {
    it(`${word} is renamed everywhere`, () => {
      const { all, file, offset } = open(files, [uriOf('')]);
      const target = renameTarget(file, offset);
      const changes = 'refusal' in target ? target : rename(target, 'Fresh', all);
      assert.ok(!('refusal' in changes), JSON.stringify(changes));
      assert.deepEqual(applied(all, changes), replaced(files, new RegExp(`\\b${word}\\b`, 'g'), 'Fresh'));
    });
  }

  it('a module is renamed with its file, not by itself', () => {
    const { file, offset } = open(main('import lib.net.$0Ping;', ''));
    assert.match(JSON.stringify(renameTarget(file, offset)), /Rename or move the file/);
  });

  for (const [from, to, before, after] of [
    ['lib/net/Ping.scr', 'lib/net/Pong.scr', 'Ping', 'Pong'],
    ['lib/net', 'lib/data/wire', /lib([./])net/g, 'lib$1data$1wire'],
    ['app/Main.scr', 'app/Start.scr', /app([./])Main/g, 'app$1Start'],
  ] as const) {
    it(`moving ${from} to ${to} changes the names of modules`, () => {
      const files = main(ALIASED, 'do P.Knock<m(lib.net.Ping.Token)>(A, B);');
      const { all } = open(files);
      const changed = applied(all, importsAfterMoves([{ oldUri: uriOf(from), newUri: uriOf(to) }], all));
      const moved = Object.fromEntries(Object.entries(changed).map(([name, text]) => [name.replace(from, to), text]));
      assert.deepEqual([moved, errorsIn(moved)], [replaced(files, before, after), []]);
    });
  }

  it('moving the root, or a module that nobody imports and whose name still fits, changes nothing', () => {
    const { all } = open({ ...main(FULL, ''), 'Alone.scr': 'module Alone;' });
    for (const [from, to] of [
      ['', '../other'],
      ['Alone.scr', 'lib/Alone.scr'],
    ])
      assert.equal(importsAfterMoves([{ oldUri: uriOf(from), newUri: new URL(uriOf(to)).href }], all).size, 0);
  });

  for (const [what, files, expected] of [
    ['modules', main('import $0', ''), ['lib.net.Ping;']],
    ['the rest of a module', main('import lib.$0;', ''), ['lib.net.Ping']],
    ['qualified protocols', main(FULL, 'do lib.net.$0'), ['Main', 'lib.net.Ping.Knock']],
    ['protocols by alias', main(ALIASED, 'do $0'), ['Main', 'P.Knock']],
    [
      'qualified types',
      main(ALIASED, 'do P.Knock<m(P.$0'),
      ['int', 'real', 'bool', 'string', 'unit', 'P.Token', 'Main@A', 'Main@B'],
    ],
    ['the roles after generic arguments', main(ALIASED, 'do P.Knock<m(B)>(A as B, $0'), ['B']],
    ["the callee's roles after `as`", main(ALIASED, 'do P.Knock<m()>(A as $0'), ['X', 'Y']],
    ["the callee's parameters after `as`", main(ALIASED, 'do P.Knock<m() as $0'), ['M']],
  ] as const) {
    it(`completion offers ${what}`, () => {
      const { all, file, offset } = open(files);
      const workspace = () => all.map(({ textDocument }) => textDocument.uri);
      const edits = completionsAt(file, offset, { snippets: false, workspace }).map(
        ({ textEdit }) => textEdit as TextEdit,
      );
      assert.deepEqual(
        edits.map(({ newText }) => newText),
        expected,
      );
      assert.equal(file.textDocument.getText(edits[0].range), /([\w.]*)\$0/.exec(files['app/Main.scr'])?.[1]);
    });
  }

  for (const [title, imports, call] of [
    ['Import Knock from the module lib.net.Ping', '', 'Knock'],
    ['Import Knock from the module lib.net.Ping', '', 'lib.net.Ping.Knock'],
    ['Change to lib.net.Ping.Knock', FULL, 'Ping.Knock'],
    ['Change to P.Knock', ALIASED, 'Knock'],
    ['Change to P.Knock', ALIASED, 'P.Knok'],
  ]) {
    it(`"${title}" mends ${call}`, () => {
      const { all, file } = open(main(imports, `do ${call}<m()>(A, B);`));
      const { problems } = analyse(file);
      const fixes = fixesAt(analyse(file), problems[0].location.range, problems, all);
      const fix = fixes.find((other) => other.title === title) ?? assert.fail(fixes.map((other) => other.title).join());
      assert.deepEqual(errorsIn(applied(all, fix.changes)), []);
    });
  }
});
