import { posix } from 'node:path';
import { FreshNames, type Payload } from '@crashstop/core';
import { ast, declarationsOf, fileOf, importedFiles, type Analysis } from '@crashstop/language';
import { URI } from 'langium';
import { declaration, fits, isIdentifier, quote, RESERVED_WORDS } from './typescript.js';

const RUNTIME = 'crashstop/runtime';

/** Names that the generated code uses without importing them. */
const AMBIENT = ['Promise', 'Turn', 'Peer', 'Label'];

const BASIC = { int: 'number', real: 'number', bool: 'boolean', string: 'string', unit: 'null' } as const;

/** Why a module cannot be generated. */
export class Refusal extends Error {}

/** The names in one generated module, and what it has to import. */
export class ModuleScope {
  private readonly names: FreshNames;
  /** By module, the local name of each export. */
  private readonly imports = new Map<string, Map<string, string>>([[RUNTIME, new Map()]]);
  private readonly externals = new Map<string, ast.TypeDeclaration>();

  constructor(
    { file, types }: Analysis,
    private readonly outUri: string,
  ) {
    const files = new Set([file]);
    for (const each of files) for (const imported of importedFiles(each)) files.add(imported);
    const globals: string[] = [];
    for (const type of [...files].flatMap(declarationsOf).filter(ast.isTypeDeclaration)) {
      const payload = types.opaqueType(type);
      if (type.schema?.toLowerCase() !== 'typescript' || payload.kind !== 'opaque') continue;
      this.externals.set(payload.name, type);
      if (!type.source) globals.push(partsOf(type).root);
    }
    this.names = new FreshNames([...RESERVED_WORDS, ...AMBIENT, ...globals]);
  }

  claim(wanted: string): string {
    return this.names.claim(wanted);
  }

  runtime(name: string): string {
    return this.imported(RUNTIME, name);
  }

  typeOf(payload: Payload): string {
    if (payload.kind === 'basic') return BASIC[payload.name];
    const type = payload.kind === 'opaque' ? this.externals.get(payload.name) : undefined;
    if (!type) return 'unknown';
    const { root, members, brackets } = partsOf(type);
    if (![root, ...members].every(isIdentifier))
      throw new Refusal(`The TypeScript type of ${type.name} must be a name, as in "Item", "shop.Item" or "Item[]".`);
    return [type.source ? this.imported(this.pathTo(type, type.source), root) : root, ...members].join('.') + brackets;
  }

  /** Only what has been asked for so far. */
  importStatements(): string[] {
    return [...this.imports].map(([path, names]) => {
      const isTypes = path !== RUNTIME;
      const items = [...names.keys()].sort().map((name) => {
        const local = names.get(name);
        return `${isTypes || /^[a-z]/.test(name) ? '' : 'type '}${name}${local === name ? '' : ` as ${local}`}`;
      });
      const [head, tail] = [isTypes ? 'import type {' : 'import {', `} from ${quote(path)};`];
      const line = `${head} ${items.join(', ')} ${tail}`;
      return declaration(
        fits(line) || items.length === 1 ? [line] : [head, ...items.map((item) => `  ${item},`), tail],
      );
    });
  }

  private imported(path: string, name: string): string {
    const names = this.imports.get(path) ?? new Map<string, string>();
    this.imports.set(path, names);
    if (!names.has(name)) names.set(name, this.claim(name));
    return names.get(name) as string;
  }

  /** A relative path counts from the file that has it, and the module may be written elsewhere. */
  private pathTo(type: ast.TypeDeclaration, path: string): string {
    return /^\.\.?\//.test(path)
      ? relativePath(this.outUri, posix.join(posix.dirname(fileOf(type).uri.path), path))
      : path;
  }
}

export function relativePath(fromUri: string, toPath: string): string {
  const path = posix.relative(posix.dirname(URI.parse(fromUri).path), toPath);
  return path.startsWith('../') ? path : `./${path}`;
}

function partsOf({ external = '' }: ast.TypeDeclaration): { root: string; members: string[]; brackets: string } {
  const name = external.replace(/(\[\])+$/, '');
  const [root, ...members] = name.split('.');
  return { root, members, brackets: external.slice(name.length) };
}
