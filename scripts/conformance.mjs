// Holds the built command line to a folder of cases with known answers: npm run conformance -- FOLDER
// Its expected.json maps each file to the verdicts of its protocols in order, to "error" or to "unsupported".
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUNDLE = fileURLToPath(new URL('../dist/crashstop.cjs', import.meta.url));
const PROPERTIES = 'safe,deadlock-free,live,terminating,never-terminating,weakly-live,strongly-live';

const [folder] = process.argv.slice(2);
if (!folder) {
  console.error('Usage: npm run conformance -- FOLDER');
  process.exit(2);
}
const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));

function check(...flags) {
  const args = [BUNDLE, 'check', '--format', 'json', '--properties', PROPERTIES, ...flags, ...Object.keys(expected)];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
  process.stderr.write(stderr);
  return new Map(JSON.parse(stdout).files.map((file) => [file.file, file]));
}

function differences(answer, report) {
  if (!report) return ['no report'];
  const errors = report.diagnostics.filter(({ severity }) => severity === 'error');
  if (answer === 'unsupported')
    return errors.some(({ code }) => code === 'unsupported') ? [] : ['not refused as unsupported'];
  // With every property required some always fails, so an error counts only if it is no verdict.
  if (answer === 'error') return errors.some(({ breaks }) => breaks === undefined) ? [] : ['no error'];
  if (report.protocols.length !== answer.length)
    return [
      `${report.protocols.length} protocols checked, not ${answer.length}`,
      ...errors.map(({ message }) => message),
    ];
  return answer.flatMap((verdicts, index) =>
    Object.entries(verdicts).flatMap(([property, holds]) => {
      const { verdict } = report.protocols[index].properties[property];
      return verdict === (holds ? 'holds' : 'fails') ? [] : [`${report.protocols[index].name}: ${property} ${verdict}`];
    }),
  );
}

const reports = [check(), check('--no-reduction')];
const failed = Object.entries(expected).filter(([file, answer]) => {
  const found = new Set(reports.flatMap((byFile) => differences(answer, byFile.get(file))));
  for (const difference of found) console.error(`${file}: ${difference}`);
  return found.size > 0;
});
console.log(`conformance: ${Object.keys(expected).length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length > 0 ? 1 : 0;
