import { once } from 'node:events';
import WebSocket from 'ws';

/** A client that speaks the wire itself. */
export async function rawClient(seat) {
  const socket = new WebSocket(seat);
  const frames = [];
  socket.on('message', (data) => frames.push(JSON.parse(String(data))));
  const closed = new Promise((resolve) => socket.once('close', resolve));
  await once(socket, 'open');
  return {
    socket,
    /** Gives the close code. */
    closed,
    send: (frame) => socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame)),
    /** The next frame of a type. */
    async next(type) {
      while (!frames.some((frame) => frame.type === type)) await once(socket, 'message');
      return frames.splice(0, frames.findIndex((frame) => frame.type === type) + 1).at(-1);
    },
  };
}
