import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { uriOfPath } from '@crashstop/language/node';
import type { Code } from '@crashstop/language';

let page: string | undefined;

/** The page on diagnostics ships beside the program, so that its links work offline and match its version. */
export function manualEntry(code: Code): string {
  page ??= uriOfPath(join(dirname(realpathSync(process.argv[1])), 'diagnostics.md'));
  return `${page}#${code}`;
}
