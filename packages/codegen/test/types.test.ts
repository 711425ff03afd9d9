import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ESLint } from 'eslint';
import prettier from 'prettier';
import ts from 'typescript';
import { project, ROOT } from '../../cli/test/support/cli.js';
import { MODEL, PROGRAM, PROTOCOLS, RESULTS } from './samples.js';
import { generated } from './support.js';

const playing = (role: string, body: string) => `${role}.play('', async (start) => { ${body} });`;
const ordered = (body: string) =>
  playing('Order.Shop', `const got = await start.receive('Buyer'); if (got.label === 'crash') throw 0; ${body}`);

const WRONG: Record<string, [program: string, message: RegExp]> = {
  'a wrong peer': [ordered(`got.next.send('Buyer', 'charge', 1); throw 0;`), /parameter of type '"Bank"'/],
  'a wrong label': [ordered(`got.next.send('Bank', 'chrage', 1); throw 0;`), /parameter of type '"charge" \| "gift"'/],
  'a wrong label with another count of payloads': [
    playing('Order.Buyer', `start.send('Shop', 'receipt'); throw 0;`),
    /parameter of type '"order"'/,
  ],
  'a wrong payload': [
    ordered(`got.next.send('Bank', 'charge', '1'); throw 0;`),
    /'string' is not assignable to .* 'number'/,
  ],
  'a missing payload': [ordered(`got.next.send('Bank', 'charge'); throw 0;`), /Expected 3 arguments/],
  'a payload that fits only one of two labels': [
    ordered(`got.next.send('Bank', Math.random() ? 'charge' : 'gift', 1); throw 0;`),
    /not assignable|Expected/,
  ],
  "a payload that is not the user's type": [
    playing('Order.Buyer', `start.send('Shop', 'order', 'tea', 1); throw 0;`),
    /type 'Order/,
  ],
  'a wrong order': [
    playing('Order.Buyer', `start.receive('Shop'); throw 0;`),
    /'receive' does not exist on .*SendsOrder/,
  ],
  'a payload, as if there could be no crash': [
    playing('Order.Shop', `const [item] = (await start.receive('Buyer')).payload; item.name; throw 0;`),
    /possibly 'undefined'/,
  ],
  'the next state, as if there could be no crash': [
    playing('Order.Shop', `(await start.receive('Buyer')).next.send('Bank', 'charge', 1); throw 0;`),
    /'"charge"' is not assignable/,
  ],
  'returning early': [ordered(`return got.next.send('Bank', 'charge', 1);`), /SendsReceipt/],
  'returning nothing': [playing('Order.Buyer', 'void start;'), /Finished/],
  'a forged end': [playing('Order.Buyer', `return { at: 'end' };`), /Finished/],
  'receiving at a watcher': [playing('Spare.Backup', `start.receive('Main'); throw 0;`), /WatchesMain/],
  'members out of order': [
    playing('Commit.Chair', `start.send('Voter[2]', 'prepare'); throw 0;`),
    /type '"Voter\[1\]"'/,
  ],
  'a wrong label to a member': [
    playing('Commit.Chair', `start.send(start.peer, 'commit', 1); throw 0;`),
    /type '"prepare"'/,
  ],
  'leaving a family unserved': [playing('Commit.Chair', `return start.send('Voter[1]', 'prepare');`), /SendsPrepare/],
  'a label that is for another peer': [
    playing('Pool.Front', `start.send('Worker[2]', 'halt'); throw 0;`),
    /type '"job"'/,
  ],
  'a label that is for only one of the peers': [
    playing('Pool.Front', `start.send(Pool.Worker.members[1], 'halt'); throw 0;`),
    /type '"job"'/,
  ],
  'a schema for no type': [`Order.Bank.play('', () => { throw 0; }, { schemas: { Itme: undefined } });`, /'Itme'/],
  'the seat of a family': [`(await serve()).open(Pool).seats.Worker;`, /'Worker' does not exist/],
  'exploring without a role': [`explore(Spare, { Main() { throw 0; }, Log() { throw 0; } });`, /'Backup' is missing/],
};
const IMPORTS = `import { serve } from 'crashstop/hub'; import { explore } from 'crashstop/testing';
  import { Commit } from './commit.js'; import { Pool } from './pool.js'; import { Order, Spare } from './shop.js';`;

