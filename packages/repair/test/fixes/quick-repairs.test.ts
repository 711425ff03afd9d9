import assert from 'node:assert/strict';
import type { Code } from '@crashstop/language';
import { load, saved } from '../../../language/test/support/files.js';
import { quickRepairs } from '../../src/index.js';

const LIMITS = { timeoutMs: 600_000 };

/** The repairs for a diagnostic at the first place where `piece` stands. */
function allAt(text: string, piece: string, code: Code, name = 'main.mpst', enoughCapacity?: number) {
  const file = load({ [name]: text });
  const position = file.textDocument.positionAt(text.indexOf(piece));
  const repairs = quickRepairs(file, { code, range: { start: position, end: position }, enoughCapacity }, LIMITS);
  return repairs.map((repair) => ({ ...repair, text: repair.text ?? '' }));
}

const repairsAt = (text: string, piece: string, name?: string) =>
  allAt(text, piece, 'missing-crash-branch', name).filter(({ handlesAll }) => !handlesAll);
const titlesOf = (repairs: { title: string }[]) => repairs.map(({ title }) => title);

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
      repairsAt(SHOP, 'order(int) from').map(({ title, preferred }) => [title, preferred === true]),
      [
        ['Add a crash branch that stops and tells Bank and Audit: all properties hold', true],
        ['Treat a crash of Buyer like `order`: all properties hold', false],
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
      buyerCrashed() to Bank;
      end;
    }
    charge(int) to Bank;
  }
  local Bank {
    choice at Seller {
      charge(int) from Seller;
    } or {
      buyerCrashed() from Seller;
      buyerCrashed() to Audit;
      end;
    }
    log() to Audit;
  }
  local Audit { choice at Bank { log() from Bank; } or { buyerCrashed() from Bank; } }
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
    assert.match(
      repairsAt(SHOP.replaceAll('log', 'buyerCrashed'), 'order(int) from')[0].text,
      /buyerFailed\(\) to Bank/,
    );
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
    assert.match(
      repairsAt(text, 'm() from B')[0].text,
      /crash from B;\s+bid\(int\) from C;\s+bCrashed\(\) to C;\s+end;/,
    );
  });

  it('does not claim safety while another branch is missing, and offers to handle them all', () => {
    const text = 'global protocol P(role A, role B) { ping from A to B; pong from B to A; }';
    const titles = titlesOf(allAt(text, 'ping', 'missing-crash-branch'));
    assert.match(titles[0], /^Add a crash branch .*: still unsafe at 1 other receive$/);
    assert.ok(titles.includes('Handle all crashes in this protocol: all properties hold'));
  });

  it('speaks only of the branch that it writes', () => {
    const text =
      'global protocol P(reliable role C, role A, role B) { a from A to C; b from B to C; ok from C to A, B; }';
    const [{ title, decisions }] = repairsAt(text, 'b from');
    assert.match(title, /^Add a crash branch that stops and tells A:/);
    assert.deepEqual(decisions, ['If B crashes, C tells A `bCrashed`, and stops.', 'Told `bCrashed`, A stops.']);
  });

  it('writes global branches with the role names of the protocol that they stand in', () => {
    const text = `global protocol P(reliable role A, role B, reliable role C) { do Q(B, A, C); }
      aux global protocol Q(role X, role Y, role Z) { m from X to Y; n from Y to Z; }`;
    const [best] = repairsAt(text, 'm from X');
    assert.match(best.text, /crash from X to Y;\s+bCrashed from Y to Z;\s+end;/);
    assert.deepEqual(saved(best.text).findings, []);
  });

  it('keeps processes well typed in the same edit', () => {
    const text = `protocol P(reliable role A, role B) { local A { m() from B; } local B { m() to A; } }
      process a(c: P@A) { receive c[B] m; }`;
    for (const repair of repairsAt(text, 'm() from B')) assert.deepEqual(saved(repair.text).findings, [], repair.title);
  });

  it('says when a repair causes errors elsewhere', () => {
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
        'Add a crash branch that stops and tells C: all properties hold, but it causes 1 error elsewhere in this file',
        'Treat a crash of B like `m`: all properties hold',
      ],
    );
  });

  it('repairs a typing context', () => {
    assert.deepEqual(
      repairsAt('!s[p]: q⊕m, s[q]: p&m . r⊕n, s[r]: q&n', 'p&m', 'a.ctx').map(({ text }) => text),
      [
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash . r⊕pCrashed}, s[r]: q&{n, pCrashed}',
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash . r⊕n}, s[r]: q&n',
        '!s[p]: q⊕m, s[q]: p&{m . r⊕n, crash}, s[r]: q&n',
        's[p]: q⊕m, s[q]: p&m . r⊕n, s[r]: q&n',
      ],
    );
  });

  it('does not offer to handle all crashes beside other errors', () => {
    const text = `${SHOP}global protocol Q(role A, role B) { m from A to Nobody; }`;
    assert.ok(!allAt(text, 'order(int) from', 'missing-crash-branch').some(({ handlesAll }) => handlesAll));
  });

  it('names the rule that a repair would break, and gives no text for it', () => {
    const text = SHOP.replace('  local Audit', '  rule Ordered: never charge until order;\n  local Audit');
    const [, like] = repairsAt(text, 'order(int) from');
    assert.deepEqual(
      [like.title, like.text],
      ['Treat a crash of Buyer like `order`: would break the rule Ordered', ''],
    );
  });

  it('offers nothing away from a missing branch', () => {
    assert.deepEqual(repairsAt(SHOP, 'log() to'), []);
  });
});

describe('quick repairs of other failures', () => {
  it('tells a role which branch was taken, only where it cannot see that', () => {
    const text = `global protocol P(reliable role A, reliable role B, reliable role C) {
  choice at A {
    go() from A to B;
    work() from B to C;
  } or {
    stay() from A to B;
  }
}`;
    const [repair] = allAt(text, 'choice', 'not-projectable');
    assert.equal(repair.title, 'Tell C which branch was taken: all properties hold');
    assert.equal(repair.text, text.replace('stay() from A to B;', '$&\n    stay() from B to C;'));
  });

  const roles = 'protocol P(reliable role A, reliable role B, reliable role C)';

  it('adds the branch for an unexpected label', () => {
    const text = `${roles} { local A { choice at A { go to B; } or { stay(int) to B; } }
      local B { go from A; work to C; } local C { work from B; } }`;
    const repairs = allAt(text, 'stay', 'unexpected-label');
    assert.deepEqual(titlesOf(repairs), [
      'Give B a branch for `stay` that stops and tells C: all properties hold',
      'Have B treat `stay` like `go`: all properties hold',
    ]);
    for (const repair of repairs) assert.deepEqual(saved(repair.text).findings, []);
  });

  it('releases a role that a finished one leaves waiting', () => {
    const text = `${roles} { local A { choice at A { go to B; } or { stay to B; } }
      local B { choice at A { go from A; work to C; } or { stay from A; } } local C { work from B; } }`;
    const [repair] = allAt(text, 'work from', 'deadlock');
    assert.equal(repair.title, 'Release C: all properties hold');
    assert.match(repair.text, /stay from A; bFinished to C;/);
  });

  it('adds the queues that a protocol needs', () => {
    const text =
      'protocol P(reliable role A, reliable role B) { local A { m to B; n from B; } local B { n to A; m from A; } }';
    const [repair] = allAt(text, 'm to B', 'deadlock', 'main.mpst', 1);
    assert.equal(repair.text, text.replace(') {', ') queues 1 {'));
    assert.match(repair.title, /`queues 1`: all properties hold/);
  });
});
