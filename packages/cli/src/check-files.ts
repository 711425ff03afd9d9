import { check, type CheckOptions, type CheckResult } from '@crashstop/core';
import {
  analyse,
  hasUndecidedRequirement,
  isError,
  isOwn,
  modelsToCheck,
  report,
  type Finding,
  type Overrides,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import { EXIT, type ExitStatus } from './exit.js';

export interface CheckedProtocol {
  readonly model: ProtocolModel;
  readonly result: CheckResult;
}

export interface CheckedFile {
  readonly path: string;
  readonly file: SourceFile;
  readonly findings: readonly Finding[];
  /** The file's own protocols. */
  readonly protocols: readonly CheckedProtocol[];
}

export interface CheckFileOptions extends Overrides, Pick<CheckOptions, 'maxStates' | 'timeoutMs' | 'reduction'> {
  readonly onProgress?: (model: ProtocolModel, states: number) => void;
}

export function statusOf({ findings, protocols }: CheckedFile): ExitStatus {
  if (findings.some(isError)) return EXIT.failed;
  return protocols.some(hasUndecidedRequirement) || findings.some(({ code }) => code === 'undecided')
    ? EXIT.undecided
    : EXIT.ok;
}

/** Everything that the editor would report of a file after a save. */
export function checkFile(path: string, file: SourceFile, options: CheckFileOptions = {}): CheckedFile {
  const { maxStates, timeoutMs, reduction, onProgress } = options;
  const analysis = analyse(file);
  const outcomes = modelsToCheck(analysis, options).map((model) => {
    // `new` needs a safe protocol, whatever else is asked for. Of an imported one, nothing else matters here.
    const isStarted = analysis.sessions.some((session) => session.model.declaration === model.declaration);
    const properties = [
      ...new Set([...(isOwn(analysis, model) ? model.checked : []), ...(isStarted ? (['safe'] as const) : [])]),
    ];
    return {
      model,
      result: check(model.protocol, {
        properties,
        maxStates,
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
