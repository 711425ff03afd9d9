import assert from 'node:assert/strict';
import { defineProtocol } from '../../src/runtime.js';
import { ExplorationError, explore } from '../../src/testing.js';
import { ASK, compile, STREAM, type Untyped } from '../support/protocols.js';
import { answering, forEver } from '../support/sessions.js';

describe('explore', () => {
  const ask = compile(ASK());
  const players = (onCrash: () => unknown = () => undefined): Untyped => ({
    async Client(start: Untyped) {
      const got = await (await start.send('Server', 'ask', 1, 'q')).receive('Server');
      if (got.label === 'crash') await onCrash();
      return got.next.send('Log', got.label === 'crash' ? 'down' : 'fine');
    },
    Server: answering,
    Log: async (start: Untyped) => (await start.receive('Client')).next,
  });

  it('stops each role that may crash at each of its actions', async () => {
    const seen: string[] = [];
    const assertion = ({ steps, crashes }: Untyped) => (ask.replay(steps), seen.push(`${crashes} ${steps[0].kind}`));
    assert.deepEqual(await explore(ask.roles, players(), { assert: assertion }), { runs: 3, complete: true });
    assert.deepEqual(seen, [' message', 'Server@1 crash', 'Server@2 message']);
  });

  it('finds a bug in a crash branch, and says how to repeat it', async () => {
    const buggy = players(() => assert.fail('no refund'));
    const error = await explore(ask.roles, buggy).catch((each) => each);
    assert.ok(error instanceof ExplorationError);
    assert.deepEqual(error.message.split('\n'), [
      'With a crash at Server@1, Client failed: no refund',
      '  1. Server crashes',
      '  2. Client → Server: ask (lost)',
      '  3. Client detects that Server crashed',
      'To repeat this run, give explore the option { only: ["Server@1"] }.',
    ]);
    await assert.rejects(explore(ask.roles, buggy, { only: error.crashes }), { message: error.message });
    assert.equal((await explore(ask.roles, buggy, { only: [] })).runs, 1);
  });

  it('fails on the assertion, on a broken rule, and on a player that hangs', async () => {
    let refunds = 0;
    const options = { before: () => (refunds = 0), assert: ({ crashed }: Untyped) => refunds === crashed.length };
    await explore(
      ask.roles,
      players(() => refunds++),
      options,
    );
    await assert.rejects(explore(ask.roles, players(), options), /Server@1, the assertion failed/);
    // No generated module has a rule that its protocol breaks.
    const never = [{ name: 'Up', events: [[{ kind: 'received', label: 'down' }]] }] as const;
    await assert.rejects(
      explore(defineProtocol<Untyped>({ ...ask.definition, never }), players()),
      /rule Up was broken/,
    );
    await assert.rejects(explore(ask.roles, players(forEver), { timeoutMs: 20 }), /with Client and Log unfinished/);
  });

  it('combines crashes within the budget and the bounds', async () => {
    const streaming = (items: number): Untyped => ({
      async Producer(state: Untyped) {
        for (let item = 0; item < items; item++) state = await state.send('Consumer', 'item', item);
        return state.send('Consumer', 'done');
      },
      async Consumer(state: Untyped) {
        while (state.at !== 'end') state = (await state.receive('Producer')).next;
        return state;
      },
    });
    const [any, one] = [compile(STREAM('1')), compile(STREAM('1 tolerates 1 crash'))];
    const replaying = { assert: ({ steps }: Untyped) => any.replay(steps) };
    assert.deepEqual(await explore(any.roles, streaming(1), replaying), { runs: 9, complete: true });
    assert.deepEqual(await explore(one.roles, streaming(1), replaying), { runs: 5, complete: true });
    assert.deepEqual(await explore(any.roles, streaming(Infinity), { maxRuns: 7, maxSteps: 20 }), {
      runs: 7,
      complete: false,
    });
  });

  it('refuses a missing player, and options that would check nothing', async () => {
    await assert.rejects(explore(ask.roles, { ...players(), Log: undefined }), /function that plays Log/);
    await assert.rejects(explore(ask.roles, players(), { check: () => false } as object), /no option check/);
    await assert.rejects(explore(ask.roles, players(), { only: ['Client@1'] }), /a role that may crash/);
    await assert.rejects(explore(ask.roles, players(), { only: 'Server@1' as never }), /expected a list/);
    await assert.rejects(explore(ask.roles, players(), { only: ['Server@3'] }), /ended before Server@3/);
  });

  it('takes `__proto__: …` in a literal for a player or a schema, as the compiler does', async () => {
    const { roles } = compile(`type __proto__;
      global protocol P(reliable role __proto__, reliable role B) { m(__proto__) from __proto__ to B; }`);
    const cast: Untyped = {
      __proto__: (start: Untyped) => start.send('B', 'm', 1),
      B: async (start: Untyped) => (await start.receive('__proto__')).next,
    };
    assert.equal((await explore(roles, cast)).runs, 1);
    const schemas = { __proto__: { '~standard': { validate: () => ({ issues: [{ message: 'never' }] }) } } };
    await assert.rejects(explore(roles, cast, { schemas }), /not a valid __proto__/);
  });
});
