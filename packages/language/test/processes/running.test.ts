import assert from 'node:assert/strict';
import { describeStep, laneStep, runProcess, type ProcessDefinition, type RunOptions } from '@crashstop/core';
import { analyse } from '../../src/index.js';
import { load } from '../support/files.js';
import { LOOKUP_PLAYERS, SINK, withProtocols } from './fixtures.js';

function runner(text: string) {
  const { processes, file } = analyse(load(withProtocols(text)));
  const main = [...processes.program.processes.values()].find(({ name }) => name === 'main') as ProcessDefinition;
  return (options?: RunOptions) => {
    const result = runProcess(processes.program, main, options);
    const { kind, message, at } = result.outcome;
    return {
      result,
      kind,
      message,
      source: at === undefined ? undefined : file.textDocument.getText(processes.map.locate(at).range),
      steps: result.steps.map((step) => describeStep(laneStep(result, step))),
      printed: result.printed.map((line) => line.text),
    };
  };
}

const run = (text: string, options?: RunOptions) => runner(text)(options);
const seeds = Array.from({ length: 60 }, (_, seed) => seed);
const LOOKUP_MAIN = `${LOOKUP_PLAYERS}
  process main() { new s: Lookup; par { client(s[Client]); } and { server(s[Server]); } and { backup(s[Backup]); } }`;
const DELEGATION = `${LOOKUP_PLAYERS}
  process main() {
    new s: Lookup; new h: Hand;
    par { client(s[Client]); } and { backup(s[Backup]); }
    and { receive s[Server][Client] query(host); send h[Giver][Taker] job(s[Server]); }
    and { receive h[Taker][Giver] job(line); send line[Client] answer(7); }
  }`;

