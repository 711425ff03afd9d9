// The browser's build has the native WebSocket in place of `ws`.
import WebSocket from 'ws';
import { SessionError } from '../contract/errors.js';
import { DEFAULT_HEARTBEAT_MS, MISSED_BEATS, type HubFrame } from '../contract/wire.js';
import type { Connect } from './endpoint.js';

/** No error quotes the seat, which is a secret. */
export function connectTo(seat: string): Connect {
  return ({ fingerprint = '', role = '', vets }, listener) => {
    if (typeof seat !== 'string' || !/^wss?:\/\/[^#]*$/.test(seat) || !URL.canParse(seat))
      throw new SessionError(
        'refused',
        `That is no seat for ${role}: a seat is a ws: or wss: URL from \`session.seats\`.`,
      );
    const url = new URL(seat);
    url.searchParams.set('fingerprint', fingerprint);
    url.searchParams.set('role', role);
    for (const type of vets) url.searchParams.append('vets', type);

    const socket = new WebSocket(url.href);
    let trouble = 'the connection to it closed';
    let missed = 0;
    let timer: ReturnType<typeof setInterval> | undefined;
    const giveUp = (why: string): void => {
      clearInterval(timer);
      listener.lose(new SessionError('hub-gone', `The hub must not fail, but it is gone: ${why}.`));
      if (socket.terminate) socket.terminate();
      else socket.close();
    };
    const expectBeats = (heartbeatMs: number): void => {
      clearInterval(timer);
      timer = setInterval(() => ++missed > MISSED_BEATS && giveUp('it has missed its heartbeats'), heartbeatMs);
    };
    expectBeats(DEFAULT_HEARTBEAT_MS);

    socket.onmessage = ({ data }) => {
      missed = 0;
      const frame = frameIn(String(data));
      if (!frame) return giveUp('what answers at its address is no hub');
      if (frame.type === 'welcome') expectBeats(frame.heartbeatMs);
      listener.hear(frame);
    };
    socket.onerror = ({ message }) => (trouble = `the connection to it failed${message ? ` (${message})` : ''}`);
    socket.onclose = () => giveUp(trouble);
    return {
      send: (frames) => frames.forEach((frame) => socket.readyState === socket.OPEN && socket.send(frame)),
      close: () => socket.close(),
    };
  };
}

function frameIn(text: string): HubFrame | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}
