import { writeName } from '@crashstop/core';
import { kindOf, memoised, type SourceFile } from '@crashstop/language';

const bareNames = memoised(
  ({ tokens }: SourceFile): ReadonlySet<string> =>
    new Set(tokens.flatMap((token) => (kindOf(token) === 'ID' ? [token.image] : []))),
);

/** A role's name as source. Scribble has no backticks, and does not need them for a role called `data`. */
export function nameIn(file: SourceFile, name: string): string {
  return file.notation === 'scribble' && bareNames(file).has(name) ? name : writeName(name);
}

export function isNuscr({ uri }: SourceFile): boolean {
  return /\.nuscr$/i.test(uri.path);
}

/** The file's own word for a role that never crashes. Failing that, nuScr's is `safe`, and Teatrino's `reliable`. */
export function reliableMarkOf(file: SourceFile): string {
  const own = file.tokens.map(kindOf).find((kind) => kind === 'safe' || kind === 'reliable');
  return own ?? (isNuscr(file) ? 'safe' : 'reliable');
}
