// The browser's build has the native WebSocket in place of `ws`.
import WebSocket from 'ws';
import { SessionError } from '../contract/errors.js';
import { DEFAULT_HEARTBEAT_MS, MISSED_BEATS, packed, type HubFrame, type Welcome } from '../contract/wire.js';
import { Batches } from './batches.js';
import type { Connect } from './endpoint.js';
import { Pulse } from './pulse.js';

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
    url.searchParams.set('arrays', '1');
    for (const type of vets) url.searchParams.append('vets', type);

    const socket = new WebSocket(url.href);
    let trouble = 'the connection to it closed';
    let welcome: Welcome | undefined;
    const isNode = socket.terminate !== undefined;
    const end = (error: SessionError): void => {
      pulse.stop();
      listener.lose(error);
      if (isNode) socket.terminate();
      else socket.close();
    };
    const giveUp = (why: string): void =>
      end(new SessionError('hub-gone', `The hub must not fail, but it is gone: ${why}.`));
    const onSilence = (): void => giveUp('it has missed its heartbeats');
    let pulse = new Pulse(DEFAULT_HEARTBEAT_MS, onSilence);

    socket.onmessage = ({ data }) => {
      pulse.hear();
      for (const frame of framesIn(String(data))) {
        if (!frame) return giveUp('what answers at its address is no hub');
        if (frame.type === 'welcome') {
          welcome = frame;
          pulse.stop();
          pulse = new Pulse(frame.heartbeatMs, onSilence);
        }
        listener.hear(frame);
      }
    };
    socket.onerror = ({ message }) => (trouble = `the connection to it failed${message ? ` (${message})` : ''}`);
    socket.onclose = () => {
      // A role that wakes long after it was cut off, and writes first, loses the hub's last word with the connection.
      // A browser answers pings for a script that stands still.
      if (!welcome || !isNode || !pulse.hasStoodStill) return giveUp(trouble);
      const reason = `its process stood still, and missed ${MISSED_BEATS} heartbeats`;
      end(new SessionError('crashed', `${welcome.role} has been declared crashed: ${reason}.`));
    };
    const write = (frame: string): unknown => socket.readyState === socket.OPEN && socket.send(frame);
    const batches = new Batches((frames) => packed(frames, welcome?.maxFrameBytes).forEach(write));
    return {
      send: (frames) => (batches.flush(), frames.forEach(write)),
      stream: (frame) => (isNode ? batches.add(frame) : write(frame)),
      close: () => socket.close(),
    };
  };
}

/** With `null` for what is no frame. */
function framesIn(text: string): (HubFrame | null)[] {
  try {
    const parsed = JSON.parse(text);
    return Array.isArray(parsed) ? parsed : [parsed];
  } catch {
    return [null];
  }
}
