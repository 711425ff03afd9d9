import assert from 'node:assert/strict';
import { ASK, compile, STREAM, type Untyped } from '../support/protocols.js';
import { answering, askers, forEver, hubs, playerProcess, storyOf } from '../support/sessions.js';

describe('roles and hubs in processes of their own', () => {
  const start = hubs();
  const ask = compile(ASK());
  let other: ReturnType<typeof playerProcess>;
  beforeEach(() => (other = playerProcess()).ready);
  afterEach(() => other.child.kill('SIGKILL'));
  const onPosix = process.platform === 'win32' ? it.skip : it;

  it('go on after a SIGKILL, with all that was sent before it', async () => {
    const stream = compile(STREAM('4'));
    const session = (await start()).open(stream.roles);
    const dying = async (state: Untyped) => {
      await (await state.send('Consumer', 'item', 1)).send('Consumer', 'item', 2);
      process.kill(process.pid, 'SIGKILL');
    };
    assert.equal(await other.play(stream.definition, 'Producer', session.seats.Producer, dying), 'killed');
    const labels: string[] = [];
    await stream.roles.Consumer.play(session.seats.Consumer, async (state: Untyped) => {
      while (state.at !== 'end') {
        const got = await state.receive('Producer');
        labels.push(got.label);
        state = got.next;
      }
      return state;
    });
    assert.deepEqual(labels, ['item', 'item', 'crash']);
    await storyOf(stream, session);
  });

  it('go on after a throw, a wrong label or a wrong payload', async () => {
    const hub = await start();
    const players = {
      oops: () => Promise.reject(new Error('oops')),
      crashed: (state: Untyped) => state.send('Client', 'other'),
    };
    const misfit = async (state: Untyped) => (await state.receive('Client')).next.send('Client', 'answer', '42');
    for (const [outcome, player] of [...Object.entries(players), ['crashed', misfit] as const]) {
      const session = hub.open(ask.roles);
      const play = other.play(ask.definition, 'Server', session.seats.Server, player);
      assert.deepEqual(await Promise.all([play, askers(ask, session)]), [outcome, ['crash']]);
      await storyOf(ask, session);
    }
  });

  onPosix('cut a stopped role off for good, and tell it so when it continues', async () => {
    const session = (await start({ heartbeatMs: 100 })).open(ask.roles);
    const freezing = async (state: Untyped) => {
      const { next } = await state.receive('Client');
      process.kill(process.pid, 'SIGSTOP');
      return next.send('Client', 'answer', 42);
    };
    const play = other.play(ask.definition, 'Server', session.seats.Server, freezing);
    assert.deepEqual(await askers(ask, session), ['crash']);
    other.child.kill('SIGCONT');
    assert.equal(await play, 'crashed');
    assert.deepEqual((await session.done).crashes, [{ role: 'Server', reason: 'it missed 3 heartbeats' }]);
    await storyOf(ask, session);
  });

  for (const signal of ['SIGKILL', 'SIGSTOP'] as const) {
    onPosix(`fail when their hub gets a ${signal}, whether they wait for it or not`, async () => {
      const seats = JSON.parse(await other.host(ask.definition, { heartbeatMs: 100 }));
      let joined = 0;
      const gone = (role: string, player: (state: Untyped) => unknown) =>
        assert.rejects(
          ask.roles[role].play(
            seats[role],
            (state: Untyped) => (++joined === 2 && other.child.kill(signal), player(state)),
          ),
          { code: 'hub-gone', message: /^The hub must not fail/ },
        );
      await Promise.all([gone('Server', answering), gone('Log', forEver)]);
    });
  }
});
