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

const fromPrimary = (kind, label, to = 'Backup') => ({ kind, from: 'Primary', to, label });

/** A run of `lostWrite` in which one message is read, one dropped and one left unread. */
export const dyingPrimary = {
  steps: [
    fromPrimary('send', 'copy'),
    fromPrimary('send', 'seal'),
    fromPrimary('send', 'ack', 'Client'),
    { kind: 'crash', role: 'Primary' } as const,
    fromPrimary('drop', 'seal'),
    fromPrimary('receive', 'copy'),
  ],
  loopStart: null,
  roles: [],
};

/** Hub has told `V[2]`, and waits for `V[4]`. All the members wait for Hub. */
export function gathering(size) {
  const names = Array.from({ length: size }, (_, index) => `V[${index + 1}]`);
  const members = Object.fromEntries(names.map((name) => [name, receive('Hub', { go: end })]));
  const protocol = protocolOf({ Hub: send('V[2]', { go: receive('V[4]', { done: end }) }), ...members });
  const steps = [{ kind: 'message', from: 'Hub', to: 'V[2]', label: 'go' }] as const;
  return { protocol, counterexample: { steps, loopStart: null, roles: ['Hub', ...names.toSpliced(1, 1)] } };
}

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
