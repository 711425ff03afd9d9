import assert from 'node:assert/strict';
import { analyse, isError, LIMITS } from '../../src/index.js';
import { expectMarkers, holding, load, messagesOf, typed } from '../support/files.js';

const pair = (a: string, b: string) =>
  `protocol P(reliable role A, reliable role B) { local A { ${a} } local B { ${b} } }`;
const labelsOf = (text: string) =>
  analyse(load(text)).protocols[0].protocol.nodes.flatMap((node) =>
    node.kind === 'send' ? node.branches.map(({ label }) => label) : [],
  );

const NEWER_WORDS = 'const for in if else try on rule after never until sent queues volatile unbounded as'.split(' ');

describe('.mpst syntax', () => {
  for (const label of [
    'end',
    'new',
    'choice',
    'or',
    'to',
    'from',
    'at',
    'rec',
    'do',
    'local',
    'protocol',
    'process',
    'type',
    'role',
    'par',
    'connect',
    ...NEWER_WORDS,
    '7',
    '2b',
    'größe',
    '查询',
    '__proto__',
  ]) {
    it(`takes ${label} as a label`, () => {
      for (const parentheses of ['()', '']) {
        const text = pair(`\n${label}${parentheses} to B;\n`, `\n${label}${parentheses} from A;\n`);
        assert.deepEqual(typed(text), []);
        assert.deepEqual(labelsOf(text), [label]);
      }
    });
  }

  it('takes the words of families, handlers, rules and queues as any other name, on any line', () => {
    const text = `type W; protocol W(reliable role W, reliable role B) ensures live {
        local W { choice at W { W(W: W) to B; do Rest; } or { rec W { n to B; continue W; } } } local Rest at W { }
        local B { choice at W { W(W) from W; do W_; } or { rec W { n from W; continue W; } } } local W_ at B { }
      }
      global W_(reliable role B, reliable role W) { W from W to B; do W__(W, B); }
      aux protocol W__(role W, role B) { W from B to W; }
      process W(W: W_@W) { send W[B] W; receive W[B] { W { W_(1); } } }
      process W_(W: int) { let x = W + W; if W > 1 { W_(W); } }`;
    for (const word of NEWER_WORDS.filter((word) => word !== 'if' && word !== 'else')) {
      const named = text.replace(/\bW\b/g, word);
      for (const laidOut of [named, named.replace(new RegExp(` (?=${word}\\b)`, 'g'), '\n')])
        assert.deepEqual(messagesOf(laidOut), [], laidOut);
    }
    for (const word of ['if', 'else'])
      assert.deepEqual(messagesOf(text.slice(0, text.indexOf('process')).replace(/\bW\b/g, `\n${word}`)), []);
  });

  it('takes any word in backticks as a name', () => {
    const text =
      'protocol `my protocol`(reliable role `to`, reliable role constructor) { local `to` { `a b`() to constructor; } local constructor { `a b`() from `to`; } }';
    assert.deepEqual(labelsOf(text), ['a b']);
    assert.ok(holding(text).includes('live'));
  });

  it('takes two spellings of an accent as one name', () => {
    assert.ok(holding(pair('caf\u00E9() to B;', 'cafe\u0301() from A;')).includes('safe'));
  });

  it('takes m, m() and m(unit) as one message', () => {
    assert.ok(
      holding(pair('m to B; m() to B; m(unit) to B;', 'm(Unit) from A; m from A; m() from A;')).includes('safe'),
    );
  });

  it('lets a process use the words of protocols as variables, and keywords as labels', () => {
    expectMarkers(`${pair('end(int) to B;', 'end(int) from A;')}
      process a(c: P@A, from: int) { let to = from; send c[B] end(to); }
      process b(c: P@B) { receive c[A] { end(role) { print(role); } } }`);
  });

  it('puts a missing semicolon at the end of its line', () => {
    expectMarkers(`protocol P(role A, role B) {
      local A {
        m() to B
        //     ^ error syntax: Expected \`;\`, but found \`choice\`
        choice at A { n() to B; }
      }
      local B { }
    }`);
  });

  it('says what a message lacks', () => {
    expectMarkers(`protocol P(role A, role B) {
      local A { m() B; }
      //            ^ error syntax: Expected \`to\` or \`from\`
    }`);
  });

  it('reports a mistake in each of two declarations', () => {
    expectMarkers(`
      protocol P(role A role B) { }
      //                ^^^^ error syntax: Expected \`,\` or \`)\`
      type Fine;
      process p() { let = 1; }
      //                ^ error syntax: Expected a name`);
  });

  it('reports a brace that is never closed, and one too many', () => {
    assert.match(typed('protocol P(role A) { local A { }')[0].message, /Expected `}`, but found the end of the file/);
    assert.match(typed('protocol P(role A) { local A { } } }')[0].message, /Expected a declaration .* but found `}`/);
  });

  it('gives no verdict while the file has a syntax error', () => {
    assert.deepEqual(analyse(load(`${pair('', '')} oops`)).protocols, []);
  });

  for (const [character, words] of [
    ['“', 'U+201C'],
    ['–', 'a typographic dash'],
    ['；', 'Type ; instead'],
    ['\u200E', 'invisible character U+200E'],
    ['😀', 'U+1F600'],
  ]) {
    it(`names the stray character ${words}`, () => {
      const [{ code, message, location }] = typed(`type ${character}T;`);
      assert.equal(code, 'syntax');
      assert.ok(message.includes(words), message);
      assert.deepEqual(location.range, {
        start: { line: 0, character: 5 },
        end: { line: 0, character: 5 + character.length },
      });
    });
  }

  it('reports a comment or a string that is never closed', () => {
    assert.match(typed('type T; /* …')[0].message, /comment is not closed/);
    assert.match(typed('type T; (* (* *)')[0].message, /comment is not closed/);
    assert.match(typed('import "a.mpst;\ntype T;')[0].message, /string is not closed/);
  });

  describe('nesting', () => {
    const nested = {
      loops: (depth: number) => pair(`${'rec X { '.repeat(depth - 2)}${'}'.repeat(depth - 2)}`, ''),
      choices: (depth: number) => pair(`${'choice at A { m to B; '.repeat(depth - 2)}${'}'.repeat(depth - 2)}`, ''),
      parentheses: (depth: number) =>
        `process p() { print(${'1 + -('.repeat(depth / 2 - 32)}${'('.repeat(depth / 2 + 30)}1${')'.repeat(depth - 2)}); }`,
      conditions: (depth: number) => `process p() { ${'if true { '.repeat(depth - 1)}${'}'.repeat(depth - 1)} }`,
    };
    for (const [name, text] of Object.entries(nested)) {
      it(`reads ${name} up to the limit, refuses more, and still works afterwards`, () => {
        assert.deepEqual(
          typed(text(20_000)).map(({ code }) => code),
          ['limit'],
        );
        assert.deepEqual(typed(text(LIMITS.nesting)).filter(isError), []);
      });
    }

    it('refuses an endless expression', () => {
      assert.deepEqual(
        typed(`process p() { print(${'!'.repeat(50_000)}true); }`).map(({ code }) => code),
        ['limit'],
      );
    });

    it('survives brackets that do not match', () => {
      for (const piece of ['rec X { ) } {', 'choice at A { m(; } or {', 'rec X { m(} ) ', 'rec X { continue } ; ']) {
        assert.ok(typed(`protocol P(role A) { local A { ${piece.repeat(3000)}`).length > 0);
      }
      assert.deepEqual(typed(pair('m to B;', 'm from A;')), []);
    });
  });
});
