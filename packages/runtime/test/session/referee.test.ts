import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { ASK, compile, FAILOVER, STREAM, type Untyped } from '../support/protocols.js';
import { answering, askers, forEver, hubs, producing, rawClient, storyOf } from '../support/sessions.js';

const schema = (isValid: (value: Untyped) => boolean, convert = (value: Untyped) => value) => ({
  '~standard': {
    validate: async (value: unknown) =>
      isValid(value) ? { value: convert(value) } : { issues: [{ message: `bad ${value}` }] },
  },
});

/** Reads a stream to its end, into `items`. */
const consuming = (items: unknown[]) => async (state: Untyped) => {
  for (;;) {
    const got = await state.receive('Producer');
    items.push(got.payload[0] ?? got.label);
    if (got.label !== 'item') return got.next;
    state = got.next;
  }
};

describe('a session', () => {
  const start = hubs();
  const ask = compile(ASK());

  it('is a run of its protocol', async () => {
    const session = (await start()).open(ask.roles);
    const [heard] = await Promise.all([askers(ask, session), ask.roles.Server.play(session.seats.Server, answering)]);
    assert.deepEqual(heard, ['answer', 42]);
    assert.deepEqual(await storyOf(ask, session), [
      'Client → Server: ask',
      'Server → Client: answer',
      'Client → Log: fine',
    ]);
  });

  for (const capacity of [0, 1, 3, 300]) {
    it(`lets a sender get ${capacity} ahead of its reader, and no further`, async () => {
      const stream = compile(STREAM(String(capacity)));
      const session = (await start()).open(stream.roles);
      const [items, got] = [Array.from({ length: 2 * capacity + 2 }, (_, index) => index), []];
      let sent = 0;
      const producer = stream.roles.Producer.play(
        session.seats.Producer,
        producing(items, () => sent++),
      );
      await stream.roles.Consumer.play(session.seats.Consumer, async (first: Untyped) => {
        do await new Promise((resolve) => setTimeout(resolve, 20));
        while (sent < capacity);
        assert.equal(sent, capacity);
        return consuming(got)(first);
      });
      await producer;
      assert.deepEqual(got, [...items, 'done']);
      await storyOf(stream, session);
    });
  }

  it('keeps what a crashed role has sent, for a reader that joins later', async () => {
    const stream = compile(STREAM('unbounded', 'Blob'));
    const session = (await start()).open(stream.roles);
    const dying = async (state: Untyped) => {
      await (await state.send('Consumer', 'item', 'a')).send('Consumer', 'item', 'b');
      throw new Error('oops');
    };
    await assert.rejects(stream.roles.Producer.play(session.seats.Producer, dying), /oops/);
    const got: unknown[] = [];
    await stream.roles.Consumer.play(session.seats.Consumer, consuming(got));
    assert.deepEqual(got, ['a', 'b', 'crash']);
    await storyOf(stream, session);
  });

  it('lets a sender go on when the reader of its full queue crashes', async () => {
    const stream = compile(STREAM('1'));
    const session = (await start()).open(stream.roles);
    const reader = await rawClient(session.seats.Consumer);
    void reader.next('message').then(() => reader.socket.terminate());
    await stream.roles.Producer.play(session.seats.Producer, producing([1, 2]));
    assert.deepEqual(await storyOf(stream, session), [
      'Producer sends item to Consumer',
      'Consumer crashes',
      'Producer → Consumer: item (lost)',
      'Producer → Consumer: done (lost)',
    ]);
  });

  it('lets the sender in a dialogue go on, though the answer is not yet on its way', async () => {
    const dialogue = compile(`global protocol P(reliable role A, reliable role B) {
      rec L { choice at A { ping() from A to B; pong() from B to A; continue L; } or { done() from A to B; } }
    }`);
    const session = (await start()).open(dialogue.roles);
    const signals = new EventEmitter();
    await Promise.all([
      dialogue.roles.A.play(session.seats.A, async (state: Untyped) => {
        for (let round = 0; round < 4; round++) {
          const pinged = await state.send('B', 'ping');
          if (round === 2) signals.emit('sent');
          state = (await pinged.receive('B')).next;
        }
        return state.send('B', 'done');
      }),
      dialogue.roles.B.play(session.seats.B, async (state: Untyped) => {
        const sent = once(signals, 'sent');
        for (let round = 0; ; round++) {
          const { label, next } = await state.receive('A');
          if (label === 'done') return next;
          if (round === 2) await sent;
          state = await next.send('A', 'pong');
        }
      }),
    ]);
    assert.equal((await storyOf(dialogue, session)).length, 9);
  });

  it('takes the choice of a peer as a step', async () => {
    const pick = compile(`protocol P(reliable role A, reliable role B, reliable role C) {
      local A { choice at A { m() to B; n() to C; } or { n() to C; m() to B; } }
      local B { m() from A; }
      local C { n() from A; }
    }`);
    const session = (await start()).open(pick.roles);
    await Promise.all([
      pick.roles.A.play(session.seats.A, async (a: Untyped) => (await a.send(a.peers[1], 'n')).send('B', 'm')),
      ...['B', 'C'].map((role) =>
        pick.roles[role].play(session.seats[role], async (s: Untyped) => (await s.receive('A')).next),
      ),
    ]);
    assert.deepEqual(await storyOf(pick, session), ['A chooses to send to C', 'A → C: n', 'A → B: m']);
  });

  describe('with a watcher', () => {
    const failover = compile(FAILOVER);
    const serving = async (state: Untyped) => (await state.receive('Client')).next.send('Client', 'value');
    async function play(server: unknown, backup = serving) {
      const session = (await start()).open(failover.roles);
      const { Client, Server, Backup } = failover.roles;
      const plays = await Promise.allSettled([
        Client.play(session.seats.Client, async (state: Untyped) => {
          while (state.at !== 'end') state = (await (await state.send(state.peer, 'get')).receive(state.peer)).next;
          return state;
        }),
        Server.play(session.seats.Server, server),
        Backup.play(session.seats.Backup, async (state: Untyped) => {
          const { crashed, next } = await state.watch('Server');
          return crashed ? backup(next) : next;
        }),
      ]);
      return {
        session,
        plays: plays.map((each) => (each.status === 'fulfilled' ? 'ok' : (each.reason.code ?? 'threw'))),
      };
    }
    const throwing = () => Promise.reject(new Error('oops'));

    it('lets it go when its peer finishes', async () => {
      const { session, plays } = await play(serving);
      assert.deepEqual([plays, (await storyOf(failover, session)).length], [['ok', 'ok', 'ok'], 2]);
    });

    it('wakes it when its peer crashes', async () => {
      const { session, plays } = await play(throwing);
      assert.deepEqual(plays, ['ok', 'threw', 'ok']);
      assert.ok((await storyOf(failover, session)).includes('Backup → Client: value'));
      assert.deepEqual((await session.done).crashes, [{ role: 'Server', reason: 'its function threw' }]);
    });

    it('fails when more roles crash than are tolerated', async () => {
      const { session } = await play(throwing, throwing);
      const error = await session.done.catch((each) => each);
      assert.equal(error.code, 'too-many-crashes');
      assert.equal(error.message, "Failover tolerates 1 crash, and Backup's is one more: its function threw.");
      failover.replay(error.steps, { toItsEnd: false });
    });

    it('lets go of watchers that watch each other', async () => {
      const pair = compile('protocol P(role A, role B) { local A { crash from B; } local B { crash from A; } }');
      const session = (await start()).open(pair.roles);
      const watching = async (state: Untyped) => (await state.watch(state.peer)).next;
      await Promise.all(['A', 'B'].map((role) => pair.roles[role].play(session.seats[role], watching)));
      assert.deepEqual(await storyOf(pair, session), []);
    });
  });

  it('fails every pending call when a reliable role crashes', async () => {
    const session = (await start()).open(ask.roles);
    const broken = { code: 'reliable-crashed', message: /^Log was assumed to be reliable, but has crashed/ };
    const log = await rawClient(session.seats.Log);
    const waiting = (state: Untyped) => {
      const call = state.receive('Client');
      log.socket.terminate();
      return call;
    };
    await assert.rejects(ask.roles.Server.play(session.seats.Server, waiting), broken);
    await assert.rejects(session.done, broken);
  });

  it('reports a deadlock that its protocol allows', async () => {
    const stuck = compile(
      'protocol P(reliable role A, reliable role B) ensures safe { local A { m() to B; } local B { } }',
    );
    const session = (await start()).open(stuck.roles);
    await assert.rejects(
      stuck.roles.A.play(session.seats.A, (state: Untyped) => state.send('B', 'm')),
      { code: 'deadlock', message: 'Deadlock: A waits to send `m` to B.' },
    );
  });

  it('does not wait for a role that has nothing to do, and still lets it come', async () => {
    const idle = compile('protocol P(role A) { local A { } }');
    const session = (await start()).open(idle.roles);
    assert.deepEqual(await storyOf(idle, session), []);
    await idle.roles.A.play(session.seats.A, (state: Untyped) => state);
  });

  for (const queues of ['0', '4']) {
    it(`crashes the sender of what its receiver's schema rejects, at queues ${queues}`, async () => {
      const stream = compile(STREAM(queues, 'Blob'));
      const session = (await start()).open(stream.roles);
      const got: unknown[] = [];
      const Blob = schema((value) => value < 3, String);
      await Promise.all([
        assert.rejects(stream.roles.Producer.play(session.seats.Producer, producing([1, 2, 3, 0])), {
          code: 'crashed',
          message: /does not fit Consumer's schema: not a valid Blob \(bad 3\)/,
        }),
        stream.roles.Consumer.play(session.seats.Consumer, consuming(got), { schemas: { Blob } }),
      ]);
      assert.deepEqual(got, ['1', '2', 'crash']);
      await storyOf(stream, session);
      assert.doesNotMatch(JSON.stringify(await session.done), /bad 3/);
    });
  }

  it('crashes a role that sends what its own schema rejects, and names the field', async () => {
    const stream = compile(STREAM('0', 'Blob'));
    const { seats } = (await start()).open(stream.roles);
    const issues = [{ message: 'Required', path: ['rows', { key: 0 }] }];
    const schemas = { Blob: { '~standard': { validate: () => ({ issues }) } } };
    await assert.rejects(
      stream.roles.Producer.play(seats.Producer, producing([1]), { schemas }),
      /not a valid Blob \(at rows\.0: Required\)/,
    );
    await assert.rejects(
      stream.roles.Consumer.play(seats.Consumer, forEver, { schemas: { Bolb: schemas.Blob } }),
      /It has Blob/,
    );
  });

  for (const [queues, length, maxFrameBytes] of [
    ['16', 300, 1e6],
    ['32', 300, 130],
    ['unbounded', 3000, 1e6],
  ])
    it(`delivers all of a batched stream, in order, before the crash of a sender that throws: queues ${queues}`, async () => {
      const stream = compile(STREAM(queues));
      const session = (await start({ maxFrameBytes })).open(stream.roles);
      const [items, got] = [[...Array(length).keys()], []];
      const failing = async (state: Untyped) => {
        for (const item of items) state = await state.send('Consumer', 'item', item);
        throw new Error('oops');
      };
      await Promise.all([
        assert.rejects(stream.roles.Producer.play(session.seats.Producer, failing), /oops/),
        stream.roles.Consumer.play(session.seats.Consumer, consuming(got)),
      ]);
      assert.deepEqual(got, [...items, 'crash']);
      await storyOf(stream, session);
    });

  it('counts only unread bytes against a role, and records only so many steps', async () => {
    const stream = compile(STREAM('2'));
    const session = (await start({ maxQueuedBytes: 300, maxRecordedSteps: 5 })).open(stream.roles);
    await Promise.all([
      stream.roles.Producer.play(session.seats.Producer, producing(Array(30).fill(1))),
      stream.roles.Consumer.play(session.seats.Consumer, consuming([])),
    ]);
    const { steps, truncated } = await session.done;
    assert.deepEqual([steps.length, truncated], [5, true]);
    stream.replay(steps, { toItsEnd: false });
  });
});
