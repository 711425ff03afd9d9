import type { Duplex } from 'node:stream';
import { countOf } from '@crashstop/core';
import type { WebSocket } from 'ws';
import type { SessionErrorCode } from '../contract/errors.js';
import { CLOSING_MS, MISSED_BEATS, packed, type HubFrame, type Link } from '../contract/wire.js';

export interface ConnectionListener {
  hear(text: string, bytes: number): void;
  lose(reason: string): void;
}

export interface ConnectionLimits {
  readonly heartbeatMs: number;
  readonly maxFrameBytes: number;
  /** More than this can pile up only for a client that claims to have read what it has not. */
  readonly maxUnsentBytes: number;
  readonly readsArrays?: boolean;
}

const BEAT = JSON.stringify({ type: 'beat' } satisfies HubFrame);

/** Watches over a role's connection. `stream` is what the WebSocket writes to. */
export function attend(
  socket: WebSocket,
  stream: Duplex,
  limits: ConnectionLimits,
  listener: ConnectionListener,
): Link {
  const lose = (reason: string): void => {
    listener.lose(reason);
    // The session's last word, if it has one yet, goes out first.
    setImmediate(() => hangUp(socket));
  };
  const send = (frames: readonly string[]): void => {
    stream.cork();
    for (const frame of limits.readsArrays ? packed(frames) : frames) socket.send(frame);
    stream.uncork();
    loseIfNotReading();
  };
  const loseIfNotReading = (): void => {
    if (socket.bufferedAmount > limits.maxUnsentBytes && socket.readyState === socket.OPEN)
      lose('it does not read what it is sent');
  };

  // Beats are counted, and not timed, so that a pause of the hub's own is held against nobody.
  let missed = 0;
  const timer = setInterval(() => {
    if (missed++ === MISSED_BEATS) return lose(`it missed ${MISSED_BEATS} heartbeats`);
    socket.ping();
    // A browser's script sees no pings.
    send([BEAT]);
  }, limits.heartbeatMs);

  stream.on('data', () => (missed = 0));
  socket.on('message', (data: Buffer) => listener.hear(data.toString(), data.length));
  socket.on('ping', loseIfNotReading);
  socket.on('error', ({ code }: NodeJS.ErrnoException) =>
    lose(
      code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
        ? `it sent too much: a frame may have ${countOf(limits.maxFrameBytes, 'byte')}`
        : 'it broke the WebSocket protocol',
    ),
  );
  socket.on('close', () => {
    clearInterval(timer);
    listener.lose('its connection closed');
  });
  return { send, close: () => hangUp(socket) };
}

export function refuse(socket: WebSocket, message: string, code: SessionErrorCode = 'refused'): void {
  socket.on('error', () => socket.terminate());
  socket.send(JSON.stringify({ type: 'error', code, message } satisfies HubFrame));
  hangUp(socket);
}

/** Closes politely, but does not wait long for a client that is frozen. */
export function hangUp(socket: WebSocket): void {
  if (socket.readyState === socket.CLOSED) return;
  socket.close(1000);
  const timer = setTimeout(() => socket.terminate(), CLOSING_MS);
  socket.once('close', () => clearTimeout(timer));
}
