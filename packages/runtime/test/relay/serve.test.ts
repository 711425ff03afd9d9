import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import WebSocket, { WebSocketServer } from 'ws';
import { serve } from '../../src/hub.js';
import { ASK, compile, STREAM } from '../support/protocols.js';
import { answering, askers, hubs, rawClient, storyOf } from '../support/sessions.js';

describe('the hub', () => {
  const start = hubs();
  const ask = compile(ASK());
  const answer = (fields: object) => ({ type: 'send', to: 'Client', label: 'answer', payload: [42], ...fields });

  it('can be played by a client that follows the page on the wire', async () => {
    const session = (await start()).open(ask.roles);
    const heard = askers(ask, session, { deep: [null] });
    const server = await rawClient(session.seats.Server);
    assert.equal((await server.next('welcome')).role, 'Server');
    server.send({ type: 'receive', from: 'Client' });
    assert.deepEqual(await server.next('message'), {
      type: 'message',
      from: 'Client',
      label: 'ask',
      payload: [1, { deep: [null] }],
    });
    server.send(answer({}));
    assert.deepEqual(await server.next('permit'), { type: 'permit', to: 'Client', count: 1 });
    await server.next('finished');
    assert.deepEqual(await heard, ['answer', 42]);
    await storyOf(ask, session);
  });

  const faults: Record<string, [frame: unknown, reason: RegExp]> = {
    'a wrong label': [answer({ label: '__proto__' }), /had to send `answer` to Client/],
    'a wrong peer': [answer({ to: 'Log' }), /had to send `answer` to Client/],
    'a wrong payload': [answer({ payload: ['secret'] }), /value 1 of `answer` must be a safe integer/],
    'an integer that is not safe': [answer({ payload: [2 ** 53] }), /safe integer/],
    'a receive out of turn': [{ type: 'receive', from: 'Client' }, /out of turn/],
    'broken JSON': ['{"type":', /not JSON/],
    'JSON that is no frame': ['null', /no well-formed/],
    'a payload nested beyond the stack': [
      JSON.stringify(answer({})).replace('42', '['.repeat(4e4) + ']'.repeat(4e4)),
      /too deeply|safe integer/,
    ],
    'an oversized frame': [answer({ padding: 'x'.repeat(1e5) }), /a frame may have 100,000 bytes/],
  };
  for (const [name, [frame, reason]] of Object.entries(faults)) {
    it(`takes ${name} for a crash, which no other session notices`, async () => {
      const hub = await start({ maxFrameBytes: 1e5 });
      const [session, other] = [hub.open(ask.roles), hub.open(ask.roles)];
      const [heard, heardByOther] = [askers(ask, session), askers(ask, other)];
      const server = await rawClient(session.seats.Server);
      server.send({ type: 'receive', from: 'Client' });
      await server.next('message');
      server.send(frame);
      server.send(answer({}));
      if (name.includes('oversized')) assert.equal((await server.closed)[0], 1009);
      else assert.match((await server.next('error')).message, reason);
      assert.deepEqual(await heard, ['crash']);
      assert.match((await session.done).crashes[0].reason, reason);
      await storyOf(ask, session);
      await ask.roles.Server.play(other.seats.Server, answering);
      assert.deepEqual(await heardByOther, ['answer', 42]);
    });
  }

  it('takes a role that never joins for crashed', async () => {
    const stream = compile(STREAM('0'));
    const session = (await start()).open(stream.roles, { joinMs: 1 });
    assert.deepEqual(await storyOf(stream, session), ['Producer crashes', 'Consumer crashes']);
    assert.equal((await session.done).crashes[0].reason, 'it did not join within 1 ms');
    await assert.rejects(stream.roles.Producer.play(session.seats.Producer, answering), { code: 'refused' });
  });

  it('takes a reader that only claims to read for crashed, before much piles up', async () => {
    const stream = compile(STREAM('1', 'string'));
    const session = (await start({ maxQueuedBytes: 600_000 })).open(stream.roles);
    const reader = await rawClient(session.seats.Consumer);
    reader.socket.pause();
    for (let count = 0; count < 201; count++) reader.send({ type: 'receive', from: 'Producer' });
    await stream.roles.Producer.play(session.seats.Producer, async (state) => {
      for (let count = 0; count < 200; count++) state = await state.send('Consumer', 'item', 'x'.repeat(100_000));
      return state.send('Consumer', 'done');
    });
    reader.socket.terminate();
    assert.deepEqual((await session.done).crashes, [{ role: 'Consumer', reason: 'it does not read what it is sent' }]);
    await storyOf(stream, session);
  });

  it('refuses a guessed, wrong or used seat, and stale code, while the session goes on', async () => {
    const session = (await start()).open(ask.roles);
    const { Server, Log } = session.seats;
    const refused = (roles: typeof ask.roles, seat: string, message: RegExp) =>
      assert.rejects(roles.Server.play(seat, answering), { code: 'refused', message });
    await refused(ask.roles, `${Server.slice(0, -4)}0000`, /no such seat/);
    await refused(ask.roles, Log, /for Log, not for Server/);
    await refused(compile(ASK('queues 1')).roles, Server, /another version/);
    const commented = compile(`// Only the layout is new.\n${ASK()}`).roles;
    const again = async (state: unknown) => (await refused(ask.roles, Server, /has been used/), answering(state));
    await Promise.all([askers(ask, session), commented.Server.play(Server, again)]);
    assert.equal((await storyOf(ask, session)).length, 3);
  });

  it('makes long seats, and keeps them out of what is logged', async () => {
    const session = (await start()).open(ask.roles);
    assert.match(session.seats.Log, /^ws:\/\/127\.0\.0\.1:\d+\/crashstop\/[\w-]{32}$/);
    assert.doesNotMatch(inspect(session, { depth: 9 }) + JSON.stringify(session), /crashstop\//);
  });

  it('opens only so many sessions at once, and checks its options', async () => {
    const hub = await start({ maxSessions: 1 });
    const session = hub.open(ask.roles);
    assert.throws(() => hub.open(ask.roles), /full/);
    session.cancel();
    await assert.rejects(session.done, { code: 'cancelled' });
    hub.open(ask.roles);
    assert.throws(() => hub.open({}), /crashstop generate/);
    await assert.rejects(serve({ heartbeatMs: NaN }), /heartbeatMs must be a whole number/);
    await assert.rejects(serve({ heartBeatMs: 1 } as object), /no option heartBeatMs/);
  });

  it('fails its sessions when it is closed', async () => {
    const hub = await start();
    const session = hub.open(ask.roles);
    const closing = (state: unknown) => (void hub.close(), answering(state));
    await assert.rejects(ask.roles.Server.play(session.seats.Server, closing), { code: 'hub-gone' });
    await assert.rejects(session.done, { code: 'hub-gone' });
  });

  it('shares an HTTP server with its pages and its other sockets', async () => {
    const server = createServer((_, response) => response.end('page'));
    const own = new WebSocketServer({ noServer: true });
    server.on(
      'upgrade',
      (request, stream, head) =>
        request.url === '/own' && own.handleUpgrade(request, stream, head, (socket) => socket.close()),
    );
    const hub = await start({ server });
    assert.throws(() => hub.open(ask.roles), /not listening/);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
    const session = hub.open(ask.roles);
    await Promise.all([askers(ask, session), ask.roles.Server.play(session.seats.Server, answering)]);
    await storyOf(ask, session);
    await once(new WebSocket(`ws://${address}/own`), 'open');
    await hub.close();
    assert.equal(await (await fetch(`http://${address}`)).text(), 'page');
    server.close().closeAllConnections();
  });

  it('shares an HTTPS server', async function () {
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -subj /CN=hub -addext subjectAltName=IP:127.0.0.1';
    const pem = spawnSync('openssl', request.split(' '), { encoding: 'utf8' }).stdout || this.skip();
    const server = createTlsServer({ key: pem, cert: pem });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { seats } = (await start({ server })).open(ask.roles);
    assert.match(seats.Log, /^wss:/);
    const [welcome] = await once(new WebSocket(seats.Log, { ca: pem }), 'message');
    assert.equal(JSON.parse(welcome).role, 'Log');
    server.close();
  });
});
