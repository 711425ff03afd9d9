// Protocols, and programs that play them. Each program checks itself when it is run.

export const PROTOCOLS = {
  shop: `type <typescript> "Order" from "./model.js" as Item;
    type Note;
    /** Buying one thing. */
    global protocol Order(/** Anyone. */ role Buyer, reliable role Shop, reliable role Bank) {
      choice at Buyer {
        /** What is wanted. */
        order(item: Item, Note) from Buyer to Shop;
        choice at Shop { charge(cents: int) from Shop to Bank; } or { gift(string) from Shop to Bank; }
        receipt() from Shop to Buyer;
      } or {
        crash from Buyer to Shop;
        abort() from Shop to Bank;
      }
    }
    protocol Spare(role Main, reliable role Backup, reliable role Log) {
      local Main { rec Work { choice at Main { note() to Log; continue Work; } or { bye() to Log; } } }
      local Backup { crash from Main; }
      local Log { rec L { choice at Main { note() from Main; continue L; } or { bye() from Main; } or { crash from Main; } } }
    }`,

  commit: `const N = 50;
    protocol Commit(reliable role Chair, role Voter[N]) {
      local Chair { prepare() to Voter; do Collect[1, 0]; }
      local Collect[i, ayes] at Chair {
        if i <= N {
          choice at Voter[i] { yes() from Voter[i]; do Collect[i + 1, ayes + 1]; }
          or { no() from Voter[i]; do Collect[i + 1, 0]; }
          or { crash from Voter[i]; do Collect[i + 1, 0]; }
        } else if ayes == N { commit() to Voter; } else { abort() to Voter; }
      }
      local Voter {
        prepare() from Chair;
        choice at Voter { yes() to Chair; } or { no() to Chair; }
        choice at Chair { commit() from Chair; } or { abort() from Chair; }
      }
    }`,

  pool: `const N = 4;
    global protocol Pool(reliable role Front, role Worker[N]) ensures deadlock-free {
      rec Next {
        choice at Front for i in 1..N {
          job(int) from Front to Worker[i];
          choice at Worker[i] { done(int) from Worker[i] to Front; } or { crash from Worker[i] to Front; }
          continue Next;
        } or {
          halt() from Front to Worker;
        }
      }
    }
    global protocol Poll(reliable role Boss, reliable role Node[N]) {
      for i in 1..N { ask() from Boss to Node[i]; tell(int) from Node[i] to Boss; }
    }`,

  odd: `type \`__proto__\`;
    protocol Promise(reliable role then, reliable role __proto__, reliable role \`a */ b\`) {
      local then {
        /** @ts-expect-error: a \\u002a/ stays\u00a0text. */
        choice at then { then(class: int) to __proto__; } or { __proto__(\`__proto__\`) to __proto__; } or { 200() to __proto__; }
        or { () to __proto__; } or { \`it's "\${x}" \\ */\`() to __proto__; } or { 注文() to __proto__; } or { new() to __proto__; }
      }
      local __proto__ {
        choice at then { then(int) from then; } or { __proto__(\`__proto__\`) from then; } or { 200() from then; }
        or { () from then; } or { \`it's "\${x}" \\ */\`() from then; } or { 注文() from then; } or { new() from then; }
        constructor() to \`a */ b\`;
      }
      local \`a */ b\` { constructor() from __proto__; }
    }
    global protocol Message(reliable role A, reliable role B) { m() from A to B; }
    global protocol class(reliable role A, reliable role B) { m() from A to B; }
    global protocol \`1 two\`(reliable role A, reliable role B) { m() from A to B; }`,
};

export const MODEL = 'export interface Order { name: string }';

