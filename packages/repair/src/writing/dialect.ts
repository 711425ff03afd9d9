import { writeName } from '@crashstop/core';
import { referenceTo } from '@crashstop/ide';
import { ast, importedFiles, kindOf, memoised, topLevelsOf, type SourceFile } from '@crashstop/language';

const bareNames = memoised(
  ({ tokens }: SourceFile): ReadonlySet<string> =>
    new Set(tokens.flatMap((token) => (kindOf(token) === 'ID' ? [token.image] : []))),
);

/** A role's name as source. Scribble has no backticks, and does not need them for a role called `data`. */
export function nameIn(file: SourceFile, name: string): string {
  return file.notation === 'scribble' && bareNames(file).has(name) ? name : writeName(name);
}

/** A payload type as source. One from a module needs the module's name, and in Scribble any other name stands for itself. */
export function typeIn(file: SourceFile, name: string): string {
  const types = [file, ...importedFiles(file)].flatMap(topLevelsOf).filter(ast.isTypeDeclaration);
  const declaration = types.find((type) => type.name === name);
  if (declaration) return referenceTo(file, declaration).text;
  return file.notation === 'scribble' ? name : writeName(name);
}

export function isNuscr({ uri }: SourceFile): boolean {
  return /\.nuscr$/i.test(uri.path);
}

/** The file's own word for a role that never crashes. */
export function reliableMarkOf(file: SourceFile): string {
  const kinds = file.tokens.map(kindOf);
  return kinds.find((kind, index) => kind === 'safe' && kinds[index + 1] === 'role') ?? 'reliable';
}
