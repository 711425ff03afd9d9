import { analyse, isError, withEdits, type SourceFile } from '@crashstop/language';
import type { TextEdit } from 'vscode-languageserver-types';
import { NoSketch } from './sketch.js';

/** Code that has to fit many copies is a guess until it is typed. Gives the first that leaves `fewer` errors less. */
export function firstThatTypes(
  file: SourceFile,
  fewer: number,
  attempts: Iterable<() => TextEdit[] | undefined>,
): TextEdit[] | undefined {
  const errorsIn = (version: SourceFile): number => analyse(version).problems.filter(isError).length;
  const tried = new Set<string>();
  for (const attempt of attempts) {
    const edits = unlessUnsayable(attempt);
    if (!edits || tried.size === tried.add(JSON.stringify(edits)).size) continue;
    if (errorsIn(withEdits(file, edits)) + fewer <= errorsIn(file)) return edits;
  }
  return undefined;
}

function unlessUnsayable(attempt: () => TextEdit[] | undefined): TextEdit[] | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof NoSketch) return undefined;
    throw error;
  }
}
