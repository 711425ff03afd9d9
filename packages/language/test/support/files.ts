import assert from 'node:assert/strict';
import { check, roleToMpst } from '@crashstop/core';
import { analyse, modelsToCheck, report, Workspace, type Overrides, type SourceFile } from '../../src/index.js';

export const uriOf = (name: string) => `file:///project/${name}`;

/** Parses one .mpst text, or the first of several named files. */
export function load(files: string | Record<string, string>): SourceFile {
  const texts = new Map(
    Object.entries(typeof files === 'string' ? { 'main.mpst': files } : files).map(([name, text]) => [
      uriOf(name),
      text,
    ]),
  );
  const workspace = new Workspace((uri) =>
    texts.has(uri) ? { text: texts.get(uri) as string } : { failure: 'there is no such file' },
  );
  return workspace.load([...texts.keys()][0]) as SourceFile;
}

/** A failed assertion would print the whole syntax tree, which takes minutes. */
function withHiddenNodes<T extends object>(findings: readonly T[]) {
  return findings.map((finding) => Object.defineProperty({ ...finding }, 'node', { enumerable: false }));
}

/** What the editor shows as you type. */
export function typed(files: string | Record<string, string>) {
  const analysis = analyse(load(files));
  const outcomes = modelsToCheck(analysis).map((model) => ({ model }));
  return withHiddenNodes(report(analysis, outcomes));
}

/** What it shows after a save, with the verdicts. */
export function saved(files: string | Record<string, string>, overrides?: Overrides) {
  const analysis = analyse(load(files));
  const outcomes = modelsToCheck(analysis, overrides).map((model) => ({
    model,
    result: check(model.protocol, { properties: model.checked }),
  }));
  return { analysis, outcomes, findings: withHiddenNodes(report(analysis, outcomes)) };
}

/** The properties that hold of a file's first protocol. */
export function holding(files: string | Record<string, string>): string[] {
  const { outcomes, findings } = saved(files);
  assert.ok(outcomes.length > 0, findings.map(({ message }) => message).join('\n'));
  return Object.entries(outcomes[0].result.properties)
    .filter(([, { verdict }]) => verdict === 'holds')
    .map(([name]) => name);
}

/**
 * Holds a file to the markers in it, and to nothing more. A marker is a comment line such as `// ^^^ error code: words`:
 * the carets underline the range on the line above (`^...` only its start), and the words must be in the message.
 */
export function expectMarkers(files: string | Record<string, string>, when: 'typed' | 'saved' = 'typed') {
  const text = typeof files === 'string' ? files : Object.values(files)[0];
  const findings = when === 'typed' ? typed(files) : saved(files).findings;
  const expected: { at: string; words: string }[] = [];
  let line = 0;
  text.split('\n').forEach((content, index) => {
    const marker = /^(\s*(?:\/\/|#)\s*)(\^+)(\.\.\.)? (\w+) ([\w-]+)(?:: (.*))?$/.exec(content);
    if (!marker) {
      line = index;
      return;
    }
    const [, { length: start }, carets, open, severity, code, words = ''] = marker;
    expected.push({
      at: `${line}:${start}-${open ? '' : `${line}:${start + carets.length} `}`,
      words: `${severity} ${code}\n${words}`,
    });
  });
  const actual = findings.map(
    ({
      location: {
        range: { start, end },
      },
      severity,
      code,
      message,
    }) => ({
      at: `${start.line}:${start.character}-${end.line}:${end.character} `,
      kind: `${severity} ${code}`,
      message,
    }),
  );
  const listing = actual.map(({ at, kind, message }) => `${at}${kind}: ${message}`).join('\n');
  assert.equal(actual.length, expected.length, `Found:\n${listing}`);
  for (const { at, words } of expected) {
    const [kind, phrase] = words.split('\n');
    assert.ok(
      actual.some((found) => found.at.startsWith(at) && found.kind === kind && found.message.includes(phrase)),
      `No ${kind} at ${at} with "${phrase}". Found:\n${listing}`,
    );
  }
  return findings;
}

/** A role's local type in a file's first protocol, on one line. */
export function localType(files: string | Record<string, string>, role: string): string {
  const { protocols, problems } = analyse(load(files));
  assert.ok(protocols.length > 0, problems.map(({ message }) => message).join('\n'));
  return roleToMpst(protocols[0].protocol, role)
    .replace(/\s+/g, ' ')
    .replace(/^local \S+ \{ ?(.*?) ?\} ?$/, '$1');
}

/** Each finding as you type, as `code: message`. */
export function messagesOf(files: string | Record<string, string>): string[] {
  return typed(files).map(({ code, message }) => `${code}: ${message}`);
}
