import { readFileSync } from 'node:fs';
import { check } from '@crashstop/core';
import { analyse, modelsToCheck, parseFile, type SourceFile } from '@crashstop/language';
import { AstUtils, isReference } from 'langium';
import type { Diagnostic, PublishDiagnosticsParams } from 'vscode-languageserver';
import { familyText } from '../packages/core/test/support/families.js';
import { CHECK_REQUEST } from '../server/src/protocol.js';
import { Editor, type Document } from '../server/test/support/editor.js';
import { count, median, millis, printHead, printRow } from './table.js';

const PAPER = ['dns', 'adder', 'two-buyers', 'negotiate', 'broadcast'];
const LINES = 2000;

const example = (name: string): string => readFileSync(new URL(`../examples/${name}.mpst`, import.meta.url), 'utf8');
const parse = (text: string): SourceFile => parseFile('file:///bench.mpst', text, 'mpst');
const rename = (text: string, names: readonly string[], suffix: number): string =>
  text.replace(new RegExp(`\\b(${names.join('|')})\\b`, 'g'), `$1_${suffix}`);

/** Talks to the built server as an editor does. */
export async function benchServer(): Promise<void> {
  const editor = await new Editor().start();
  try {
    await editor.configure({ check: { trigger: 'never' } });
    await benchChecks(editor);
    await benchEdits(editor);
    await benchFamilyEdits(editor);
  } finally {
    editor.stop();
  }
}

async function benchChecks(editor: Editor): Promise<void> {
  printHead("The paper's protocols, warm", ['protocol', 'states', 'the check', 'asked of the server']);
  for (const name of PAPER) {
    const text = example(name);
    const [{ protocol, checked }] = modelsToCheck(analyse(parse(text)));
    const run = (): number => check(protocol, { properties: checked, coverage: true }).states;
    const alone = await medianTime(200, run);
    const document = await editor.open(text, `${name}.mpst`);
    // A new name for a role keeps the answer out of the server's cache.
    const served = await medianTime(
      100,
      () => editor.request(CHECK_REQUEST, { uri: document.uri }),
      (round) => edit(editor, document, rename(text, [protocol.roles[0].name], round)),
    );
    await document.close();
    printRow([name, count(run()), millis(alone), millis(served)]);
  }
}

async function benchEdits(editor: Editor): Promise<void> {
  const text = longFile();
  const baseline = await medianTime(30, () => parseAndLink(text));
  const document = await editor.open(text, 'long.mpst');
  const latency = await medianTime(30, (round) => edit(editor, document, `// Edit ${round}\n${text}`));
  printHead('An edit, until its diagnostics', ['lines', "Langium's parse and link", 'in the server', 'ratio']);
  printRow([count(text.split('\n').length), millis(baseline), millis(latency), (latency / baseline).toFixed(2)]);
}

async function benchFamilyEdits(editor: Editor): Promise<void> {
  printHead('An edit to a family, until its diagnostics', ['family', 'N = 3', 'N = 50', 'difference']);
  for (const family of ['commit', 'mapreduce'] as const) {
    const times: number[] = [];
    for (const size of [3, 50]) {
      const text = familyText(family, size);
      const document = await editor.open(text, `${family}.mpst`);
      times.push(await medianTime(30, (round) => edit(editor, document, `// Edit ${round}\n${text}`)));
      await document.close();
    }
    printRow([family, ...[...times, times[1] - times[0]].map(millis)]);
  }
}

/** The paper's protocols and their processes, over and over under new names. */
function longFile(): string {
  let text = '';
  for (let copy = 0; text.split('\n').length < LINES; copy++) {
    const source = example(PAPER[copy % PAPER.length]);
    const declared = [...source.matchAll(/^(?:protocol|process|type) (\w+)/gm)].map(([, name]) => name);
    text += rename(source, declared, copy);
  }
  return text;
}

function parseAndLink(text: string): unknown[] {
  const references = AstUtils.streamAst(parse(text).parseResult.value).flatMap(AstUtils.streamReferences);
  return references.map(({ reference }) => isReference(reference) && reference.ref).toArray();
}

async function edit(editor: Editor, document: Document, text: string): Promise<void> {
  const published = new Promise<Diagnostic[]>((resolve) => {
    editor.connection.onNotification(
      'textDocument/publishDiagnostics',
      ({ version, diagnostics }: PublishDiagnosticsParams) => {
        if (version === document.model.version) resolve(diagnostics);
      },
    );
  });
  await document.change(text);
  const error = (await published).find(({ severity }) => severity === 1);
  if (error) throw new Error(`The benchmark's file has an error: ${error.message}`);
}

/** As many rounds again come first, untimed, to warm up. */
async function medianTime(
  rounds: number,
  job: (round: number) => unknown,
  prepare?: (round: number) => unknown,
): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < 2 * rounds; round++) {
    await prepare?.(round);
    const start = performance.now();
    await job(round);
    times.push(performance.now() - start);
  }
  return median(times.slice(rounds));
}
