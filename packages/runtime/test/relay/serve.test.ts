import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import WebSocket, { WebSocketServer } from 'ws';
import { serve } from '../../src/hub.js';
import { ASK, compile, STREAM } from '../support/protocols.js';
import { answering, askers, hubs, producing, rawClient, storyOf } from '../support/sessions.js';

describe('the hub', () => {
  const start = hubs();
  const ask = compile(ASK());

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
    server.send({ type: 'send', to: 'Client', label: 'answer', payload: [42] });
    assert.deepEqual(await server.next('permit'), { type: 'permit', to: 'Client', count: 1 });
    await server.next('finished');
    assert.deepEqual(await heard, ['answer', 42]);
    await storyOf(ask, session);
  });

  it("refuses another role's seat, and stale code, while the session goes on", async () => {
    const session = (await start()).open(ask.roles);
    const { Server, Log } = session.seats;
    const refused = (roles: typeof ask.roles, seat: string, message: RegExp) =>
      assert.rejects(roles.Server.play(seat, answering), { code: 'refused', message });
    await refused(ask.roles, Log, /for Log, not for Server/);
    await refused(compile(ASK('queues 1')).roles, Server, /another version/);
    const commented = compile(`// Only the layout is new.\n${ASK()}`).roles;
    await Promise.all([askers(ask, session), commented.Server.play(Server, answering)]);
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
    await assert.rejects(serve(0 as never), /options in an object/);
    await assert.rejects(serve({ server: (() => undefined) as never }), /must be an HTTP or HTTPS server/);
  });

  it('tells a role that comes after its session has failed which assumption broke', async () => {
    const session = (await start()).open(ask.roles);
    const { Client, Server } = session.seats;
    await assert.rejects(
      ask.roles.Client.play(Client, () => assert.fail('broken')),
      /broken/,
    );
    const broken = { code: 'reliable-crashed', message: /^Client was assumed to be reliable/ };
    await assert.rejects(session.done, broken);
    await assert.rejects(ask.roles.Server.play(Server, answering), broken);
    await assert.rejects(ask.roles.Client.play(Client, answering), { code: 'refused' });
  });

  it('fails its sessions when it is closed', async () => {
    const hub = await start();
    const session = hub.open(ask.roles);
    const closing = (state: unknown) => (void hub.close(), answering(state));
    await assert.rejects(ask.roles.Server.play(session.seats.Server, closing), { code: 'hub-gone' });
    await assert.rejects(session.done, { code: 'hub-gone' });
  });

  it('packs small frames into an array, only for a client that asks', async () => {
    const stream = compile(STREAM('4', 'string'));
    const firstFrame = async (query: string, item: string) => {
      const session = (await start()).open(stream.roles);
      await stream.roles.Producer.play(session.seats.Producer, producing([item]));
      const [data] = await once(new WebSocket(session.seats.Consumer + query), 'message');
      return JSON.parse(String(data));
    };
    const packed = await firstFrame('?arrays=1', 'small');
    assert.deepEqual(
      packed.map(({ type }) => type),
      ['welcome', 'message', 'message'],
    );
    assert.equal((await firstFrame('', 'small')).type, 'welcome');
    assert.equal((await firstFrame('?arrays=1', 'large'.repeat(20_000))).type, 'welcome');
  });

  it('takes an array of frames one by one, and counts the bytes of each', async () => {
    const stream = compile(STREAM('8', 'string'));
    const session = (await start({ maxQueuedBytes: 1000 })).open(stream.roles);
    const producer = await rawClient(session.seats.Producer);
    const items = ['a', 'é'.repeat(300), 'é'.repeat(200), 'b'];
    producer.send(items.map((item) => ({ type: 'send', to: 'Consumer', label: 'item', payload: [item] })));
    assert.match((await producer.next('error')).message, /over 1,000 bytes/);
    const consumer = await rawClient(session.seats.Consumer);
    consumer.send({ type: 'receive', from: 'Producer', count: 3 });
    for (const payload of [[items[0]], [items[1]], []])
      assert.deepEqual((await consumer.next('message')).payload, payload);
  });

  it('takes null for a field that is left out', async () => {
    const session = (await start()).open(ask.roles);
    const heard = askers(ask, session);
    const server = await rawClient(`${session.seats.Server}?vets=Query`);
    await server.next('vet');
    server.send({ type: 'verdict', from: 'Client', problem: null });
    server.send({ type: 'receive', from: 'Client', count: null });
    server.send({ type: 'send', to: 'Client', label: 'answer', payload: [7], awaits: null });
    assert.deepEqual(await heard, ['answer', 7]);
  });

  it('shares a server with another hub only at a path of its own', async () => {
    const server = createServer();
    await start({ server, path: '/a/b' });
    for (const path of ['/a/b', '/a', '/a/b/c']) await assert.rejects(start({ server, path }), /has a hub at \/a\/b /);
    const hub = await start({ server, path: '/a/bc' });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const session = hub.open(ask.roles);
    await assert.rejects(once(new WebSocket(new URL('/other', session.seats.Server)), 'open'), /404/);
    await Promise.all([askers(ask, session), ask.roles.Server.play(session.seats.Server, answering)]);
    server.close();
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
});
