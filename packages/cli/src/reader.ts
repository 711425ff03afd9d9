import { resolve } from 'node:path';
import { createContext, Script } from 'node:vm';
import {
  analyse,
  listOf,
  NOTATION_BY_EXTENSION,
  notationOfPath,
  parseFile,
  Workspace,
  type ReadSource,
  type SourceFile,
  type SourceText,
} from '@crashstop/language';
import { pathOfUri, readFromDisk, uriOfPath } from '@crashstop/language/node';
import { CommandError } from './exit.js';

export type Size = ReadonlyMap<string, number>;

export interface ReadOptions {
  /** A text that stands in for the file at a path: standard input, or what the API was handed. */
  readonly given?: { readonly path: string; readonly source: SourceText };
  /** Values in place of those of constants. */
  readonly constants?: Size;
  /** Folders in which to look for Scribble's modules. */
  readonly importPath?: readonly string[];
  /** Hears of every file that is looked for, present or not. */
  readonly onRead?: (path: string) => void;
}

/** A file that was parsed and analysed, unless the time ran out first. */
export interface Reading {
  readonly path: string;
  readonly file: SourceFile | undefined;
  readonly milliseconds: number;
}

/** Under a smaller limit, whether a small file can be read at all would hang on how warm the process is. */
const LEAST_READING_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const EXTENSIONS: string = listOf([...NOTATION_BY_EXTENSION.keys()], 'or');

/** Reads files with their imports, each once. */
export class Reader {
  private workspace: Workspace;

  constructor(private readonly options: ReadOptions) {
    this.workspace = this.newWorkspace();
  }

  /** Only parses. */
  load(path: string): SourceFile {
    const file = this.workspace.load(uriOfPath(resolve(path)));
    if (typeof file === 'string') throw new CommandError(`cannot read ${path}: ${file}`);
    const { given } = this.options;
    if (!notationOfPath(path) && !(given?.path === path && given.source.notation))
      throw new CommandError(`cannot tell the notation of ${path}: its name must end in ${EXTENSIONS}`);
    return file;
  }

  /** Parses, expands, projects and types. `analyse` remembers the result. */
  read(path: string, timeoutMs = Infinity): Reading {
    // Building the parser is no part of reading this file.
    parseFile('untitled:empty', '', notationOfPath(path) ?? 'mpst');
    const started = performance.now();
    const file = withinTime(Math.max(timeoutMs, LEAST_READING_MS), () => analyse(this.load(path)).file);
    // What was cut off may have left imports half linked.
    if (!file) this.workspace = this.newWorkspace();
    return { path, file, milliseconds: performance.now() - started };
  }

  private newWorkspace(): Workspace {
    const { given, constants, importPath = [], onRead } = this.options;
    const importPaths = importPath.map((folder) => uriOfPath(resolve(folder)));
    const givenUri = given && uriOfPath(resolve(given.path));
    const read: ReadSource = (uri) => {
      onRead?.(pathOfUri(uri) ?? uri);
      return { ...(given && uri === givenUri ? given.source : readFromDisk(uri)), constants, importPaths };
    };
    return new Workspace(read);
  }
}

const CALL_WORK = new Script('work()');
const context = createContext();

/** Cuts `work` off wherever it is, so no pass over a file needs to look at a clock. Nothing if it was cut off. */
function withinTime<T>(milliseconds: number, work: () => T): T | undefined {
  context.work = work;
  try {
    return CALL_WORK.runInContext(context, { timeout: Math.min(Math.ceil(milliseconds), LONGEST_TIMER_MS) }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    context.work = undefined;
  }
}