describe('running processes', () => {
  it('finishes with a watcher left at rest', () => {
    const { kind, steps, printed, result } = run(LOOKUP_MAIN);
    assert.deepEqual(
      { kind, steps, printed },
      { kind: 'finished', steps: ['Client → Server: query("a")', 'Server → Client: answer(1)'], printed: ['server 1'] },
    );
    assert.deepEqual(
      result.blocked.map(({ role, watching }) => [role, watching]),
      [['Backup', true]],
    );
  });

  it('loses messages to a crashed role, and detects the crash', () => {
    const { steps, printed } = run(LOOKUP_MAIN, { crashes: [{ role: 'Server', action: 1 }] });
    assert.equal(steps[0], 'Server crashes');
    assert.ok(
      steps.includes('Client → Server: query("a") (lost)') && steps.includes('Backup detects that Server crashed'),
    );
    assert.deepEqual(printed, ['backup 2']);
  });

  it('says which crashes never came', () => {
    assert.deepEqual(run(LOOKUP_MAIN, { crashes: [{ role: 'Server', action: 3 }] }).result.missedCrashes, [
      { role: 'Server', action: 3 },
    ]);
  });

  it('hands an endpoint on', () => assert.deepEqual(run(DELEGATION).printed, ['server 7']));

  it('crashes an endpoint that is sent to a crashed role', () => {
    const { steps, printed } = run(DELEGATION, { crashes: [{ role: 'Taker', action: 1 }] });
    assert.equal(steps[steps.indexOf('h[Giver] → h[Taker]: job(s[Server]) (lost)') + 1], 's[Server] crashes');
    assert.deepEqual(printed, ['backup 2']);
  });

  it('crashes a delegated endpoint with its new holder, whose finished endpoint stays as it is', () => {
    const { steps } = run(DELEGATION, { crashes: [{ role: 'Server', action: 2 }] });
    assert.deepEqual(
      steps.filter((step) => step.endsWith('crashes')),
      ['s[Server] crashes'],
    );
  });

  it('takes down every endpoint that a process holds', () => {
    const text = `${LOOKUP_PLAYERS} process main() {
      new a: Lookup; new b: Lookup;
      par { client(a[Client]); } and { backup(a[Backup]); } and { client(b[Client]); } and { backup(b[Backup]); }
      and { receive a[Server][Client] query(x); send a[Server][Client] answer(1); server(b[Server]); }
    }`;
    assert.deepEqual(run(text, { crashes: [{ role: 'Server', action: 2 }] }).printed, ['backup 2', 'backup 2']);
  });

  it('refuses to crash a reliable role, or a process that holds one', () => {
    assert.match(run(LOOKUP_MAIN, { crashes: [{ role: 'Client', action: 9 }] }).message, /Client is reliable/);
    const { kind, message } = run(DELEGATION, { crashes: [{ role: 'Server', action: 1 }] });
    assert.deepEqual([kind, /h\[Giver\], which is reliable/.test(message)], ['refused', true]);
  });

  it('never crashes a role at random that a reliable endpoint is then sent to', () => {
    const start = runner(`${SINK}
      protocol Pass(reliable role A, role B) { local A { e(Stream@Sink) to B; } local B { e(Stream@Sink) from A; } }
      process main() {
        new s: Stream; new p: Pass;
        par { send s[Source][Sink] done; } and { send p[A][B] e(s[Sink]); } and { receive p[B][A] e(c); sink(c); }
      }`);
    for (const seed of seeds)
      assert.deepEqual(start({ seed, chaos: true }).steps, ['p[A] → p[B]: e(s[Sink])', 's[Source] → s[Sink]: done']);
    assert.equal(start({ crashes: [{ role: 'B', action: 1 }] }).kind, 'refused');
  });

  it('always crashes something at random, if anything may crash', () => {
    const start = runner(LOOKUP_MAIN);
    for (const seed of seeds) assert.ok(start({ seed, chaos: true }).steps.includes('Server crashes'));
  });

  it('says which role printed', () => {
    const { result } = run(`${SINK} process main() {
      new s: Stream; print("nobody");
      par { print("sink"); sink(s[Sink]); } and { send s[Source][Sink] item(2); print("source"); send s[Source][Sink] done; }
    }`);
    assert.deepEqual(
      result.printed.map(({ text, by }) => `${text} ${by?.role}`),
      ['nobody undefined', 'sink Sink', 'source Source', '1.0 Sink'],
    );
  });

  it('repeats under a seed, and varies between seeds', () => {
    const start = runner(LOOKUP_MAIN);
    const traces = () => seeds.map((seed) => start({ seed, chaos: true }).steps.join());
    assert.deepEqual(traces(), traces());
    assert.ok(new Set(traces()).size > 3);
  });

  it('reaches err on a label that the receiver lacks', () => {
    const { kind, message, source } = run(
      `${SINK} process main() { new s: Stream; par { sink(s[Sink]); } and { send s[Source][Sink] oops; } }`,
    );
    assert.deepEqual(
      [kind, message, source],
      ['err', 'Source sends `oops` to Sink, which can only receive `item` or `done`.', 'send s[Source][Sink] oops;'],
    );
  });

  it('finds a deadlock of well-typed processes, and says who waits for whom', () => {
    const { kind, message, source } = run(
      `${SINK} process main() { new s: Stream; send s[Source][Sink] done; sink(s[Sink]); }`,
    );
    assert.deepEqual(
      [kind, message, source],
      ['deadlock', 'Source waits to send `done` to Sink.', 'send s[Source][Sink] done;'],
    );
  });

  it('stops at the step limit, and not in a run that just fits', () => {
    const text = `${SINK} process main() { new s: Stream; par { sink(s[Sink]); } and { rec L { send s[Source][Sink] item(1); continue L; } } }`;
    const { kind, steps } = run(text, { maxSteps: 25 });
    assert.deepEqual([kind, steps.length], ['limit', 25]);
    assert.equal(run(LOOKUP_MAIN, { maxSteps: 2 }).kind, 'finished');
  });

  it('stops a process that loops or forks without acting, and lets the others run meanwhile', () => {
    const { kind, printed } = run(
      `${LOOKUP_MAIN.replace('par {', 'par { spin(); } and {')} process spin() { spin(); }`,
    );
    assert.deepEqual([kind, printed], ['limit', ['server 1']]);
    assert.equal(run('process main() { par { main(); } and { main(); } }').kind, 'limit');
  });

  it('runs 10,000 statements in a row', () => {
    assert.deepEqual(run(`process main() { let n = 0; ${'let n = n + 1;\n'.repeat(10_000)} print(n); }`).printed, [
      '10000',
    ]);
  });
});

describe('running expressions', () => {
  const printed = (statements: string) => run(`type Id; process main() { ${statements} }`).printed;

  it('follows precedence, and keeps ints and reals apart', () => {
    assert.deepEqual(
      printed('print(1 + 2 * 3 - -4, 7 / 2, 7 % 2, 7.0 / 2, 2.0 * 2, 10 - 3 - 2, 1 == 1.0, "a" + "b" < "b", ());'),
      ['11 3 1 3.5 4.0 5 true true ()'],
    );
  });

  it('compares and shows opaque values', () =>
    assert.deepEqual(printed('print(Id("a"), Id("a") == Id("a"), Id(1) != Id("1"));'), ['Id("a") true true']));

  it('evaluates no more of && and || than it must', () =>
    assert.deepEqual(printed('print(false && 1 / 0 == 1, true || 1 / 0 == 1);'), ['false true']));

  it('lets a loop count, and each part of a par have its own variables', () => {
    assert.deepEqual(
      printed(
        'let i = 0; rec L { let i = i + 1; if i < 3 { continue L; } } par { let i = 9; print(i); } and { print(i); }',
      ),
      ['9', '3'],
    );
  });

  it('makes a real of an int that is received or passed as one', () => {
    const text = `${SINK} process half(x: real) { print(x / 2); }
      process main() { new s: Stream; par { half(3); } and { sink(s[Sink]); } and { send s[Source][Sink] item(1); send s[Source][Sink] done; } }`;
    assert.deepEqual(run(text).printed, ['1.5', '0.5']);
  });

  for (const [statements, words, place] of [
    ['print(1, 2 + 1 % 0);', 'Division by zero', '1 % 0'],
    ['print(1.5 / 0);', 'Division by zero', '1.5 / 0'],
    ['let n = 2; rec L { let n = n * n; continue L; }', 'Overflow', 'n * n'],
    ['let s = "a"; rec L { let s = s + s; continue L; }', 'longer than', 's + s'],
    ['print(1 + "a");', 'needs two numbers or two strings', '1 + "a"'],
  ]) {
    it(`faults on ${place}`, () => {
      const { kind, message, source } = run(`process main() { ${statements} }`);
      assert.deepEqual([kind, message.includes(words), source], ['fault', true, place]);
    });
  }
});

