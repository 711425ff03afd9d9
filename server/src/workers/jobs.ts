import {
  weakestAssumptions,
  type CheckOptions,
  type CheckResult,
  type Property,
  type Protocol,
  type WeakestAssumptions,
} from '@crashstop/core';
import { checkAndAdvise, LIMITS, loadSnapshot, type Snapshot } from '@crashstop/language';
import { findSourceFiles, pathOfUri, readText, uriOfPath } from '@crashstop/language/node';
import { fixFile, quickRepairs, type Complaint, type Fixed, type Repair, type RepairLimits } from '@crashstop/repair';

/** How a job hears from, and speaks to, whoever waits for it. */
export type JobControl = Required<Pick<CheckOptions, 'onProgress' | 'isCancelled'>>;

/** The slow work, by name. Inputs and results are plain data. */
export const JOBS = {
  check(
    { protocol, required, options }: { protocol: Protocol; required: readonly Property[]; options: CheckOptions },
    control: JobControl,
  ): CheckResult {
    const result = checkAndAdvise(protocol, required, { ...options, ...control });
    // Posting a result spells out every trace in it, and no more than these can be shown.
    return { ...result, unsafePlaces: result.unsafePlaces.slice(0, 2 * LIMITS.diagnosticsPerFile) };
  },
  assumptions(
    { protocol, options }: { protocol: Protocol; options: Parameters<typeof weakestAssumptions>[1] },
    control: JobControl,
  ): WeakestAssumptions {
    return weakestAssumptions(protocol, { ...options, ...control });
  },
  findFiles(
    { folders, words }: { folders: readonly string[]; words?: readonly string[] },
    { isCancelled }: JobControl,
  ): string[] {
    const hasWord = (path: string): boolean => {
      if (!words) return true;
      const read = readText(path);
      const text = 'text' in read ? read.text.normalize('NFC') : '';
      return words.some((word) => text.includes(word));
    };
    return folders
      .flatMap((folder) => pathOfUri(folder) ?? [])
      .flatMap((folder) => findSourceFiles(folder))
      .filter((path) => !isCancelled() && hasWord(path))
      .map(uriOfPath);
  },
  quickRepairs(
    { snapshot, complaint, limits }: { snapshot: Snapshot; complaint: Complaint; limits: RepairLimits },
    { isCancelled }: JobControl,
  ): Repair[] {
    return quickRepairs(loadSnapshot(snapshot), complaint, { ...limits, isCancelled });
  },
  fixFile(
    { snapshot, limits }: { snapshot: Snapshot; limits: RepairLimits },
    { isCancelled }: JobControl,
  ): Omit<Fixed, 'file'> & { text: string } {
    const { file, ...said } = fixFile(loadSnapshot(snapshot), { ...limits, isCancelled });
    return { ...said, text: file.textDocument.getText() };
  },
};

export type JobName = keyof typeof JOBS;
export type JobInput<N extends JobName> = Parameters<(typeof JOBS)[N]>[0];
export type JobResult<N extends JobName> = ReturnType<(typeof JOBS)[N]>;

export interface JobRequest {
  readonly name: JobName;
  readonly input: unknown;
  /** Set to 1 to cancel. Shared memory, since a busy worker reads no messages. */
  readonly cancelled: Int32Array;
}

export type JobReply = { readonly progress: number } | { readonly result: unknown } | { readonly error: string };
