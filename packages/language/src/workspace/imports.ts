import { URI, UriUtils } from 'langium';
import { listOf } from '../problems/wording.js';
import { notationOfPath } from '../source/notation.js';
import { moduleNameOf, moduleRootOf, type SourceFile } from '../source/source-file.js';

/** Gives the file at a URI, or why there is none. */
type Open = (uri: string) => SourceFile | string;

const MODULE_EXTENSIONS = ['.scr', '.nuscr', '.mpst'];

export function importByPath(file: SourceFile, path: string, open: Open): SourceFile | string {
  const notation = notationOfPath(path);
  if (notation !== 'mpst' && notation !== 'scribble') return 'only .mpst, .scr and .nuscr files can be imported';
  return open(UriUtils.resolvePath(UriUtils.dirname(file.uri), path.replaceAll('\\', '/')).toString());
}

/**
 * `a.b.C` is `a/b/C.scr` below the file's folder, below the root that its `module` line implies, or below an import path.
 * Failing that it may be a `C.scr` beside the file that says so. A file that calls itself otherwise comes last of all.
 */
export function importModule(file: SourceFile, module: string, open: Open): SourceFile | string {
  const parts = module.split('.');
  const beside = UriUtils.dirname(file.uri);
  const roots = [beside, moduleRootOf(file) ?? beside, ...file.importPaths.map((path) => URI.parse(path))];
  const folders = [...new Map(roots.map((root) => [root.toString(), root])).values()];
  const filesAt = (folder: URI, path: string): (SourceFile | string)[] =>
    MODULE_EXTENSIONS.map((extension) => open(UriUtils.joinPath(folder, path + extension).toString()));
  const tried: (SourceFile | string)[] = [];
  for (const folder of folders) {
    tried.push(...filesAt(folder, parts.join('/')));
    const found = tried.find((other) => typeof other !== 'string' && (moduleNameOf(other) ?? module) === module);
    if (found) return found;
  }
  const flat = filesAt(beside, parts[parts.length - 1]);
  const found =
    flat.find((other) => typeof other !== 'string' && moduleNameOf(other) === module) ??
    tried.find((other) => typeof other !== 'string');
  if (found) return found;
  const path = `${parts.join('/')}.scr`;
  // The first failure that differs from the rest is a file that is there, and cannot be read.
  const odd = tried.findIndex((failure) => failure !== tried[tried.length - 1]);
  if (odd >= 0)
    return `${UriUtils.joinPath(folders[Math.floor(odd / MODULE_EXTENSIONS.length)], ...parts).fsPath}${MODULE_EXTENSIONS[odd % MODULE_EXTENSIONS.length]}: ${tried[odd]}`;
  const places = listOf(
    folders.map(({ fsPath }) => fsPath),
    'or',
    Infinity,
  );
  return `there is no ${path} in ${places}. Put it there, or name its root with \`--import-path\` or the setting \`crashstop.importPath\``;
}