const GUIDE = readFileSync(join(ROOT, 'docs/typescript.md'), 'utf8');
const blocksIn = (language: string) =>
  [...GUIDE.matchAll(new RegExp(`^\`{3}${language}\n(.*?)^\`{3}`, 'gms'))].map(([, body]) => body);

describe('generated TypeScript', () => {
  let modules: [name: string, text: string][];
  let folder: string;
  let errorsIn: (name: string) => string[];

  before(() => {
    modules = Object.entries(PROTOCOLS).map(([name, text]) => [`${name}.ts`, generated(text)]);
    const sources = {
      ...Object.fromEntries(modules),
      ...Object.fromEntries(Object.values(WRONG).map(([text], index) => [`wrong${index}.ts`, IMPORTS + text])),
      'model.ts': MODEL,
      'program.ts': PROGRAM,
      'order.ts': generated(blocksIn('mpst')[0]),
      'guide.ts': `import type { Finished } from 'crashstop/runtime'; import type { CommitChairState } from './commit.js';
        ${blocksIn('ts').join('').replaceAll('Coordinator', 'Chair')} export { runs };`,
    };
    ({ folder } = project({ ...sources, 'package.json': '{ "type": "module" }', 'node_modules/.keep': '' }));
    symlinkSync(ROOT, join(folder, 'node_modules/crashstop'), 'junction');
    const program = ts.createProgram(
      Object.keys(sources).map((name) => join(folder, name)),
      {
        strict: true,
        module: ts.ModuleKind.NodeNext,
        target: ts.ScriptTarget.ES2022,
        types: [],
        verbatimModuleSyntax: true,
      },
    );
    const files = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
    errorsIn = (name) =>
      files
        .filter(({ fileName }) => (name.endsWith('.cts') ? fileName.endsWith(name) : basename(fileName) === name))
        .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
        .map((error) => ts.formatDiagnostic(error, ts.createCompilerHost({})));
  });

  it('passes strict, with the types that the package ships and programs that loop over families', () => {
    assert.deepEqual([...modules.map(([name]) => name), '.d.cts', 'program.ts', 'guide.ts'].flatMap(errorsIn), []);
  });

  it('finds those types under `module: commonjs`, which knows no `exports`', () => {
    for (const name of ['runtime', 'hub', 'testing']) {
      const options = { module: ts.ModuleKind.CommonJS };
      const { resolvedModule } = ts.resolveModuleName(`crashstop/${name}`, join(folder, 'program.ts'), options, ts.sys);
      assert.equal(basename(resolvedModule?.resolvedFileName ?? ''), `${name}.d.cts`);
    }
  });

  Object.entries(WRONG).forEach(([name, [, message]], index) => {
    it(`rejects ${name}`, () => assert.match(errorsIn(`wrong${index}.ts`).join(), message));
  });

  it("runs, and so does the guide's code", async () => {
    const run = (name: string) => import(pathToFileURL(join(folder, name)).href);
    assert.deepEqual((await run('program.ts')).results, RESULTS);
    assert.equal((await run('guide.ts')).runs, 3);
  });

  it("passes this project's linter", async () => {
    const eslint = new ESLint({ cwd: ROOT });
    const filePath = join(ROOT, 'examples/shop/src/roles.ts');
    for (const [, text] of modules) {
      assert.deepEqual((await eslint.lintText(text, { filePath }))[0].messages, []);
      assert.equal(
        text,
        await prettier.format(text, {
          ...(await prettier.resolveConfig(filePath, { editorconfig: true })),
          filepath: filePath,
        }),
      );
    }
  });
});