describe('running over queues and under rules', () => {
  const mirror = (header: string) => `
    protocol Mirror(role App, reliable role Disk, reliable role User) ${header} {
      rule Kept: never saved and blank;
      rule Lucky: possibly saved;
      local App { write(int) to Disk; saved() to User; }
      local Disk { choice at App { write(int) from App; full() to User; } or { crash from App; blank() to User; } }
      local User { choice at App { saved() from App; } or { crash from App; } choice at Disk { full() from Disk; } or { blank() from Disk; } }
    }
    process main() {
      new s: Mirror;
      par { send s[App][Disk] write(1); send s[App][User] saved(); }
      and { receive s[Disk][App] { write(x) { send s[Disk][User] full(); } crash { send s[Disk][User] blank(); } } }
      and { receive s[User][App] { saved { } crash { } } receive s[User][Disk] { full { } blank { } } }
    }`;
  const endings = (header: string, options: RunOptions) => {
    const start = runner(mirror(header));
    return seeds.map((seed) => start({ ...options, seed }));
  };

  it('keeps what a crashed role has sent', () => {
    assert.deepEqual(new Set(endings('queues 1', { chaos: true }).map(({ kind }) => kind)), new Set(['finished']));
  });

  it('loses a write with its finished sender if the queues are volatile, and names the rule that this breaks', () => {
    const crashes = [{ role: 'App', action: 3 }];
    for (const runs of [
      endings('queues 1 volatile', { crashes }),
      endings('', { crashes, queues: 2, volatile: true }),
    ]) {
      const broken = runs.find(({ kind }) => kind === 'rule');
      assert.match(broken?.message ?? '', /^Kept of Mirror is broken by step \d+: User receives blank from Disk\.$/);
      assert.ok(broken?.steps.some((step) => step.startsWith("write(1) was still in App's buffer")));
    }
  });

  const pair = (capacity: number, a: string, b: string) =>
    run(`protocol P(role A, role B) queues ${capacity} { local A { m to B; m to B; } local B { } }
      process main() { new s: P; par { ${a} } and { ${b} } }`);
  const TWICE = 'send s[A][B] m; send s[A][B] m;';

  it('counts a full queue and an unread message as waiting', () => {
    assert.equal(pair(1, TWICE, '').message, 'A waits for room to send `m` to B, which has finished.');
    assert.deepEqual([pair(2, TWICE, '').kind, pair(2, TWICE, '').message], ['deadlock', 'B never reads `m` from A.']);
  });

  it('reaches err when the head of a queue is refused', () => {
    const { kind, steps } = pair(1, TWICE, 'receive s[B][A] n;');
    assert.deepEqual([kind, steps], ['err', ['A sends m to B']]);
  });

  it('crashes an endpoint that waits in the queue of a role that crashes', () => {
    const start = runner(`${LOOKUP_PLAYERS}
      protocol Slow(reliable role Giver, role Taker) queues 2 {
        local Giver { wake() to Taker; job(Lookup@Server) to Taker; }
        local Taker { wake() from Giver; job(Lookup@Server) from Giver; }
      }
      process main() {
        new s: Lookup; new h: Slow;
        par { client(s[Client]); } and { backup(s[Backup]); }
        and { send h[Giver][Taker] wake(); send h[Giver][Taker] job(s[Server]); }
        and { receive h[Taker][Giver] wake(); receive h[Taker][Giver] job(c); server(c); }
      }`);
    const runs = seeds.map((seed) => start({ seed, crashes: [{ role: 'Taker', action: 2 }] }));
    assert.ok(runs.some(({ steps }) => steps.includes('h[Giver] sends job(s[Server]) to h[Taker]')));
    for (const { printed } of runs) assert.deepEqual(printed, ['backup 2']);
  });
});
