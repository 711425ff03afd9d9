import assert from 'node:assert/strict';
import { expectMarkers, holding, typed } from '../support/files.js';

const SOLO = 'protocol Solo(role R) { local R { } }';
const carrying = (name: string, sent: string, received = sent) =>
  `protocol ${name}(reliable role A, reliable role B) { local A { m(${sent}) to B; } local B { m(${received}) from A; } }`;

describe('names', () => {
  it('reports unknown ones, with a likely spelling', () => {
    expectMarkers(`
      protocol P(reliable role Client, reliable role Server) ensures safety, lvie {
      //                                                             ^^^^^^ error unknown-name: Did you mean safe?
      //                                                                     ^^^^ error unknown-name: Did you mean live?
        local Client { m(Token, strng) to Sever; }
        //               ^^^^^ error unknown-name: \`type Token;\`
        //                      ^^^^^ error unknown-name: Did you mean string?
        //                                ^^^^^ error unknown-name: Did you mean Server?
        local Server { m(Q@R, P@R) from Client; do Rest; continue L; }
        //               ^ error unknown-name: no protocol Q
        //                      ^ error unknown-name: no role or block R
        //                                         ^^^^ error unknown-name: Server has no block Rest
        //                                                        ^ error unknown-name: no loop L
      }`);
  });

  it('reports duplicates, and a role with no local block', () => {
    expectMarkers(`
      type T; type T; type int;
      //           ^ error duplicate-name
      //                   ^^^ error duplicate-name: built-in
      protocol P(role A, role A, role B) {
      //                      ^ error duplicate-name
      //                              ^ error missing-local
        local A { } local A { }
        //                ^ error duplicate-name: two \`local\` blocks
        local X at A { } local X at A { }
        //                     ^ error duplicate-name
      }`);
  });

  it('keeps each role to its own blocks', () => {
    expectMarkers(`protocol P(role A, role B) {
      local A { do X; } local X at A { }
      local B { do X; }
      //           ^ error unknown-name
    }`);
  });

  it('sees the names of an imported file, but not of the files that it imports', () => {
    const main = `import "./lib/one.mpst";
      ${carrying('P', 'One, Solo@R')}
      process p(x: Two) { }
      //           ^^^ error unknown-name`;
    expectMarkers({
      'main.mpst': main,
      'lib/one.mpst': `import "../two.mpst"; type One; ${SOLO}`,
      'two.mpst': 'type Two;',
    });
  });

  it('takes import cycles', () => {
    const files = {
      'a.mpst': `import "./b.mpst"; import "./a.mpst"; type T; ${carrying('P', 'Q@A')}`,
      'b.mpst': `import "./a.mpst"; ${carrying('Q', 'T, P@A')}`,
    };
    assert.deepEqual(typed(files), []);
    assert.ok(holding(files).includes('safe'));
  });

  it('locates a missing import, a clash between imports, and the use of a broken protocol', () => {
    const main = `
      import "./nowhere.mpst";
      //     ^^^^^^^^^^^^^^^^ error missing-import: no such file
      import "./one.mpst"; import "./two.mpst";
      //                          ^^^^^^^^^^^^ error duplicate-name: declare T
      process p(c: Bad@R) { }
      //           ^^^ error broken-import`;
    expectMarkers({
      'main.mpst': main,
      'one.mpst': 'type T;',
      'two.mpst': 'type T; protocol Bad(role R) { local R { m() to R; } }',
    });
  });

  it('reports an imported file that does not parse once, on the import', () => {
    const main = `
    import "./one.mpst"; process p(c: Solo@R, d: Solo@R) { }
    //     ^^^^^^^^^^^^ error broken-import`;
    expectMarkers({ 'main.mpst': main, 'one.mpst': `${SOLO} type;` });
  });

  it('keeps apart two opaque types of one name', () => {
    const files = {
      'main.mpst': `import "./one.mpst"; type T; ${carrying('P', 'Mine@A', 'Theirs@A')} ${carrying('Mine', 'T')}`,
      'one.mpst': `import "./two.mpst"; ${carrying('Theirs', 'T')}`,
      'two.mpst': 'type T;',
    };
    assert.ok(!holding(files).includes('safe'));
  });
});