export const PROGRAM = `
import { serve } from 'crashstop/hub';
import type { Finished, Player } from 'crashstop/runtime';
import { explore } from 'crashstop/testing';
import { Commit, type CommitChair, type CommitChairState, type CommitVoter } from './commit.js';
import { Promise as Odd, Message, class as Class, _1two } from './odd.js';
import { Poll, Pool, type PollBossState, type PoolFrontState } from './pool.js';
import { Order, Spare } from './shop.js';

export const results: unknown[] = [];
const hub = await serve();

const order = hub.open(Order);
await Promise.all([
  Order.Buyer.play(order.seats.Buyer, async (start) => {
    const ordered = await start.send('Shop', 'order', { name: 'tea' }, ['any', 'JSON']);
    return (await ordered.receive('Shop')).next;
  }),
  Order.Shop.play(order.seats.Shop, async (start) => {
    const got = await start.receive('Buyer');
    if (got.label === 'crash') return got.next.send('Bank', 'abort');
    const [item] = got.payload;
    const charged = await got.next.send('Bank', 'charge', item.name.length);
    return charged.send('Buyer', 'receipt');
  }),
  Order.Bank.play(order.seats.Bank, async (start) => {
    const got = await start.receive('Shop');
    if (got.label === 'charge') results.push(got.payload[0] + 1);
    return got.next;
  }),
]);

const spare = await explore(Spare, {
  Main: async (start) => (await start.send('Log', 'note')).send('Log', 'bye'),
  Backup: async (start) => (await start.watch('Main')).next,
  async Log(state) {
    for (;;) {
      const got = await state.receive('Main');
      if (got.label !== 'note') return got.next;
      state = got.next;
    }
  },
});
results.push(spare.runs);

async function chair(start: CommitChair): Promise<Finished> {
  let state: CommitChairState = start;
  let ayes = 0;
  while (state.at === 'SendsPrepare') state = await state.send(state.peer, 'prepare');
  while (state.at === 'Collect') {
    const vote = await state.receive(state.peer);
    if (vote.label === 'yes') ayes++;
    state = vote.next;
  }
  results.push([ayes, state.at]);
  while (state.at === 'SendsCommit') state = await state.send(state.peer, 'commit');
  while (state.at === 'SendsAbort') state = await state.send(state.peer, 'abort');
  return state;
}
export const switching: Player<CommitChair> = async (state: CommitChairState) => {
  for (;;) {
    switch (state.at) {
      case 'SendsPrepare': state = await state.send(state.peer, 'prepare'); break;
      case 'Collect': { const vote = await state.receive(state.peer); state = vote.next; break; }
      case 'SendsCommit': state = await state.send(state.peer, 'commit'); break;
      case 'SendsAbort': state = await state.send(state.peer, 'abort'); break;
      case 'end': return state;
    }
  }
};
for (const against of [0, 17]) {
  const voter: Player<CommitVoter> = async (start, { index }) => {
    const voted = await (await start.receive('Chair')).next.send('Chair', index === against ? 'no' : 'yes');
    return (await voted.receive('Chair')).next;
  };
  const { seats } = hub.open(Commit);
  await Promise.all([
    Commit.Chair.play(seats.Chair, chair),
    Commit['Voter[1]'].play(seats['Voter[1]'], voter),
    ...Commit.Voter.members.slice(1).map((name) => Commit.Voter.play(seats[name], voter)),
  ]);
}

const pool = await explore(Pool, {
  async Front(next) {
    for (const worker of Pool.Worker.members) {
      const sent = await next.send(worker, 'job', 1);
      next = (await sent.receive(worker)).next;
    }
    let state: PoolFrontState = await next.send('Worker[1]', 'halt');
    while (state.at === 'SendsHalt') state = await state.send(state.peer, 'halt');
    return state;
  },
  async Worker(state) {
    for (;;) {
      const got = await state.receive('Front');
      if (got.label === 'halt') return got.next;
      state = await got.next.send('Front', 'done', ...got.payload);
    }
  },
}, { maxRuns: 20 });
results.push(pool.runs);

await explore(Poll, {
  async Boss(start) {
    let state: PollBossState = start;
    let sum = 0;
    while (state.at === 'SendsAsk') {
      const asked = await state.send(state.peer, 'ask');
      const told = await asked.receive(asked.peer);
      sum += told.payload[0];
      state = told.next;
    }
    results.push(sum);
    return state;
  },
  Node: async (start, { index }) => (await start.receive('Boss')).next.send('Boss', 'tell', index),
});

for (const label of ['__proto__', 'then', '200', '', 'it\\'s "\${x}" \\\\ */', '注文', 'new'] as const) {
  const { seats } = hub.open(Odd);
  await Promise.all([
    Odd.then.play(seats.then, (start) =>
      label === 'then' || label === '__proto__' ? start.send('__proto__', label, 1) : start.send('__proto__', label)),
    Odd.__proto__.play(seats.__proto__, async (start) => {
      const got = await start.receive('then');
      results.push(got.label === label);
      return got.next.send('a */ b', 'constructor');
    }),
    Odd['a */ b'].play(seats['a */ b'], async (start) => (await start.receive('__proto__')).next),
  ]);
}
results.push([Message, Class, _1two].map(Object.keys).join());
await hub.close();
`;

export const RESULTS = [4, 3, [50, 'SendsCommit'], [49, 'SendsAbort'], 20, 10, ...Array(7).fill(true), 'A,B,A,B,A,B'];
