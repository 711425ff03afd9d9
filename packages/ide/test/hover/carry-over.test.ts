import assert from 'node:assert/strict';
import { check } from '@crashstop/core';
import { locate } from '@crashstop/language';
import { LOOKUP_PLAYERS, POLL, POLL_PLAYERS, SINK, withProtocols } from '../../../language/test/processes/fixtures.js';
import { saved } from '../../../language/test/support/files.js';
import { carryOverAt } from '../../src/hover/carry-over.js';

/** What the first `new` says, and the source of its obstacle. */
function carryOver(text: string, checked = true) {
  const { analysis, outcomes } = saved(withProtocols(text));
  const found = carryOverAt(
    analysis,
    () =>
      checked
        ? outcomes.map(({ model }) => ({
            model,
            result: check(model.protocol, { rules: true, properties: model.checked }),
          }))
        : [],
    locate(analysis.sessions[0].statement).range.start,
  );
  assert.ok(found);
  return {
    words: [found.headline, ...found.details].join(' '),
    obstacle: found.obstacle && analysis.file.textDocument.getText(found.obstacle.range),
  };
}

const streaming = (source: string, more = '') =>
  `process main() { new s: Stream; par { sink(s[Sink]); } and { ${source} } } ${SINK} ${more}`;
const DONE = 'send s[Source][Sink] done;';

describe('what carries over to processes', () => {
  it('is each property that holds, when each part plays one role', () => {
    const text = `process main() { new s: Lookup; par { client(s[Client]); } and { server(s[Server]); } and { backup(s[Backup]); } } ${LOOKUP_PLAYERS}`;
    assert.match(
      carryOver(text).words,
      /^Within this session, the processes are safe, deadlock-free, live and terminating\./,
    );
    assert.match(carryOver(streaming(DONE)).words, /are safe, deadlock-free and live\./);
  });

  it('follows the endpoints through let, calls and nested pars, past other sessions', () => {
    const text = `${SINK} process main() { new s: Stream; new t: Stream; let a = s[Sink]; par { both(a, s[Source]); } and { both(t[Sink], t[Source]); } }
      process both(x: Stream@Sink, y: Stream@Source) { if true { par { sink(x); } and { send y[Sink] done; } } else { par { send y[Sink] done; } and { sink(x); } } }`;
    assert.deepEqual(carryOver(text).obstacle, undefined);
  });

  for (const [what, text, reason, obstacle] of [
    [
      'a process that plays two roles',
      `process main() { new s: Stream; ${DONE} sink(s[Sink]); } ${SINK}`,
      'holds `s[Source]` and `s[Sink]` at once',
      DONE,
    ],
    [
      'a process in two sessions',
      `process p(c: Stream@Source) { new s: Stream; par { sink(s[Sink]); } and { send c[Sink] done; ${DONE} } } ${SINK}`,
      'at once',
      'send c[Sink] done;',
    ],
    ['a further session', streaming(`${DONE} main();`), 'opens another session', 'new s: Stream;'],
    [
      'unguarded recursion',
      streaming(
        'idle(s[Source], 1);',
        'process idle(c: Stream@Source, n: int) { if n > 0 { idle(c, n); } send c[Sink] done; }',
      ),
      'idle can go round a loop',
      'idle(c, n);',
    ],
    [
      'a loop after the role is done',
      streaming(`${DONE} rec L { if true { continue L; } }`),
      'can go round a loop',
      'continue L;',
    ],
    [
      'delegation',
      'process p(c: Lookup@Reply) { new h: Hand; par { receive h[Taker][Giver] job(e); send e[Client] answer(1); } and { send h[Giver][Taker] job(c); } }',
      'receives an endpoint',
      'receive h[Taker][Giver] job(e);',
    ],
  ]) {
    it(`is only safety with ${what}`, () => {
      const found = carryOver(text);
      assert.ok(found.words.startsWith('Only safety carries over') && found.words.includes(reason), found.words);
      assert.equal(found.obstacle, obstacle);
    });
  }

  it('is nothing while a process has type errors, whatever else is in the way', () => {
    assert.match(
      carryOver(`process main() { new s: Stream; ${DONE} lazy(s[Sink]); } process lazy(c: Stream@Sink) { }`).words,
      /^Nothing .*: lazy has type errors/,
    );
    assert.match(carryOver(streaming('missing(s[Source]);')).words, /^Nothing .*: main uses something that has errors/);
    assert.match(
      carryOver(streaming(`${DONE} print(Unknown(1));`)).words,
      /^Nothing .*: main uses something that has errors/,
    );
  });

  const pair = (
    a: string,
    b: string,
    processes: string,
  ) => `protocol P(reliable role A, reliable role B) { local A { ${a} } local B { ${b} } }
    process main() { new s: P; ${processes} }`;

  it('is nothing if the protocol is unsafe', () => {
    assert.match(
      carryOver(pair('m to B;', 'n from A;', 'par { send s[A][B] m; } and { receive s[B][A] n; }')).words,
      /^Nothing .*: P is not safe/,
    );
  });

  it('is no property that the protocol lacks', () => {
    assert.match(
      carryOver(pair('m to B;', '', 'send s[A][B] m;')).words,
      /the processes are safe\..* P itself is not deadlock-free or live/,
    );
  });

  it('follows the members of a family', () =>
    assert.match(
      carryOver(`const N = 3; ${POLL} ${POLL_PLAYERS}`).words,
      /are safe, deadlock-free, live and terminating\./,
    ));

  it('includes the `never` rules, and says what is not proved of queues', () => {
    const { words } = carryOver(`protocol P(reliable role A, reliable role B) queues 2 {
        rule Once: after m never m; rule Comes: possibly m;
        local A { m to B; } local B { m from A; }
      }
      process main() { new s: P; par { send s[A][B] m; } and { receive s[B][A] m; } }`);
    assert.match(
      words,
      /No run of this session breaks Once\. Typing does not promise .* Comes\. .*`queues 2`.*not proved/,
    );
  });

  it('is not claimed before the check', () =>
    assert.match(carryOver(streaming(DONE), false).words, /^Stream has not been checked yet/));
});
