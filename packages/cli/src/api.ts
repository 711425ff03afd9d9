import { resolve } from 'node:path';
import { isProperty } from '@crashstop/core';
import { analyse, notationOfPath, report, Workspace, type SourceFile } from '@crashstop/language';
import { readFromDisk, uriOfPath } from '@crashstop/language/node';
import type { CheckOptions, FileReport, ParseOptions, ParseResult } from './api-types.js';
import { checkFile } from './check-files.js';
import { toJsonFile } from './output/json-report.js';

const DEFAULT_PATH = 'protocol.mpst';

/** Reads a text and types its processes, without model checking. Mistakes in the text are diagnostics, never exceptions. */
export function parse(text: string, options: ParseOptions = {}): ParseResult {
  const { path = DEFAULT_PATH } = options;
  const file = load(text, path);
  const analysis = analyse(file);
  const findings = report(
    analysis,
    analysis.protocols.map((model) => ({ model })),
  );
  return {
    diagnostics: toJsonFile({ path, file, findings, protocols: [] }).diagnostics,
    protocols: analysis.protocols.map(({ name, protocol, required }) => ({
      name,
      roles: protocol.roles.map((role) => ({ name: role.name, reliable: role.reliable })),
      maxCrashes: protocol.maxCrashes,
      required,
    })),
  };
}

/** Does what `crashstop check` does for one file. It blocks until it is done, so call it from a worker for large protocols. */
export function check(text: string, options: CheckOptions = {}): FileReport {
  const { path = DEFAULT_PATH, properties } = options;
  const unknown = properties?.find((property: string) => !isProperty(property));
  if (unknown !== undefined) throw new RangeError(`There is no property ${unknown}.`);
  return toJsonFile(checkFile(path, load(text, path), options));
}

function load(text: string, path: string): SourceFile {
  if (!notationOfPath(path)) throw new RangeError(`The extension of ${path} is that of no notation.`);
  const own = uriOfPath(resolve(path));
  return new Workspace((uri) => (uri === own ? { text: text.replace(/^\uFEFF/, '') } : readFromDisk(uri))).load(
    own,
  ) as SourceFile;
}
