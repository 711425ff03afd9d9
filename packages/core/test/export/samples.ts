import type { Protocol } from '../../src/model/protocol.js';
import type { Rule, RuleCase } from '../../src/model/rules.js';
import { choose, end, protocolOf, rec, receive, send } from '../support/build.js';

const worker = rec('X', receive('Front', { job: send('Front', { done: 'X' }), halt: end }));
const answer = (peer: string) => receive(peer, { done: 'Next', crash: 'Next' });

/** Front hands each job to a worker of its choice. */
export const balancer = protocolOf(
  {
    Front: rec(
      'Next',
      choose({
        'Worker[1]': { job: answer('Worker[1]'), halt: send('Worker[2]', { halt: end }) },
        'Worker[2]': { job: answer('Worker[2]') },
      }),
    ),
    'Worker[1]': worker,
    'Worker[2]': worker,
  },
  { reliable: ['Front'] },
);

export const received = (label: string, to?: string) => [{ kind: 'received', label, to: to && [to] } as const];
export const ruleOf = (name: string, ...cases: RuleCase[]): Rule => ({ name, cases });

/** Primary acknowledges a write whose copies may still be in its buffer. */
export const lostWrite = (volatile: boolean, rules?: Rule[]): Protocol =>
  protocolOf(
    {
      Primary: send('Backup', { copy: [['int'], send('Backup', { seal: send('Client', { ack: end }) })] }),
      Backup: receive('Primary', { copy: [['real'], receive('Primary', { seal: end, crash: end })], crash: end }),
      Client: receive('Primary', { ack: end, crash: end }),
    },
    { reliable: ['Client'], queues: { capacity: 2, volatile }, rules },
  );
