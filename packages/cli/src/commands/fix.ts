import { analyse, isError, isInProcess } from '@crashstop/language';
import { fixFile } from '@crashstop/repair';
import type { Command } from 'commander';
import { checkFile, statusOf } from '../check-files.js';
import { loadFile, refuseErrors, replaceText } from '../files.js';
import { limitsOf, withLimitFlags, type LimitFlags } from '../options.js';
import { findingsToText } from '../output/findings.js';
import { warn, withProgress } from '../output/terminal.js';

const DEFAULT_TIMEOUT_MS = 30_000;

export function addFixCommand(program: Command): void {
  const command = program
    .command('fix')
    .description('add the missing crash branches, and the recovery that they need')
    .argument('<file>')
    .option('--write', 'replace the file, in place of printing it');
  withLimitFlags(
    command,
    `search for this many seconds for each protocol (default: ${DEFAULT_TIMEOUT_MS / 1000})`,
  ).action((path: string, flags: LimitFlags & { readonly write?: boolean }) => {
    const file = loadFile(path);
    refuseErrors(path, analyse(file), (problem) => !isInProcess(problem));
    const { maxStates, timeoutMs = DEFAULT_TIMEOUT_MS } = limitsOf(flags);
    const checked = withProgress((show) => {
      // The search polls this all along, which makes it the place to show that it is at work.
      const isCancelled = (): boolean => (show(() => `Searching for repairs to ${path}`), false);
      return checkFile(path, fixFile(file, { maxStates, timeoutMs, isCancelled }), { maxStates, timeoutMs });
    });
    const text = checked.file.textDocument.getText();
    if (flags.write) replaceText(path, text);
    else process.stdout.write(text);

    const left = checked.findings.filter(
      (finding) => isError(finding) || finding.failure || finding.code === 'undecided',
    );
    if (left.length > 0) warn('this still fails, at lines of the new text:');
    else if (checked.file === file) warn(`${path} lacks no crash branch`);
    process.stderr.write(findingsToText(path, checked.file, left, process.stderr));
    process.exitCode = statusOf(checked);
  });
}
