import { resolve } from 'node:path';
import { DEFAULT_TIMEOUT_MS, type CheckOptions } from '@crashstop/core';
import {
  analyse,
  checkAndAdvise,
  type AdvisedResult,
  hasUndecidedRequirement,
  isError,
  isOwn,
  modelsToCheck,
  parseFile,
  report,
  type Analysis,
  type Finding,
  type Overrides,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import { uriOfPath } from '@crashstop/language/node';
import { EXIT, type ExitStatus } from './exit.js';
import type { Limits } from './options.js';
import type { Reading, Size } from './reader.js';

export interface CheckedProtocol {
  readonly model: ProtocolModel;
  readonly result: AdvisedResult;
}

export interface CheckedFile {
  readonly path: string;
  readonly file: SourceFile;
  readonly findings: readonly Finding[];
  /** The file's own protocols. */
  readonly protocols: readonly CheckedProtocol[];
  /** If it was checked at several sizes, the report of each. */
  readonly sizes?: readonly { readonly size: Size; readonly checked: CheckedFile }[];
}

export interface CheckFileOptions extends Overrides, Limits, Pick<CheckOptions, 'reduction'> {
  readonly onProgress?: (model: ProtocolModel, states: number) => void;
}

export function statusOf({ findings, protocols }: CheckedFile): ExitStatus {
  if (findings.some(isError)) return EXIT.failed;
  return protocols.some(hasUndecidedRequirement) || findings.some(({ code }) => code === 'undecided')
    ? EXIT.undecided
    : EXIT.ok;
}

export function analysesOf(readings: readonly Reading[]): Analysis[] {
  return readings.flatMap(({ file }) => (file ? [analyse(file)] : []));
}

/** Checks a file in what its reading left of the time: at least a tenth, which small protocols do not need. */
export function checkReading({ path, file, milliseconds }: Reading, options: CheckFileOptions): CheckedFile {
  const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  if (file) return checkFile(path, file, { ...options, timeoutMs: Math.max(timeoutMs - milliseconds, timeoutMs / 10) });
  const unread = parseFile(uriOfPath(resolve(path)), '', 'mpst');
  const start = { line: 0, character: 0 };
  const finding: Finding = {
    severity: 'warning',
    code: 'undecided',
    message: 'Nothing in this file was checked: time ran out while it was read and projected. Raise `--timeout`.',
    location: { uri: unread.textDocument.uri, range: { start, end: start } },
  };
  return { path, file: unread, findings: [finding], protocols: [] };
}

/** Everything that the editor would report of a file after a save. */
export function checkFile(path: string, file: SourceFile, options: CheckFileOptions = {}): CheckedFile {
  const { maxStates, maxMemoryBytes, timeoutMs, reduction, onProgress } = options;
  const analysis = analyse(file);
  const outcomes = modelsToCheck(analysis, options).map((model) => {
    // `new` needs a safe protocol, whatever else is asked for. Of an imported one, nothing else matters here.
    const isStarted = analysis.sessions.some((session) => session.model.declaration === model.declaration);
    const properties = [
      ...new Set([...(isOwn(analysis, model) ? model.checked : []), ...(isStarted ? (['safe'] as const) : [])]),
    ];
    return {
      model,
      result: checkAndAdvise(model.protocol, isOwn(analysis, model) ? model.required : [], {
        properties,
        rules: isOwn(analysis, model),
        maxStates,
        maxMemoryBytes,
        timeoutMs,
        reduction,
        onProgress: (states) => onProgress?.(model, states),
      }),
    };
  });
  return {
    path,
    file,
    findings: report(analysis, outcomes),
    protocols: outcomes.filter(({ model }) => isOwn(analysis, model)),
  };
}
