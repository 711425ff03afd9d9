import { UriUtils } from 'langium';
import * as ast from '../generated/ast.js';
import { errorAt, problemAt, type Place, type Problem } from '../problems/problem.js';
import { declarationsOf, filesUnder, moduleNameOf, moduleRootOf, type SourceFile } from '../source/source-file.js';

/** Imports that lead nowhere, to a broken file or to the wrong module, and modules that share a name. */
export function importProblems(file: SourceFile): Problem[] {
  const seen = new Set([file]);
  const own = moduleNameOf(file);
  const moduleNames = new Set([own, own?.slice(own.lastIndexOf('.') + 1)]);
  const problems = [...file.imports].flatMap(([node, target]): Problem[] => {
    const { path, module, alias } = node;
    const place = { node, property: path === undefined ? 'module' : 'path' };
    const name = module ?? `"${path}"`;
    if (typeof target === 'string') return [errorAt('missing-import', place, `Cannot import ${name}: ${target}.`)];
    const [mistake] = seen.has(target) ? [] : target.syntaxProblems;
    seen.add(target);
    if (mistake) {
      const related = [{ location: mistake.location, message: mistake.message }];
      return [errorAt('broken-import', place, `${name} cannot be read until its errors are mended.`, related)];
    }
    if (module === undefined) return [];
    const isTaken = moduleNames.has(alias ?? module);
    moduleNames.add(alias ?? module);
    return moduleProblem(file, node, target, place, isTaken);
  });
  return [...misplacedModule(file), ...problems];
}

function moduleProblem(
  file: SourceFile,
  { module, alias }: ast.Import,
  target: SourceFile,
  place: Place,
  isTaken: boolean,
): Problem[] {
  const [found, declared] = [target.uri.fsPath, moduleNameOf(target) ?? module];
  if (declared !== module) {
    const message = `${found} was found for ${module}, but its \`module\` line says ${declared}. Make the two agree.`;
    return [errorAt('wrong-module', place, message)];
  }
  if (target === file && isTaken)
    return [errorAt('wrong-module', place, `${module} is this very file, ${found}. Remove this import.`)];
  if (isTaken) {
    const message = `${alias ?? module} already names a module here. Give this one another name with \`as\`.`;
    return [errorAt('duplicate-name', place, message)];
  }
  if (!filesUnder(target).includes(file)) return [];
  const message = `This import is cyclic: ${module}, found at ${found}, leads back to this file. Each file is read once, so it does no harm.`;
  return [problemAt('warning', 'wrong-module', place, message)];
}

/** scribble-java holds a module to its file's name. Its folders matter only to a file that imports modules. */
function misplacedModule(file: SourceFile): Problem[] {
  const line = declarationsOf(file).find(ast.isModuleLine);
  const importsModules = [...file.imports.keys()].some(({ module }) => module !== undefined);
  if (line?.path === undefined || file.uri.scheme === 'untitled' || !(importsModules || file.notation === 'scribble'))
    return [];
  const parts = line.path.split('.');
  const fits =
    UriUtils.basename(file.uri).replace(/\.[^.]*$/, '') === parts.at(-1) && (!importsModules || moduleRootOf(file));
  const message = `The module ${line.path} belongs in ${parts.join('/')}.scr, but this is ${file.uri.fsPath}. Move the file, or change this line.`;
  return fits ? [] : [problemAt('warning', 'wrong-module', { node: line, property: 'path' }, message)];
}
