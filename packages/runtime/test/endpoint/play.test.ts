import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { mock } from 'node:test';
import { SessionError } from '../../src/runtime.js';
import { ASK, compile, type Untyped } from '../support/protocols.js';
import { answering, askers, forEver, hubs, storyOf } from '../support/sessions.js';

describe('playing a role', () => {
  const start = hubs();
  const ask = compile(ASK());
  const asked = (then: (state: Untyped) => unknown) => async (state: Untyped) =>
    then((await state.receive('Client')).next);

  const mistakes: Record<string, [player: (state: Untyped) => unknown, error: RegExp]> = {
    'a throw': [() => assert.fail('oops'), /oops/],
    'an early return': [(state) => state, /did not return its finished state, but the state AwaitsAsk/],
    'returning a message': [(state) => state.receive('Client'), /but a message, whose state is in `next`/],
    'a forged end': [() => ({ at: 'end' }), /did not return its finished state/],
    'a state used twice': [
      async (state) => [await state.receive('Client'), state.receive('Client')],
      /AwaitsAsk has already been used/,
    ],
    'a send out of turn': [(state) => state.send('Client', 'answer', 1), /had to receive `ask` from Client/],
    'a wrong label': [asked((state) => state.send('Client', 'crash')), /had to send `answer` to Client/],
    'a fraction for an int': [asked((state) => state.send('Client', 'answer', 0.5)), /must be a safe integer/],
    'a mistake that is caught': [
      asked((state) => state.send('Client', 'answer').catch(forEver)),
      /carries 1 value, not 0/,
    ],
  };
  for (const [name, [player, error]] of Object.entries(mistakes)) {
    it(`ends in a crash after ${name}`, async () => {
      const session = (await start()).open(ask.roles);
      const [heard] = await Promise.all([
        askers(ask, session),
        assert.rejects(ask.roles.Server.play(session.seats.Server, player), error),
      ]);
      assert.deepEqual(heard, ['crash']);
      await storyOf(ask, session);
    });
  }

  it('ends in a crash when it is aborted, at once or while the player is busy', async () => {
    for (const atOnce of [true, false]) {
      const session = (await start()).open(ask.roles);
      const abort = new AbortController();
      let told: AbortSignal | undefined;
      const player = (_: unknown, { signal }: Untyped) => ((told = signal), abort.abort('enough'), forEver());
      if (atOnce) abort.abort('enough');
      const play = ask.roles.Server.play(session.seats.Server, player, { signal: abort.signal });
      assert.deepEqual(await Promise.all([play.catch(String), askers(ask, session)]), ['enough', ['crash']]);
      assert.equal(told?.aborted, atOnce ? undefined : true);
      assert.equal((await session.done).crashes[0].reason, 'it was aborted');
    }
  });

  it('leaves no unhandled rejection in a call that the player has yet to await', async () => {
    const session = (await start()).open(ask.roles);
    const unhandled = mock.fn();
    process.once('unhandledRejection', unhandled);
    const player = (state: Untyped) => (state.receive('Client'), session.cancel(), forEver());
    await assert.rejects(ask.roles.Server.play(session.seats.Server, player), { code: 'cancelled' });
    await new Promise(setImmediate);
    process.off('unhandledRejection', unhandled);
    assert.equal(unhandled.mock.callCount(), 0);
  });

  it('leaves the seat unused when its options are wrong', async () => {
    const session = (await start()).open(ask.roles);
    const play = (options?: unknown) => ask.roles.Server.play(session.seats.Server, answering, options);
    await assert.rejects(play({ signal: new AbortController() }), /signal must be an AbortSignal/);
    await assert.rejects(play(1000), /options in an object/);
    assert.deepEqual(await Promise.all([askers(ask, session), play()]), [['answer', 42], undefined]);
    await storyOf(ask, session);
  });

  it('blames a lost connection on the hub, unless its own process has stood still', async () => {
    const server = createServer();
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const hub = await start({ server });
    try {
      for (const [pauseMs, code] of [
        [0, 'hub-gone'],
        [3_600_000, 'crashed'],
      ] as const) {
        const connected = once(server, 'connection');
        const pausing = async () => {
          const woken = Date.now() + pauseMs;
          mock.method(Date, 'now', () => woken);
          (await connected)[0].destroy();
          return forEver();
        };
        await assert.rejects(ask.roles.Server.play(hub.open(ask.roles).seats.Server, pausing), { code });
        mock.reset();
      }
    } finally {
      mock.reset();
      server.close();
    }
  });

  it('refuses an opaque payload that is no JSON, or too large', async () => {
    for (const [query, error] of [
      [1n, /cannot be written as JSON/],
      [Symbol(), /must be JSON/],
      ['é'.repeat(60), /may have 150 bytes/],
    ] as const) {
      const { seats } = (await start({ maxFrameBytes: 150 })).open(ask.roles);
      await assert.rejects(
        ask.roles.Client.play(seats.Client, (s: Untyped) => s.send('Server', 'ask', 1, query)),
        error,
      );
    }
  });

  it('does not repeat a seat in an error', async () => {
    const hub = await start();
    const { seats } = hub.open(ask.roles);
    await hub.close();
    for (const seat of [seats.Server, `${seats.Server}#`, seats.Server.replace('ws:', 'ftp:')]) {
      const error = await ask.roles.Server.play(seat, answering).catch((each: unknown) => each);
      assert.ok(error instanceof SessionError && !error.stack?.includes(seats.Server.slice(-20)), error);
    }
  });
});
