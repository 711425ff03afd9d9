import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CODES, LIMITS } from '@crashstop/language';
import { DEFAULT_MAX_STATES } from '@crashstop/core';
import { check } from '../src/api.js';
import { project, ROOT } from './support/cli.js';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  'examples/README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const { scripts } = JSON.parse(read('package.json'));

/** Each fenced block, with the heading above it and the file that the paragraph before it names, if any. */
function blocksOf(text: string) {
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(({ 1: language, 2: body, index }) => {
    const before = text.slice(0, index).trimEnd();
    const name = [...before.slice(before.lastIndexOf('\n\n')).matchAll(/`([\w-]+\.mpst)`/g)].at(-1)?.[1];
    return { language, body, name, heading: [...before.matchAll(/^## (.*)/gm)].at(-1)?.[1] };
  });
}

const anchorsOf = (text: string) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  for (const page of PAGES) {
    const blocks = blocksOf(read(page));

    it(`has protocols and commands that work as printed in ${page}`, () => {
      const { folder, write, run } = project({ 'node_modules/.keep': '' });
      cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
      symlinkSync(ROOT, join(folder, 'node_modules/crashstop'), 'junction');
      for (const { language, body, name, heading } of blocks) {
        if (language === 'mpst' && name) {
          write(name, body);
        } else if (language === 'mpst') {
          const codes = check(body).diagnostics.map(({ code }) => code);
          if (page.endsWith('diagnostics.md')) assert.ok(codes.includes(heading ?? ''), `${heading}: ${codes}`);
          else assert.deepEqual(codes, [], body);
        } else if (language === 'console') {
          for (const [, command, output] of body.matchAll(/^\$ crashstop (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
            const { stdout, stderr } = run(...command.split(' '));
            assert.equal(stdout + stderr, output, command);
          }
        } else if (language === 'sh') {
          for (const [, command] of body.matchAll(/\bcrashstop ([^#>\n]*)/g)) {
            const { status, stdout, stderr } = run(...command.trim().split(' '));
            const showsFailure = command.startsWith('check') && stdout.includes('✗');
            assert.equal(status, showsFailure ? 1 : 0, `${command}\n${stderr}`);
          }
        } else if (language === 'js') {
          const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', body], {
            cwd: folder,
            encoding: 'utf8',
          });
          assert.deepEqual(
            stdout.trimEnd().split('\n'),
            [...body.matchAll(/; \/\/ (.*)/g)].map(([, printed]) => printed),
          );
        }
      }
      for (const [, script] of read(page).matchAll(/npm run ([\w:]+)/g)) assert.ok(script in scripts, script);
    });

    it(`has links that lead somewhere in ${page}`, () => {
      const prose = read(page).replace(/^```.*?^```$|`[^`\n]*`/gms, '');
      const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor !== '' && !anchorsOf(read(target)).includes(anchor));
      });
      assert.deepEqual(
        broken.map(([link]) => link),
        [],
      );
    });
  }

  it('has an entry for each diagnostic code, and for no other', () => {
    assert.deepEqual(anchorsOf(read('docs/diagnostics.md')).slice(1).sort(), Object.keys(CODES).sort());
  });

  it('states each limit', () => {
    for (const limit of [...Object.values(LIMITS), DEFAULT_MAX_STATES])
      assert.ok(read('docs/limits.md').includes(`| ${limit.toLocaleString('en')} |`), String(limit));
  });
});
