import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { protocolsToMpst } from '@crashstop/core';
import { analyse, ast, declarationsOf, isInProcess, locate } from '@crashstop/language';
import fc from 'fast-check';
import { protocols, SEED } from '../../../core/test/support/generators.js';
import { HAND, LOOKUP, STREAM } from '../../../language/test/processes/fixtures.js';
import { load, typed, uriOf } from '../../../language/test/support/files.js';
import { processFixes, roleImplementations, textAfter, type Fix } from '../../src/index.js';

type Files = Record<string, string>;

const LIBRARY = `${LOOKUP}\n${STREAM}\n${HAND}\n`;
const filesOf = (text: string, library = LIBRARY): Files => ({
  'main.mpst': `import "lib.mpst";${text.includes('\r') ? '\r' : ''}\n${text}`,
  'lib.mpst': library,
});
const processProblems = (files: Files) =>
  typed(files)
    .filter((problem) => isInProcess(problem) || problem.severity === 'error')
    .map(({ message }) => message);

function applied(files: Files, { changes }: Fix): Files {
  const texts = new Map([...changes].map(([file, edits]) => [file.textDocument.uri, textAfter(file, edits)]));
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, texts.get(uriOf(name)) ?? text]));
}

function fixesOf(files: Files): Fix[] {
  const analysis = analyse(load(files));
  return processFixes(analysis, analysis.problems[0].location.range);
}

/** Applies the preferred fix of the first problem, which must leave none. */
function fixed(text: string, library?: string): string {
  const files = filesOf(text, library);
  const fix = fixesOf(files).find(({ preferred }) => preferred);
  assert.ok(fix, 'no preferred fix');
  const after = applied(files, fix);
  assert.deepEqual(processProblems(after), [], after['main.mpst']);
  return after['main.mpst'].replace(/^.*\r?\n/, '');
}

/** Applies "Implement this role" to each role and block in turn, and gives what it added. */
function implementations(files: Files): Map<string, string> {
  const analysis = analyse(load(files));
  const targets = declarationsOf(analysis.file)
    .filter(ast.isProtocolDeclaration)
    .flatMap(({ roles, locals }) => [...roles, ...locals.filter(({ name }) => name)]);
  return new Map(
    targets
      .flatMap((node) => roleImplementations(analysis, locate({ node, property: 'name' }).range))
      .map((fix) => {
        const after = applied(files, fix);
        const [text, original] = [after, files].map((each) => Object.values(each)[0]);
        assert.deepEqual(processProblems(after), [], text);
        return [fix.title.replace(/.*: /, ''), text.slice(original.length).trim()];
      }),
  );
}

describe('adding a step that a process skips', () => {
  const library = `global protocol P(reliable role A, reliable role B, reliable role C) {
    ready() from B to A; job(int) from A to B; go() from A to C; more(int) from A to B; }`;

  it('receives first', () => {
    const rest = 'send c[B] job(1);\n  send c[C] go();\n  send c[B] more(2);\n}';
    assert.equal(
      fixed(`process a(c: P@A) {\n  ${rest}`, library),
      `process a(c: P@A) {\n  receive c[B] ready();\n  ${rest}`,
    );
  });

  it('sends to another peer first, in preference to changing the peer', () => {
    const text = 'process a(c: P@A) { receive c[B] ready(); send c[B] job(1); send c[B] more(2); }';
    assert.equal(fixed(text, library), text.replace('send c[B] more', 'send c[C] go(); send c[B] more'));
  });

  it('makes up no payload', () => {
    const text = 'process a(c: P@A) { receive c[B] ready(); send c[C] go(); }';
    assert.deepEqual(
      fixesOf(filesOf(text, library)).map(({ title }) => title),
      ['Change to `B`'],
    );
  });
});

