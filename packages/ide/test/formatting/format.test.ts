import assert from 'node:assert/strict';
import type { SourceFile } from '@crashstop/language';
import fc from 'fast-check';
import { load } from '../../../language/test/support/files.js';
import { formatText } from '../../src/index.js';
import { EXAMPLES, runs, smallExamples } from '../support/examples.js';

const format = (text: string, name = 'main.mpst') => formatText(load({ [name]: text }));
const lines = (...texts: string[]) => `${texts.join('\n')}\n`;

describe('the formatter', () => {
  it('leaves the examples as they are', () => {
    for (const { name, text, file } of EXAMPLES) assert.equal(formatText(file), text, name);
  });

  for (const [what, before, after, name] of [
    [
      'gives each clause a line',
      'protocol P(role A)tolerates 1 crash ensures deadlock - free,live{\nlocal A{}}',
      lines('protocol P(role A)', '  tolerates 1 crash', '  ensures deadlock-free, live', '{', '  local A { }', '}'),
    ],
    [
      'joins branches',
      'protocol G(role A)\n{choice at A\n{\nend;}\n\nor\n{\nend;}}',
      lines('protocol G(role A) {', '  choice at A {', '    end;', '  } or {', '    end;', '  }', '}'),
    ],
    [
      'keeps short blocks on their lines',
      'protocol G(role A){\nchoice at A{a from A to B;end;}\nor{end;}}',
      lines('protocol G(role A) {', '  choice at A { a from A to B; end; }', '  or { end; }', '}'),
    ],
    [
      'opens a long block',
      `process f(){print("${'x'.repeat(80)}");end;}`,
      lines('process f() {', `  print("${'x'.repeat(80)}");`, '  end;', '}'),
    ],
    [
      'spaces expressions',
      'process f(){if(- 1- -a)*2<=b&&! c{print (( ),s [ A ]);}}',
      lines('process f() { if (-1 - -a) * 2 <= b && !c { print((), s[A]); } }'),
    ],
    ['spaces an empty label', 'process f(){send c[B](1);}', lines('process f() { send c[B] (1); }')],
    [
      "spaces Scribble's declarations",
      'module a . b;type< java >"x"from"y"as T;',
      lines('module a.b;', 'type <java> "x" from "y" as T;'),
      'main.scr',
    ],
    [
      'spaces indices and ranges',
      'process f [ i ] (c:P @ V [ i+1 ]){for j in - 1 .. N-1{g [ j,0 ] (c);}}',
      lines('process f[i](c: P@V[i + 1]) { for j in -1..N - 1 { g[j, 0](c); } }'),
    ],
    [
      'gives the clauses a line each, in any order',
      'protocol P(role A)ensures deadlock-free tolerates N-1 crashes queues(N)\nvolatile{\n}',
      lines(
        'protocol P(role A)',
        '  ensures deadlock-free',
        '  tolerates N - 1 crashes',
        '  queues (N) volatile',
        '{',
        '}',
      ),
    ],
    [
      'joins handlers',
      'protocol G(role A){\ntry{\n}\non crash from A,B[1]{\n}\n}',
      lines('protocol G(role A) {', '  try {', '  } on crash from A, B[1] {', '  }', '}'),
    ],
    [
      'keeps a rule wrapped, and tells the label `sent` from the keyword',
      'protocol G(role A){\nrule R :never sent()\nand(sent ()or b)\nuntil c;\n}',
      lines('protocol G(role A) {', '  rule R: never sent()', '    and (sent () or b)', '    until c;', '}'),
    ],
    [
      'spaces generics, but not as comparisons',
      'import a . B as C;protocol P < sig M,type T > (role A as X){do C . Q [ 1<2 ] < m (T),(int),T as U > (X as Y);}',
      lines(
        'import a.B as C;',
        'protocol P<sig M, type T>(role A as X) { do C.Q[1 < 2]<m(T), (int), T as U>(X as Y); }',
      ),
      'main.scr',
    ],
    [
      'leaves annotations as they are',
      'protocol P(role A){m(x:int{x>0})from A to B;@"x  >0"\nrec X[n:int=0]{continue X[n+1];}\n}',
      lines(
        'protocol P(role A) {',
        '  m(x: int{x>0}) from A to B; @"x  >0"',
        '  rec X [n:int=0] { continue X [n+1]; }',
        '}',
      ),
      'main.nuscr',
    ],
    [
      'keeps a wrapped list',
      'protocol P(\nrole A,\n      role\nB\n){\n}',
      lines('protocol P(', '  role A,', '  role B', ') {', '}'),
    ],
    [
      'keeps one blank line, and none inside braces',
      '\n\ntype A;\n\n\n\nprocess f() {\n\nend;\n\n}\n\n',
      lines('type A;', '', 'process f() {', '  end;', '}'),
    ],
    [
      'keeps comments on their lines',
      'process f() {// a\n/* b */ end;   // c\n\n// d\n}// e',
      lines('process f() { // a', '  /* b */ end; // c', '', '  // d', '} // e'),
    ],
    [
      'moves the stars of a doc comment',
      '    /**\n     *  a\n     */\n    type T;',
      lines('/**', ' *  a', ' */', 'type T;'),
    ],
    ['leaves the inside of other comments', '  /* a\n     * b */ type T;', lines('/* a', '     * b */ type T;')],
    ['keeps the line ends', 'type A;type B;\r\ntype C;', 'type A;\r\ntype B;\r\ntype C;\r\n'],
    ['keeps a byte order mark', '\uFEFF type A;', '\uFEFFtype A;\n'],
    ['leaves an empty file empty', ' \n', ''],
    ['leaves a file with a syntax error', 'type  A', 'type  A'],
    [
      'keeps the lines of a typing context',
      '⚠\uFE0F s [p] :rec (t)q (+) {\na( int ).t ,# x\nb\n}.end,\n   s[q]:\np&a\n.end',
      lines('⚠\uFE0Fs[p]: rec(t) q(+){', '  a(int) . t, # x', '  b', '} . end,', 's[q]:', '  p&a', '  . end'),
      'main.ctx',
    ],
    [
      'lines up what starts on the line of its bracket or entry',
      's[p]: q⊕a .\nq&{b,\nc . q&{d,\ne\n}}',
      lines('s[p]: q⊕a .', '      q&{b,', '         c . q&{d,', '                e', '               }}'),
      'main.ctx',
    ],
    ['keeps a label apart from its receiver', 'p -> q  m.q→p:{n}', lines('p->q m . q→p: {n}'), 'main.global'],
  ] as const) {
    it(what, () => assert.equal(format(before, name), after));
  }

  it('formats 10,000 statements on one line', () => {
    assert.equal(
      format(`process f(){${'print(1);/**/'.repeat(10_000)}}`),
      lines('process f() {', ...Array(10_000).fill('  print(1); /**/'), '}'),
    );
  });

  it('keeps tokens and comments, and is idempotent, however an example is scrambled', () => {
    const spaces = [' ', ' ', ' ', ' ', ' ', ' ', '  ', '\t', '\n', '\n\n\n  ', '\r\n'];
    const comments = [
      ' // a\n',
      '\n// b \n\n',
      ' /* c */',
      '\n/* d\n e */ ',
      ' /**\n   * f\n*/\n',
      ' (* g (* h *) *)',
      ' (*) i\n',
      ' /* j */ /* k */\n',
    ];
    const contents = ({ tokens, comments }: SourceFile) => ({
      tokens: tokens.map(({ image, tokenType }) => `${tokenType.name} ${image}`),
      comments: comments.map(
        ({ image, startOffset }) =>
          `${tokens.findIndex((token) => token.startOffset > startOffset)} ${image.replace(/^ *\*/gm, '*')}`,
      ),
    });
    fc.assert(
      fc.property(
        smallExamples(),
        fc.array(fc.nat(999), { minLength: 37, maxLength: 101 }),
        fc.constantFrom(0, 30, 300),
        ({ name, file }, picks, noise) => {
          const notes = file.notation.startsWith('mpstk') ? [' # a\n', '\n\n# b\n'] : comments;
          const gap = (pick: number) =>
            pick < noise ? notes[pick % notes.length] : pick % 3 === 0 ? spaces[pick % spaces.length] : ' ';
          const scrambled = load({
            [name]: file.tokens.map(({ image }, index) => gap(picks[index % picks.length]) + image).join(''),
          });
          fc.pre(scrambled.syntaxProblems.length === 0);
          const once = load({ [name]: formatText(scrambled) });
          assert.deepEqual(once.syntaxProblems, []);
          assert.deepEqual(contents(once), contents(scrambled));
          assert.equal(formatText(once), once.textDocument.getText());
        },
      ),
      runs(150),
    );
  });
});
