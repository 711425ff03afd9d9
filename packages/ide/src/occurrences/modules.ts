import { ast, declarationsOf, firstFrom, kindOf, nameOfWord, type SourceFile } from '@crashstop/language';
import type { AstNode } from 'langium';
import { endOf, type Span } from '../text/token-search.js';
import { wordOccurrence, type NameOccurrence } from './occurrence.js';

export function moduleLineOf(file: SourceFile | string | undefined): ast.ModuleLine | undefined {
  return typeof file === 'object' ? declarationsOf(file).find(ast.isModuleLine) : undefined;
}

/** All of `a.b.C`, given where its last word starts. */
export function dottedNameAt({ tokens }: SourceFile, offset: number): Span & { readonly name: string } {
  const last = firstFrom(tokens, offset);
  let first = last;
  while (kindOf(tokens[first - 1]) === '.' && kindOf(tokens[first - 2]) === 'ID') first -= 2;
  const name = tokens
    .slice(first, last + 1)
    .map(({ image }) => nameOfWord(image))
    .join('');
  return { start: tokens[first].startOffset, end: endOf(tokens[last]), name };
}

/** The module in `a.b.C.Name`, given where `Name` starts. Its last word stands for it: the others are folders. */
export function qualifierBefore(file: SourceFile, node: AstNode, offset: number): NameOccurrence[] {
  const index = firstFrom(file.tokens, offset);
  const word = file.tokens[index - 2];
  if (kindOf(file.tokens[index - 1]) !== '.' || kindOf(word) !== 'ID') return [];
  const target = moduleNamed(file, dottedNameAt(file, word.startOffset).name);
  const place = { offset: word.startOffset, end: endOf(word) };
  return [wordOccurrence(file, place, { kind: 'module', node, declares: false, target })];
}

/** The `import` that has this alias, or else the `module` line of the module that has this name, in full or in short. */
function moduleNamed(file: SourceFile, name: string): ast.Import | ast.ModuleLine | undefined {
  const imports = [...file.imports.keys()];
  const fits = (full: string | undefined): boolean => full === name || full?.endsWith(`.${name}`) === true;
  const own = moduleLineOf(file);
  const imported =
    imports.find(({ module }) => module === name) ??
    (fits(own?.path) ? undefined : imports.find(({ module }) => fits(module)));
  return (
    imports.find(({ alias }) => alias === name) ??
    (imported ? moduleLineOf(file.imports.get(imported)) : fits(own?.path) ? own : undefined)
  );
}
