import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { project } from '../../../cli/test/support/cli.js';
import type { Hub, Session, Step } from '../../src/hub.js';
import { HELD_MS, heldTimers } from '../support/clock.js';
import { playerProcess, type PlayerProcess } from '../support/processes.js';
import { ASK, compile, STREAM, type Untyped } from '../support/protocols.js';
import { answering, askers, forEver, hubs, storyOf } from '../support/sessions.js';

const ANSWERED = ['Client → Server: ask', 'Server → Client: answer', 'Client → Log: fine'];
const RECOVERED = ['Server crashes', 'Client detects that Server crashed', 'Client → Log: down'];

const IS_POSIX = process.platform !== 'win32';

describe('a fault in a process of its own, beside a session that it must not touch', () => {
  const start = hubs();
  const letTimePass = heldTimers();
  const ask = compile(ASK());
  let other: PlayerProcess;

  /** Plays `ASK` here, up to where Server has been asked. Gives the function that plays the rest and checks the run. */
  async function halfPlayed(session: Session): Promise<() => Promise<void>> {
    const heard = askers(ask, session);
    return new Promise((resolve, reject) => {
      const played = ask.roles.Server.play(session.seats.Server, async (state: Untyped) => {
        const { next } = await state.receive('Client');
        await new Promise<void>((goOn) =>
          resolve(async () => {
            goOn();
            assert.deepEqual(await Promise.all([heard, played]), [['answer', 42], undefined]);
            assert.deepEqual(await storyOf(ask, session), ANSWERED);
          }),
        );
        return next.send('Client', 'answer', 42);
      });
      played.catch(reject);
    });
  }

  /** A session of `ASK` that lacks only Server. `asked` resolves at its first step. */
  function awaitingServer(hub: Hub) {
    let onStep: (step: Step) => void = () => undefined;
    const asked = new Promise((resolve) => (onStep = resolve));
    const session = hub.open(ask.roles, { onStep });
    const heard = askers(ask, session);
    const recovers = async (reason: RegExp): Promise<void> => {
      assert.deepEqual(await heard, ['crash']);
      const story = await storyOf(ask, session);
      assert.deepEqual(
        story.filter((step) => !step.includes(': ask')),
        RECOVERED,
      );
      assert.match((await session.done).crashes[0].reason, reason);
    };
    return { seat: session.seats.Server, asked, recovers };
  }

  function fault(name: string, cause: (hub: Hub) => Promise<void>, isPossible = true): void {
    (isPossible ? it : it.skip)(name, async () => {
      // One process serves until a test sends it a signal.
      if (!other || other.child.killed) {
        other?.child.kill('SIGKILL');
        other = playerProcess();
      }
      const hub = await start({ maxFrameBytes: 1e5, heartbeatMs: HELD_MS, joinMs: HELD_MS });
      const finishBystander = await halfPlayed(hub.open(ask.roles));
      await cause(hub);
      await finishBystander();
    });
  }
  after(() => other?.child.kill('SIGKILL'));

  const mistakes: Record<string, [player: (state: Untyped) => unknown, outcome: string, reason: RegExp]> = {
    'a throw': [() => Promise.reject(new Error('oops')), 'oops', /its function threw/],
    'a wrong label': [
      async (state) => (await state.receive('Client')).next.send('Client', 'other', 42),
      'crashed',
      /does not allow/,
    ],
    'a wrong payload': [
      async (state) => (await state.receive('Client')).next.send('Client', 'answer', '42'),
      'crashed',
      /does not allow/,
    ],
  };
  for (const [name, [player, outcome, reason]] of Object.entries(mistakes)) {
    fault(`${name} in a player is a crash`, async (hub) => {
      const { seat, recovers } = awaitingServer(hub);
      assert.equal(await other.play(ask.definition, 'Server', seat, player), outcome);
      await recovers(reason);
    });
  }

  const answer = (fields: object) => ({ type: 'send', to: 'Client', label: 'answer', payload: [42], ...fields });
  const frames: Record<string, [frame: unknown, reason: RegExp, closeCode?: number]> = {
    'a wrong label': [answer({ label: '__proto__' }), /had to send `answer` to Client/],
    'a wrong peer': [answer({ to: 'Log' }), /had to send `answer` to Client/],
    'a wrong payload': [answer({ payload: ['secret'] }), /value 1 of `answer` must be a safe integer/],
    'an integer that is not safe': [answer({ payload: [2 ** 53] }), /safe integer/],
    'a receive out of turn': [{ type: 'receive', from: 'Client' }, /out of turn/],
    'broken JSON': ['{"type":', /not JSON/],
    'JSON that is no frame': ['null', /no well-formed/],
    'an array of no frames': [[], /no well-formed/],
    'an array in an array': [[[answer({})], answer({})], /no well-formed/],
    'a payload nested beyond the stack': [
      JSON.stringify(answer({})).replace('42', '['.repeat(4e4) + ']'.repeat(4e4)),
      /too deeply|safe integer/,
    ],
    'an oversized frame': [answer({ padding: 'x'.repeat(1e5) }), /a frame may have 100,000 bytes/, 1009],
  };
  for (const [name, [frame, reason, closeCode]] of Object.entries(frames)) {
    fault(`${name} on the wire is a crash, whatever follows it`, async (hub) => {
      const { seat, recovers } = awaitingServer(hub);
      const sending = async (client: Untyped, [wrong, right]: unknown[]) => {
        client.send({ type: 'receive', from: 'Client' });
        await client.next('message');
        client.send(wrong);
        client.send(right);
        const code = await client.closed;
        return code === 1000 ? (await client.next('error')).message : code;
      };
      const told = await other.speak(seat, sending, [frame, answer({})]);
      if (closeCode) assert.equal(told, closeCode);
      else assert.match(told, reason);
      await recovers(reason);
    });
  }

  fault('a used or guessed seat is refused, and the session goes on', async (hub) => {
    const session = hub.open(ask.roles);
    const finish = await halfPlayed(session);
    const { Server } = session.seats;
    for (const [seat, reason] of [
      [Server, /has been used/],
      [Server.replace(/[^/]*$/, 'A'.repeat(32)), /no such seat/],
    ] as const) {
      assert.equal(await other.play(ask.definition, 'Server', seat, answering), 'refused');
      assert.match((await other.speak(seat, (client) => client.next('error'))).message, reason);
    }
    await finish();
  });

  fault('a slow reader crashes a sender that gets too far ahead, and still gets what came before', async (hub) => {
    const stream = compile(STREAM('unbounded', 'string'));
    const session = hub.open(stream.roles, { maxQueuedBytes: 3500 });
    let reading: Promise<string> | undefined;
    const dawdling = async (state: Untyped) => {
      const woken = new Promise((resolve) => process.once('message', resolve));
      process.send?.({});
      await woken;
      while (state.at !== 'end') state = (await state.receive('Producer')).next;
      return state;
    };
    const flooding = async (state: Untyped) => {
      reading = other.play(stream.definition, 'Consumer', session.seats.Consumer, dawdling);
      await once(other.child, 'message');
      for (let count = 0; count < 9; count++) state = await state.send('Consumer', 'item', 'x'.repeat(1000));
      return state.send('Consumer', 'done');
    };
    await other.ready;
    await assert.rejects(stream.roles.Producer.play(session.seats.Producer, flooding), /too much: over 3,500 bytes/);
    other.child.send({});
    assert.equal(await reading, 'finished');
    await storyOf(stream, session);
    assert.deepEqual(
      (await session.done).steps.map(({ kind }) => kind),
      ['send', 'send', 'send', 'crash', 'receive', 'receive', 'receive', 'detect'],
    );
  });

  fault('a reader that only claims to read has crashed, before much piles up', async (hub) => {
    const stream = compile(STREAM('1', 'string'));
    let hasCrashed = false;
    const onStep = ({ kind }: Step) => (hasCrashed ||= kind === 'crash');
    const session = hub.open(stream.roles, { maxQueuedBytes: 300_000, onStep });
    await other.speak(session.seats.Consumer, (client) => {
      client.socket.pause();
      client.send({ type: 'receive', from: 'Producer', count: 1000 });
    });
    await stream.roles.Producer.play(session.seats.Producer, async (state: Untyped) => {
      for (let count = 0; count < 999 && !hasCrashed; count++)
        state = await state.send('Consumer', 'item', 'x'.repeat(90_000));
      return state.send('Consumer', 'done');
    });
    other.child.kill('SIGKILL');
    assert.deepEqual((await session.done).crashes, [{ role: 'Consumer', reason: 'it does not read what it is sent' }]);
    await storyOf(stream, session);
  });

  fault(
    'a role that does not join has crashed, and is refused when it comes',
    async (hub) => {
      const stream = compile(STREAM('0'));
      const session = hub.open(stream.roles);
      other.child.kill('SIGSTOP');
      const late = other.play(stream.definition, 'Producer', session.seats.Producer, forEver);
      await stream.roles.Consumer.play(session.seats.Consumer, async (state: Untyped) => {
        letTimePass();
        return (await state.receive('Producer')).next;
      });
      assert.deepEqual(await storyOf(stream, session), ['Producer crashes', 'Consumer detects that Producer crashed']);
      assert.match((await session.done).crashes[0].reason, /did not join within/);
      other.child.kill('SIGCONT');
      assert.equal(await late, 'refused');
    },
    IS_POSIX,
  );

  fault(
    'a SIGSTOP cuts a role off for good, and it is told so after a SIGCONT',
    async (hub) => {
      const { seat, asked, recovers } = awaitingServer(hub);
      const play = other.play(ask.definition, 'Server', seat, async (state) => {
        const continued = new Promise((resolve) => process.once('SIGCONT', resolve));
        const { next } = await state.receive('Client');
        await continued;
        return next.send('Client', 'answer', 42);
      });
      await asked;
      other.child.kill('SIGSTOP');
      letTimePass();
      await recovers(/it missed 3 heartbeats/);
      other.child.kill('SIGCONT');
      assert.equal(await play, 'crashed');
    },
    IS_POSIX,
  );

  fault('a SIGKILL is a crash, after all that was sent before it', async (hub) => {
    const stream = compile(STREAM('4'));
    let sent = 0;
    const session = hub.open(stream.roles, { onStep: () => ++sent === 2 && other.child.kill('SIGKILL') });
    const sendingTwo = async (state: Untyped) => {
      await (await state.send('Consumer', 'item', 1)).send('Consumer', 'item', 2);
      await new Promise(() => undefined);
    };
    assert.equal(await other.play(stream.definition, 'Producer', session.seats.Producer, sendingTwo), 'killed');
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

  // Nothing on a dying hub survives, so here the bystander shows that another hub's sessions do.
  for (const signal of ['SIGKILL', 'SIGSTOP'] as const) {
    fault(
      `a ${signal} of the hub fails its roles, whether they wait for it or not`,
      async () => {
        const seats = await other.host(ask.definition, { heartbeatMs: HELD_MS });
        const stepped = once(other.child, 'message');
        let onAsked = (): void => undefined;
        const asked = new Promise<void>((resolve) => (onAsked = resolve));
        const players = {
          Client: async (state: Untyped) => (await state.send('Server', 'ask', 1, 'q')).receive('Server'),
          Server: async (state: Untyped) => (await state.receive('Client'), onAsked(), forEver()),
        };
        const failures = Object.entries(players).map(([role, player]) =>
          assert.rejects(ask.roles[role].play(seats[role], player), {
            code: 'hub-gone',
            message: signal === 'SIGSTOP' ? /^The hub must not fail.*heartbeats/ : /^The hub must not fail.*connection/,
          }),
        );
        const [[{ step }]] = await Promise.all([stepped, asked]);
        other.child.kill(signal);
        if (signal === 'SIGSTOP') letTimePass();
        await Promise.all(failures);
        ask.replay([step], { toItsEnd: false });
      },
      IS_POSIX,
    );
  }
});

describe('a hub on a shared HTTPS server', () => {
  const start = hubs();
  const ask = compile(ASK());

  it('relays a whole session for those who trust its certificate, and for nobody else', async function () {
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=hub -addext subjectAltName=IP:127.0.0.1';
    const pem = spawnSync('openssl', request.split(' '), { encoding: 'utf8' }).stdout || this.skip();
    const { folder } = project({ 'hub.pem': pem.slice(pem.indexOf('-----BEGIN CERTIFICATE')) });
    const trusting = playerProcess({ NODE_EXTRA_CA_CERTS: join(folder, 'hub.pem') });
    const server = createServer({ key: pem, cert: pem });
    try {
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const session = (await start({ server, heartbeatMs: HELD_MS, joinMs: HELD_MS })).open(ask.roles);
      assert.match(session.seats.Server, /^wss:/);
      await assert.rejects(ask.roles.Server.play(session.seats.Server, answering), /self.signed certificate/);
      const players = {
        Client: async (state: Untyped) =>
          (await (await state.send('Server', 'ask', 1, 'q')).receive('Server')).next.send('Log', 'fine'),
        Server: answering,
        Log: async (state: Untyped) => (await state.receive('Client')).next,
      };
      const plays = Object.entries(players).map(([role, player]) =>
        trusting.play(ask.definition, role, session.seats[role], player),
      );
      assert.deepEqual(await Promise.all(plays), ['finished', 'finished', 'finished']);
      assert.deepEqual(await storyOf(ask, session), ANSWERED);
    } finally {
      trusting.child.kill();
      server.close();
    }
  });
});
