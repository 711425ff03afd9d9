import { writeLabel } from '@crashstop/core';
import {
  ast,
  fileOf,
  importsOf,
  moduleNameOf,
  topLevelsOf,
  visibleModules,
  visibleTopLevels,
  type Problem,
  type SourceFile,
} from '@crashstop/language';
import { UriUtils } from 'langium';
import { moduleNameFor, writeModule } from '../imports/modules.js';
import { importPath } from '../imports/paths.js';
import { dottedNameAt } from '../occurrences/modules.js';
import type { NameKind, NameOccurrence } from '../occurrences/occurrence.js';
import { changesIn, type Replacement } from '../text/text-edit.js';
import { addDeclaration } from './declarations.js';
import type { Fix } from './fix.js';
import { unknownUse } from './spelling.js';

const MOST_IMPORTS = 5;

const DECLARED_BY: ReadonlyMap<NameKind, string> = new Map<NameKind, string>([
  ['type', 'TypeDeclaration'],
  ['protocol', 'ProtocolDeclaration'],
  ['process', 'ProcessDeclaration'],
  ['constant', 'Constant'],
]);

/** The unknown name that a problem is about, if another file could declare it. */
export function importableName(file: SourceFile, problem: Problem): string | undefined {
  const use = unknownUse(file, problem);
  return use && DECLARED_BY.has(use.kind) ? use.name : undefined;
}

/** For an unknown name: an import of each file that declares it. In Scribble, and for `a.b.C.Name`, as a module. */
export function importUnknown(file: SourceFile, problem: Problem, importable: readonly SourceFile[]): Fix[] {
  const use = unknownUse(file, problem);
  if (!use) return [];
  const isQualified = dottedNameAt(file, use.start).start < use.start;
  return importable
    .filter((other) =>
      topLevelsOf(other).some(({ name, $type }) => name === use.name && $type === DECLARED_BY.get(use.kind)),
    )
    .flatMap((other) => {
      const isModule = isQualified || (file.notation === 'scribble' && use.kind !== 'constant');
      return (isModule ? asModule(use, other) : undefined) ?? (isQualified ? undefined : byPath(use, other)) ?? [];
    })
    .sort((a, b) => a.title.length - b.title.length)
    .slice(0, MOST_IMPORTS);
}

function byPath({ file, name }: NameOccurrence, other: SourceFile): Fix | undefined {
  const path = importPath(file, other.textDocument.uri);
  return path === undefined
    ? undefined
    : { title: `Import ${name} from "${path}"`, changes: changesIn(file, addImport(file, `"${path}"`)) };
}

/** Imports the module unless it is in sight already, and puts its name before the unknown one unless it is there. */
function asModule({ file, name, start }: NameOccurrence, other: SourceFile): Fix | undefined {
  const { module, addition } = moduleIn(file, other) ?? {};
  if (module === undefined) return undefined;
  const written = dottedNameAt(file, start);
  const qualifier = `${writeModule(module)}.`;
  const changes = [
    ...(addition ? [addition] : []),
    ...(written.name === `${module}.${name}` ? [] : [{ start: written.start, end: start, text: qualifier }]),
  ];
  const title = addition ? `Import ${name} from the module ${module}` : `Change to ${qualifier}${name}`;
  return { title, changes: changesIn(file, ...changes) };
}

/** What `file` can call another as a module, and the import to add unless it is in sight already. */
function moduleIn(file: SourceFile, other: SourceFile): { module: string; addition?: Replacement } | undefined {
  const known = [...visibleModules(file)].findLast(
    ([, { textDocument }]) => textDocument.uri === other.textDocument.uri,
  );
  if (known) return { module: known[0] };
  const byPlace = moduleNameFor(file, other.textDocument.uri);
  const module = moduleNameOf(other) ?? byPlace;
  const isBeside = UriUtils.equals(UriUtils.dirname(file.uri), UriUtils.dirname(other.uri));
  const isFound = module === byPlace || (isBeside && module?.split('.').at(-1) === byPlace?.split('.').at(-1));
  return module !== undefined && isFound ? { module, addition: addImport(file, writeModule(module)) } : undefined;
}

/** How `file` can name a declaration, wherever that is, and the import that it lacks for that. */
export function referenceTo(
  file: SourceFile,
  declaration: ast.ProtocolDeclaration | ast.TypeDeclaration,
): { text: string; addition?: Replacement } {
  const [other, name] = [fileOf(declaration), writeLabel(declaration.name)];
  const namesake = visibleTopLevels(file).find(
    (each) => each.name === declaration.name && each.$type === declaration.$type,
  );
  if (namesake === declaration) return { text: name };
  const asModule = moduleIn(file, other);
  const path = importPath(file, other.textDocument.uri);
  // A path brings all of a file's names into sight, so it suits a file that imports that way, if none is taken.
  const taken = new Set(visibleTopLevels(file).map((each) => each.name));
  const suitsPath =
    importsOf(file).some(([each]) => each.path !== undefined) &&
    !topLevelsOf(other).some((each) => taken.has(each.name));
  if (asModule && !(asModule.addition && suitsPath))
    return { text: `${writeModule(asModule.module)}.${name}`, addition: asModule.addition };
  return { text: name, addition: path === undefined ? undefined : addImport(file, `"${path}"`) };
}

function addImport(file: SourceFile, source: string): Replacement {
  return addDeclaration(file, `import ${source};`, (node) => ast.isImport(node) || ast.isModuleLine(node));
}
