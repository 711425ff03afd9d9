// Holds the built command line to folders of cases with known answers: npm run conformance -- FOLDER…
// A folder's expected.json maps each file to the verdicts of its protocols in order, to "error" or to "unsupported".
// Beside those of its properties, a protocol may have `rules`: the verdict of each by name.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BUNDLE = fileURLToPath(new URL('../dist/crashstop.cjs', import.meta.url));
const PROPERTIES = 'safe,deadlock-free,live,terminating,never-terminating,weakly-live,strongly-live';

const folders = process.argv.slice(2);
if (folders.length === 0) {
  console.error('Usage: npm run conformance -- FOLDER…');
  process.exit(2);
}

function check(folder, files, flags) {
  const args = [BUNDLE, 'check', '--format', 'json', ...flags, ...files];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
  process.stderr.write(stderr);
  return new Map((stdout === '' ? [] : JSON.parse(stdout).files).map((file) => [file.file, file]));
}

/** `kind` is `properties` or `rules`. */
function differences(answer, report, kind) {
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
  return answer.flatMap(({ rules = {}, ...properties }, index) =>
    Object.entries({ rules, properties }[kind]).flatMap(([name, holds]) => {
      const protocol = report.protocols[index];
      const verdict = protocol[kind][name]?.verdict ?? 'has no verdict';
      return verdict === (holds ? 'holds' : 'fails') ? [] : [`${protocol.name}: ${name} ${verdict}`];
    }),
  );
}

/** Prints what is wrong with a folder's cases, and says whether all are right. */
function passes(folder) {
  const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  const files = Object.keys(expected);
  const withRules = files.filter((file) => Array.isArray(expected[file]) && expected[file].some(({ rules }) => rules));
  // `--properties` leaves rules out, so they take a run of their own.
  const runs = [
    { kind: 'properties', files, flags: ['--properties', PROPERTIES] },
    { kind: 'rules', files: withRules, flags: [] },
  ].filter((run) => run.files.length > 0);
  const failed = new Set();
  for (const run of runs) {
    for (const reduction of [[], ['--no-reduction']]) {
      const reports = check(folder, run.files, [...run.flags, ...reduction]);
      for (const file of run.files) {
        for (const difference of differences(expected[file], reports.get(file), run.kind)) {
          console.error(`${[join(folder, file), ...reduction].join(' ')}: ${difference}`);
          failed.add(file);
        }
      }
    }
  }
  console.log(`conformance of ${folder}: ${files.length - failed.size} passed, ${failed.size} failed`);
  return failed.size === 0;
}

process.exitCode = folders.map(passes).every(Boolean) ? 0 : 1;
