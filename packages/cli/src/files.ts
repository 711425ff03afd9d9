import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { withAssumptions } from '@crashstop/core';
import {
  analyse,
  isError,
  isInProcess,
  listOf,
  report,
  type Analysis,
  type Problem,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import { describeDiskError, findSourceFiles, isFolder, readText } from '@crashstop/language/node';
import writeFileAtomic from 'write-file-atomic';
import { CommandError, EXIT } from './exit.js';
import { limitsOf, queuesOf, type QueueFlags } from './options.js';
import { findingsToText } from './output/findings.js';
import { EXTENSIONS, Reader } from './reader.js';
import { refuseUnknownConstants, sizesOf } from './sizes.js';
import type { SourceFlags } from './source-flags.js';

/** The files that some paths stand for, each once, and a message for each path that stands for none. */
export function expandPaths(paths: readonly string[]): { files: string[]; failures: string[] } {
  const failures: string[] = [];
  const found = paths.flatMap((path) => {
    if (!isFolder(path)) return [path];
    const inside = findSourceFiles(path, (folder, reason) => failures.push(`cannot read ${folder}: ${reason}`));
    if (inside.length === 0) failures.push(`${path} has no ${EXTENSIONS} files`);
    return inside;
  });
  return { files: [...new Map(found.map((path) => [resolve(path), path])).values()], failures };
}

/** A file, parsed and analysed as the flags say. */
export function loadFile(path: string, flags: SourceFlags): SourceFile {
  const { file } = new Reader({ ...flags, constants: sizesOf(flags.set)[0] }).read(path, limitsOf(flags).timeoutMs);
  if (!file)
    throw new CommandError(`time ran out while ${path} was read and projected; raise --timeout`, EXIT.undecided);
  refuseUnknownConstants(flags.set, [file]);
  return file;
}

/** Prints the errors that need no model checking, if there are any that `matter`, and ends the command. */
export function refuseErrors(
  path: string,
  analysis: Analysis,
  matter: (problem: Problem) => boolean = () => true,
): void {
  const errors = report(analysis, []).filter((finding) => isError(finding) && matter(finding));
  if (errors.length === 0) return;
  process.stderr.write(findingsToText(path, analysis.file, errors, process.stderr));
  throw new CommandError(`${path} has errors`, EXIT.failed);
}

/** A file's protocols, or the one that is named. Errors in its processes do not stand in the way. */
export function loadProtocols(
  path: string,
  name: string | undefined,
  flags: SourceFlags & QueueFlags,
): { analysis: Analysis; models: readonly ProtocolModel[] } {
  const analysis = analyse(loadFile(path, flags));
  const models = analysis.protocols.filter((model) => name === undefined || model.name === name.normalize('NFC'));
  if (name === undefined || models.length === 0) refuseErrors(path, analysis, (finding) => !isInProcess(finding));
  const queues = queuesOf(flags, [analysis]);
  if (models.length > 0)
    return {
      analysis,
      models: models.map((model) => ({ ...model, protocol: withAssumptions(model.protocol, queues) })),
    };
  const others =
    analysis.protocols.length === 0 ? '' : `; it has ${listOf(analysis.protocols.map((model) => model.name))}`;
  throw new CommandError(`${path} has no protocol${name === undefined ? '' : ` ${name}`}${others}`);
}

/** Replaces a file in one step, in the encoding that it had. A symbolic link stays one. */
export function replaceText(path: string, text: string): void {
  const original = readText(path);
  if ('failure' in original) throw new CommandError(`cannot read ${path}: ${original.failure}`);
  if (original.text !== text) writeFile(path, Buffer.from(original.encode(text)));
}

/** What writing to a path would replace, if anything. Unlike a source file, it may be of any size. */
export function existingText(path: string): string {
  try {
    if (!existsSync(path)) return '';
    // Reading a pipe could block for ever.
    if (!statSync(path).isFile()) throw new Error(isFolder(path) ? 'it is a folder' : 'it is not a regular file');
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new CommandError(`cannot replace ${path}: ${describeDiskError(error)}`);
  }
}

export function writeFile(path: string, contents: string | Buffer): void {
  try {
    refuseReadOnly(path);
    writeFileAtomic.sync(path, contents);
  } catch (error) {
    throw new CommandError(
      `cannot write ${path}: ${describeDiskError(error).replace('no such file', 'no such folder')}`,
    );
  }
}

/** A file is replaced by renaming another over it, which its own permissions do not stop. Nor do they stop the superuser. */
function refuseReadOnly(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if ((stats.mode & 0o222) === 0) throw new Error('it is read-only');
  accessSync(path, constants.W_OK);
}
