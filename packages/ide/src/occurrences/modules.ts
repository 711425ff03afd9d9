import {
  ast,
  declarationsOf,
  firstFrom,
  kindOf,
  moduleNameOf,
  nameOfWord,
  visibleModules,
  type SourceFile,
} from '@crashstop/language';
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

/** The `import` that has this alias, or else the `module` line of the module that has this name. */
function moduleNamed(file: SourceFile, name: string): ast.Import | ast.ModuleLine | undefined {
  return [...file.imports.keys()].find(({ alias }) => alias === name) ?? moduleLineOf(fileNamed(file, name));
}

/** The module that a name stands for in a file. Its own may also go by its last word. */
export function fileNamed(file: SourceFile, name: string): SourceFile | undefined {
  const own = moduleNameOf(file);
  return visibleModules(file).get(name) ?? (name === own || name === own?.split('.').at(-1) ? file : undefined);
}
