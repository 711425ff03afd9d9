import { DEFAULT_TIMEOUT_MS } from '@crashstop/core';
import { analyse, report, type SourceFile } from '@crashstop/language';
import { validArguments, validOption } from './api-options.js';
import type { CheckOptions, FileReport, ParseOptions, ParseResult } from './api-types.js';
import { analysesOf, checkReading } from './check-files.js';
import { toJsonFile } from './output/json-report.js';
import { Reader, type Reading } from './reader.js';
import { validConstantNames, validReliable, validVolatile } from './validation.js';

const DEFAULT_PATH = 'protocol.mpst';

/** Reads a text and types its processes, without model checking. Mistakes in the text are diagnostics, never exceptions. */
export function parse(text: string, options: ParseOptions = {}): ParseResult {
  const { path, file } = read(text, validArguments(text, options), Infinity) as Reading & { file: SourceFile };
  const analysis = analyse(file);
  const findings = report(
    analysis,
    analysis.protocols.map((model) => ({ model })),
  );
  return {
    diagnostics: toJsonFile({ path, file, findings, protocols: [] }).diagnostics,
    protocols: analysis.protocols.map(({ name, protocol, required, constants }) => ({
      name,
      roles: protocol.roles.map((role) => ({ name: role.name, reliable: role.reliable })),
      maxCrashes: protocol.maxCrashes,
      required,
      constants: Object.fromEntries(constants),
      rules: (protocol.rules ?? []).map((rule) => rule.name),
      queues: protocol.queues ?? null,
    })),
  };
}

/** Does what `crashstop check` does for one file. It blocks until it is done, so call it from a worker for large protocols. */
export function check(text: string, options: CheckOptions = {}): FileReport {
  const { reliable: names, ...rest } = validArguments(text, options);
  const reading = read(text, rest, rest.timeoutMs ?? DEFAULT_TIMEOUT_MS);
  const reliable =
    names === undefined || names === 'all'
      ? names
      : validOption('reliable', names, () => validReliable(names, analysesOf([reading])));
  validOption('volatile', rest.volatile, () => validVolatile(rest, analysesOf([reading])));
  return toJsonFile(checkReading(reading, { ...rest, reliable }));
}

function read(text: string, { path = DEFAULT_PATH, set = {}, importPath }: ParseOptions, timeoutMs: number): Reading {
  const given = { path, source: { text: text.replace(/^\uFEFF/, '') } };
  const reading = new Reader({ given, importPath, constants: new Map(Object.entries(set)) }).read(path, timeoutMs);
  validOption('set', set, () => validConstantNames(Object.keys(set), reading.file ? [reading.file] : []));
  return reading;
}
