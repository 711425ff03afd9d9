import { end, protocolOf, rec, receive, send } from '../../core/test/support/build.js';

/** Boss crashes, Worker's answer is lost, and Backup notices, then polls Monitor for ever while Client waits. */
export const failover = protocolOf(
  {
    Boss: send('Worker', { task: [['int'], receive('Worker', { done: send('Client', { result: end }) })] }),
    Worker: receive('Boss', { task: [['int'], send('Boss', { done: end })], crash: end }),
    Backup: receive('Boss', { crash: rec('Poll', send('Monitor', { poll: 'Poll' })) }),
    Monitor: rec('Poll', receive('Backup', { poll: 'Poll' })),
    Client: receive('Backup', { result: end }),
  },
  { reliable: ['Worker', 'Backup', 'Monitor', 'Client'] },
);

export const starvation = {
  steps: [
    { kind: 'message', from: 'Boss', to: 'Worker', label: 'task' },
    { kind: 'crash', role: 'Boss' },
    { kind: 'lost', from: 'Worker', to: 'Boss', label: 'done' },
    { kind: 'detect', role: 'Backup', crashed: 'Boss' },
    { kind: 'message', from: 'Backup', to: 'Monitor', label: 'poll' },
  ],
  loopStart: 4,
  roles: ['Client'],
} as const;

/** `name` as a role, and as the label that it sends. */
export function naming(name) {
  const protocol = protocolOf({ [name]: send('Q', { [name]: end }), Q: receive(name, { [name]: end }) });
  const steps = [{ kind: 'message', from: name, to: 'Q', label: name }] as const;
  return { protocol, counterexample: { steps, loopStart: null, roles: [] } };
}

/** One role with `length` sends in a row; with `restarts`, each may also go back to the first. */
export function chain(length, restarts = false) {
  const nodes = Array.from({ length }, (_, index) => ({
    kind: 'send' as const,
    peer: 'Q',
    branches: [
      { label: `m${index}`, payloads: [], next: index + 1 },
      ...(restarts ? [{ label: 'again', payloads: [], next: 0 }] : []),
    ],
  }));
  return {
    nodes: [...nodes, { kind: 'end' as const }],
    roles: [{ name: 'P', reliable: true, start: 0 }],
    maxCrashes: null,
  };
}
