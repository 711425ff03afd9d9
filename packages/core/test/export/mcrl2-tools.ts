import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toMcrl2, type Mcrl2Export } from '../../src/export/index.js';
import { STANDARD_PROPERTIES } from '../../src/model/properties.js';
import type { Protocol } from '../../src/model/protocol.js';
import { referenceCheck, referenceRule } from '../support/reference.js';

export const hasMcrl2 = spawnSync('mcrl22lps', ['--version']).status === 0;

/** What the definitions say of the same. */
export function verdictsOfReference(protocol: Protocol): Record<string, boolean> {
  const reference = referenceCheck(protocol);
  return Object.fromEntries([
    ...STANDARD_PROPERTIES.map((property) => [property, reference.holds[property]]),
    ...(protocol.rules ?? []).map(({ name, cases }) => [
      `rule-${name}`,
      cases.every((each) => referenceRule(reference, each).holds),
    ]),
  ]);
}

/** What real mCRL2 says of each exported formula. */
export function verdictsOfMcrl2(protocol: Protocol): Record<string, boolean> {
  const { text, formulas } = toMcrl2(protocol, { name: 'Test' }) as Mcrl2Export;
  const cwd = mkdtempSync(join(tmpdir(), 'crashstop-mcrl2-'));
  const run = (tool: string, ...args: string[]) => execFileSync(tool, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  try {
    writeFileSync(join(cwd, 'model.mcrl2'), text);
    run('mcrl22lps', 'model.mcrl2', 'model.lps');
    return Object.fromEntries(
      formulas.map((formula) => {
        writeFileSync(join(cwd, 'formula.mcf'), formula.text);
        run('lps2pbes', '-f', 'formula.mcf', 'model.lps', 'model.pbes');
        return [formula.name, JSON.parse(run('pbes2bool', 'model.pbes'))];
      }),
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