describe('adding a crash branch to a process', () => {
  it('turns a lone receive into a block, and keeps the comments', () => {
    assert.equal(
      fixed(`process p(c: Lookup@Client) {
    send c[Server] query("a");
    // before
    receive c[Server] answer(n); // beside
    print(n);
}
`),
      `process p(c: Lookup@Client) {
    send c[Server] query("a");
    // before
    receive c[Server] {
        answer(n) { } // beside
        crash {
            send c[Backup] query("");
            receive c[Backup] answer(value);
            end;
        }
    }
    print(n);
}
`,
    );
  });

  it('keeps tabs and CRLF', () => {
    const text = fixed(
      'process p(c: Lookup@Client) {\r\n\tsend c[Server] query("a");\r\n\treceive c[Server] {\r\n\t\tanswer(n) { } // last\r\n\t}\r\n}\r\n',
    );
    assert.match(
      text,
      /\/\/ last\r\n\t\tcrash \{\r\n\t\t\tsend c\[Backup\] query\(""\);\r\n\t\t\treceive c\[Backup\] answer\(value\);\r\n\t\t\}\r\n\t\}\r\n/,
    );
  });

  const POLL = `protocol Poll(reliable role A, role B, reliable role C) {
    local A { rec L { choice at B { vote(int) from B; } or { crash from B; } choice at A { again to C; continue L; } or { stop to C; } } }
    local B { rec L { vote(int) to A; continue L; } }
    local C { rec L { choice at A { again from A; continue L; } or { stop from A; } } }
  }`;

  it('rejoins the statements after the receive where they suit', () => {
    assert.equal(
      fixed('process p(c: Poll@A) { receive c[B] { vote(v) { print(v); } } send c[C] stop; }', POLL),
      'process p(c: Poll@A) { receive c[B] { vote(v) { print(v); } crash { } } send c[C] stop; }',
    );
  });

  it('goes round the loop of the process where they need the value', () => {
    const text = fixed(
      'process p(c: Poll@A) { rec Round { receive c[B] vote(v); print(v); send c[C] again; continue Round; } }',
      POLL,
    );
    assert.match(text, /crash \{\s+if true \{\s+send c\[C\] again\(\);\s+continue Round;/);
  });

  it('plays out the other endpoints that the process holds', () => {
    const text = fixed(
      'process p(c: Lookup@Client, out: Stream@Source) { send c[Server] query("a"); receive c[Server] answer(n); send out[Sink] item(n); send out[Sink] done; }',
    );
    assert.match(text, /par \{\s+source\(out\);/);
    assert.match(text, /process source\(c: Stream@Source\)/);
  });
});

describe('marking a role reliable from a process', () => {
  const markReliable = (files: Files) => fixesOf(files).find(({ title }) => title.startsWith('Mark'));
  const CLIENT = 'process p(c: P@A) { receive c[B] m; }';

  it('comes after the branch, and clears the error, in an imported file too', () => {
    const files = filesOf(
      CLIENT,
      'protocol P(role A, role B) {\n  local A { choice at B { m from B; } or { crash from B; } }\n  local B { m to A; }\n}',
    );
    assert.deepEqual(
      fixesOf(files).map(({ title, preferred }) => [title.slice(0, 15), preferred]),
      [
        ['Add a crash bra', true],
        ['Mark B reliable', undefined],
      ],
    );
    const after = applied(files, markReliable(files) as ProcessFix);
    assert.equal(
      after['lib.mpst'],
      'protocol P(role A, reliable role B) {\n  local A { choice at B { m from B; } }\n  local B { m to A; }\n}',
    );
    assert.deepEqual(typed(after), []);
  });

  it('marks the role of the protocol that runs an aux one', () => {
    const files = filesOf(
      CLIENT,
      'global protocol P(role A, role B) { do Ask(A, B); } aux global protocol Ask(role X, role Y) { choice at Y { crash from Y to X; } or { m from Y to X; } }',
    );
    const after = applied(files, markReliable(files) as ProcessFix);
    assert.match(after['lib.mpst'], /P\(role A, reliable role B\).*choice at Y \{ m from Y to X; \} \}/);
    assert.deepEqual(typed(after), []);
  });

  it('never removes a branch that only goes on to a crash', () => {
    const library = `global protocol P(reliable role A, role B, reliable role C) {
      choice at C { x from C to B; m from B to A; } or { y from C to B; crash from B to A; } }`;
    assert.equal(markReliable(filesOf(CLIENT, library)), undefined);
  });

  it('is not offered where it would break another process', () => {
    const library =
      'global protocol P(reliable role A, role B, reliable role C) { choice at B { m from B to A; } or { crash from B to A; crash from B to C; help from A to C; } }';
    assert.equal(
      markReliable(filesOf(`${CLIENT} process q(c: P@C) { receive c[B] crash; receive c[A] help; }`, library)),
      undefined,
    );
  });
});

describe('other fixes in processes', () => {
  it('adds missing branches that continue the loop', () => {
    assert.match(
      fixed('process p(c: Stream@Sink) {\n  rec L {\n    receive c[Source] done;\n  }\n}'),
      /item\(weight\) \{\n {8}continue L;\n {6}\}/,
    );
  });

  it('fills an empty receive', () =>
    assert.match(
      fixed('process p(c: Stream@Sink) {\n  receive c[Source] { }\n}'),
      /item\(weight\) \{\s+p\(c\);\s+\}\s+done\(\) \{ \}/,
    ));

  it('names a new variable so that it hides none', () => {
    assert.match(
      fixed('process p(c: Stream@Sink, weight: int) { rec L { print(weight); receive c[Source] done; } }'),
      /item\(weight2\)/,
    );
  });

  for (const [what, wrong, right] of [
    ['a sent label', 'process p(c: Stream@Source) { send c[Sink] dne; }', 'done;'],
    ['a received label', 'process p(c: Stream@Sink) { receive c[Source] { done { } itm(x) { p(c); } } }', 'item(x)'],
    ['an empty label', 'process p(c: Lookup@Reply) { send c[Client] (1); }', 'answer(1)'],
    ['a peer', 'process p(c: Lookup@Reply) { send c[Clinet] answer(1); }', 'c[Client]'],
    [
      'a role',
      'process p() { new s: Stream; par { send s[Sorce][Sink] done; } and { rec L { receive s[Sink][Source] { done { } item(x) { continue L; } } } } }',
      's[Source][Sink]',
    ],
    ['a variable', 'process p(line: Lookup@Reply) { send lien[Client] answer(1); }', 'send line['],
  ]) {
    it(`corrects ${what}`, () => assert.ok(fixed(wrong).includes(right)));
  }

  it('implements an empty process, and the rest of one that stops short', () => {
    assert.equal(
      fixed('process p(c: Lookup@Reply) { }'),
      'process p(c: Lookup@Reply) {\n  send c[Client] answer(0);\n}',
    );
    assert.match(
      fixed('process p(c: Lookup@Backup, d: Stream@Sink) {\n  receive c[Server] crash;\n}'),
      /crash;\n {2}par \{/,
    );
  });

  it('declares the types that a Scribble file leaves out', () => {
    const files = {
      'main.mpst': 'import "lib.scr";\nprocess p(c: P@A) { }\n',
      'lib.scr': 'global protocol P(role A, role B) { m(Date, int) from A to B; }',
    };
    const after = applied(files, fixesOf(files)[0]);
    assert.match(after['main.mpst'], /send c\[B\] m\(Date\(""\), 0\);\n\}\n\ntype Date;\n$/);
    assert.deepEqual(typed(after), []);
  });
});

describe('implementing a role', () => {
  it('writes loops, choices and crash branches', () => {
    const written = implementations({ 'main.mpst': LIBRARY });
    assert.equal(
      written.get('Source'),
      `process source(c: Stream@Source) {
  rec Loop {
    if true {
      send c[Sink] item(0.0);
      continue Loop;
    } else {
      send c[Sink] done();
    }
  }
}`,
    );
    assert.equal(
      written.get('Backup'),
      'process backup(c: Lookup@Backup) {\n  receive c[Server] crash;\n  receive c[Client] query(value);\n  send c[Client] answer(0);\n}',
    );
  });

  it('writes a process for each named block', () => {
    assert.match(
      implementations({ 'main.mpst': LIBRARY }).get('Server') ?? '',
      /query\(host\);\n {2}reply\(c\);\n\}\n\nprocess reply\(c: Lookup@Reply\)/,
    );
  });

  it('opens a session to have an endpoint to send, and serves one that it receives', () => {
    const written = implementations({ 'main.mpst': LIBRARY });
    assert.match(
      written.get('Giver') ?? '',
      /new s: Lookup;[^]*receive s\[Server\]\[Client\] query\(host\);\s+send c\[Taker\] job\(s\[Server\]\);/,
    );
    assert.match(written.get('Taker') ?? '', /job\(line\);\n {2}send line\[Client\] answer\(0\);/);
  });

  it('copes with odd names, opaque payloads and types that mention themselves', () => {
    const text = `type \`an id\`; process print2() { }
      protocol \`my P\`(reliable role Print, reliable role \`two words\`, reliable role 名) {
        local Print { end(\`an id\`, new: int, int, c: bool) to \`two words\`; (unit, str) to 名; 404 from 名; true() to 名; }
        local \`two words\` { end(\`an id\`, new: int, int, c: bool) from Print; rec L { me(\`my P\`@Print, \`my P\`@名) from 名; continue L; } }
        local 名 { (unit, str) from Print; 404 to Print; true() from Print; rec L { me(\`my P\`@Print, \`my P\`@名) to \`two words\`; continue L; } }
      }`;
    assert.equal(implementations({ 'main.mpst': text }).size, 3);
  });

  it('type-checks for every role of the examples', () => {
    const folder = new URL('../../../../examples/', import.meta.url);
    for (const name of readdirSync(folder).filter((file) => file.endsWith('.mpst'))) {
      assert.ok(implementations({ [name]: readFileSync(new URL(name, folder), 'utf8') }).size > 1, name);
    }
  });

  it('type-checks as text for every role of generated protocols', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 3 }), (protocol) => {
        const active = protocol.roles.filter(({ start }) => protocol.nodes[start].kind !== 'end');
        const written = implementations({ 'main.mpst': protocolsToMpst([{ protocol, name: 'P' }]) });
        assert.ok(active.every(({ name }) => written.has(name)));
      }),
      { seed: SEED, numRuns: 40 },
    );
  });
});
