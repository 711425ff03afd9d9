import assert from 'node:assert/strict';
import { load, saved } from '../../../language/test/support/files.js';
import { quickRepairs } from '../../src/index.js';

const LIMITS = { timeoutMs: 600_000 };

/** The repairs at the first place where `piece` stands. */
function repairsAt(text: string, piece: string, name = 'main.mpst', kinds = ['branch', 'reliable']) {
  const file = load({ [name]: text });
  const position = file.textDocument.positionAt(text.indexOf(piece));
  return quickRepairs(file, { start: position, end: position }, LIMITS).filter(({ kind }) => kinds.includes(kind));
}

const SHOP = `protocol Shop(role Buyer, reliable role Seller, reliable role Bank, reliable role Audit) {
  local Buyer { order(int) to Seller; }
  local Seller {
    // What is it to be?
    order(int) from Buyer; // in cents
    charge(int) to Bank;
  }
  local Bank {
    charge(int) from Seller;
    log() to Audit;
  }
  local Audit { log() from Bank; }
}
`;

describe('quick repairs', () => {
  it('says what each achieves, and prefers the best that keeps the role unreliable', () => {
    assert.deepEqual(
      repairsAt(SHOP, 'order(int) from').map(({ title, preferred }) => [title, preferred]),
      [
        ['Add a crash branch that stops and tells Bank and Audit: all properties hold', true],
        ['Add a crash branch that carries on as if `order` had arrived: all properties hold', false],
        ['Add a crash branch that stops here: safe, but Bank and Audit can still deadlock', false],
        ['Mark Buyer reliable: all properties hold', false],
      ],
    );
  });

  it('passes the word on as far as needed, and keeps comments and layout', () => {
    assert.equal(
      repairsAt(SHOP, 'order(int) from')[0].text,
      `protocol Shop(role Buyer, reliable role Seller, reliable role Bank, reliable role Audit) {
  local Buyer { order(int) to Seller; }
  local Seller {
    // What is it to be?
    choice at Buyer {
      order(int) from Buyer; // in cents
    } or {
      crash from Buyer;
      abort() to Bank;
      end;
    }
    charge(int) to Bank;
  }
  local Bank {
    choice at Seller {
      charge(int) from Seller;
    } or {
      abort() from Seller;
      abort() to Audit;
      end;
    }
    log() to Audit;
  }
  local Audit { choice at Bank { log() from Bank; } or { abort() from Bank; } }
}
`,
    );
  });

  it('follows the tabs and line ends of the file', () => {
    const text = SHOP.replaceAll('  ', '\t').replaceAll('\n', '\r\n');
    const expected = repairsAt(SHOP, 'order(int) from').map((repair) =>
      repair.text.replaceAll('  ', '\t').replaceAll('\n', '\r\n'),
    );
    assert.deepEqual(
      repairsAt(text, 'order(int) from').map((repair) => repair.text),
      expected,
    );
  });

  it('uses a fresh label', () => {
    assert.match(repairsAt(SHOP.replaceAll('log', 'abort'), 'order(int) from')[0].text, /abort2\(\) to Bank/);
  });

  it('tells a watcher that the crash has woken', () => {
    const text = `protocol P(reliable role A, role B, reliable role Spare) {
      local A { m() from B; } local B { m() to A; } local Spare { crash from B; job() from A; } }`;
    assert.equal(
      repairsAt(text, 'm() from B')[0].title,
      'Add a crash branch that stops and tells Spare: all properties hold',
    );
  });

  it('hears out a role that is about to send', () => {
    const text = `protocol P(reliable role A, role B, reliable role C) {
      local A { m() from B; bid(int) from C; sold() to C; } local B { m() to A; } local C { bid(int) to A; sold() from A; } }`;
    assert.match(repairsAt(text, 'm() from B')[0].text, /crash from B; bid\(int\) from C; abort\(\) to C; end;/);
  });

  it('does not claim safety while another branch is missing, and offers to handle them all', () => {
    const titles = repairsAt(
      'global protocol P(role A, role B) { ping from A to B; pong from B to A; }',
      'ping',
      'main.mpst',
      ['branch', 'all'],
    ).map(({ title }) => title);
    assert.match(titles[0], /^Add a crash branch .*: still unsafe, as 1 other receive lacks a crash branch$/);
    assert.ok(titles.includes('Handle all crashes in this protocol: all properties hold'));
  });

  it('writes global branches with the role names of the protocol that they stand in', () => {
    const text = `global protocol P(reliable role A, role B, reliable role C) { do Q(B, A, C); }
      aux global protocol Q(role X, role Y, role Z) { m from X to Y; n from Y to Z; }`;
    const [best] = repairsAt(text, 'm from X');
    assert.match(best.text, /crash from X to Y; abort\(\) from Y to Z; end;/);
    assert.deepEqual(saved(best.text).findings, []);
  });

  it('keeps processes well typed in the same edit', () => {
    const text = `protocol P(reliable role A, role B) { local A { m() from B; } local B { m() to A; } }
      process a(c: P@A) { receive c[B] m; }`;
    for (const repair of repairsAt(text, 'm() from B')) assert.deepEqual(saved(repair.text).findings, [], repair.title);
  });

  it('says when a repair causes errors elsewhere, and prefers one that does not', () => {
    const text = `protocol P(reliable role A, role B, reliable role C) {
        local A { m() from B; n() to C; } local B { m() to A; } local C { n() from A; } local Copy at C { n() from A; }
      }
      process c(e: P@C) { rest(e); }
      process rest(e: P@Copy) { receive e[A] n; }`;
    assert.deepEqual(
      repairsAt(text, 'm() from B')
        .slice(0, 2)
        .map(({ title }) => title),
      [
        'Add a crash branch that carries on as if `m` had arrived: all properties hold',
        'Add a crash branch that stops and tells C: all properties hold, but it causes 1 error elsewhere in this file',
      ],
    );
  });

  it('repairs a typing context', () => {
    assert.deepEqual(
      repairsAt('!s[p]: q⊕m, s[q]: p&m . r⊕n, s[r]: q&n', 'p&m', 'a.ctx').map(({ text }) => text),
      [
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash . r⊕abort}, s[r]: q&{n, abort}',
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash . r⊕n}, s[r]: q&n',
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash}, s[r]: q&n',
        's[p]: q⊕m, s[q]: p&m . r⊕n, s[r]: q&n',
      ],
    );
  });

  it('offers nothing away from a missing branch', () => {
    assert.deepEqual(repairsAt(SHOP, 'log() to'), []);
  });
});
