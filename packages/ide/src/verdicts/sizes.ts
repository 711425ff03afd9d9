import {
  ast,
  fileOf,
  filesUnder,
  locate,
  settableConstants,
  type Analysis,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils } from 'langium';
import type { Range } from 'vscode-languageserver-types';
import type { Standing } from './standing.js';

/** A constant that the user may try another value for. */
export interface Size {
  readonly constant: string;
  readonly value?: number;
  /** Whether that value is being tried in place of the file's. */
  readonly isTried: boolean;
  /** Its declaration, or the import that leads there. */
  readonly range: Range;
  readonly title: string;
}

/** The constants that are not worked out from others: the file's own, and the imported ones that its verdicts depend on. */
export function sizesOf({ file, types }: Analysis, standings: readonly Standing[]): Size[] {
  return settableConstants(file).flatMap((declaration) => {
    const { name: constant } = declaration;
    const users = standings.filter(({ model }) => model.constants.has(constant));
    const isTried = file.constants.has(constant);
    const isOwn = fileOf(declaration) === file;
    const isDerived = AstUtils.streamAst(declaration).some(ast.isVariableUse);
    const place = isOwn ? declaration : importLeadingTo(file, fileOf(declaration));
    if (!constant || !place || isDerived || !(isOwn || isTried || users.length > 0)) return [];
    const value = types.constants.valueOf(declaration);
    const isChecked = users.length > 0 && users.every(({ state }) => state === 'current');
    const size = `${isTried ? 'Trying ' : isChecked ? 'Checked for ' : ''}${constant} = ${value ?? '?'}`;
    return [{ constant, value, isTried, range: locate(place).range, title: `${size}: try another` }];
  });
}

/** Changes whenever a constant's declaration does. */
export function constantsAsWritten(file: SourceFile): string {
  return settableConstants(file)
    .map(({ $cstNode }) => $cstNode?.text)
    .join();
}

function importLeadingTo(file: SourceFile, target: SourceFile): ast.Import | undefined {
  return [...file.imports].find(([, next]) => typeof next !== 'string' && filesUnder(next).includes(target))?.[0];
}
