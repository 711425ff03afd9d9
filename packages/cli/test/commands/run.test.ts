import assert from 'node:assert/strict';
import { LOOKUP_PLAYERS, POLL, POLL_PLAYERS, SINK, withProtocols } from '../../../language/test/processes/fixtures.js';
import { project } from '../support/cli.js';

const PROGRAM =
  withProtocols(`process main() { new s: Lookup; par { client(s[Client]); } and { server(s[Server]); } and { backup(s[Backup]); } }
process stuck() { new s: Stream; send s[Source][Sink] done; sink(s[Sink]); }
process divides() { print("before"); print(1 / 0); }
process endless() { new s: Stream; par { sink(s[Sink]); } and { rec L { send s[Source][Sink] item(1); continue L; } } }
${LOOKUP_PLAYERS} ${SINK}`);

describe('crashstop run', () => {
  const { run: crashstop, write } = project({ 'p.mpst': PROGRAM });
  const run = (...flags: string[]) => crashstop('run', 'p.mpst', ...flags);

  it('prints the steps and what the processes print', () => {
    assert.deepEqual(run(), {
      status: 0,
      stdout:
        '1. Client → Server: query("a")\n2. Server → Client: answer(1)\nserver 1\nfinished: Every process has finished, crashed or only watches.\n',
      stderr: '',
    });
  });

  it('crashes a role before its nth action, and says if that never came', () => {
    const { status, stdout, stderr } = run('--crash', 'Server@2', '--crash', 'Server@5');
    assert.equal(status, 0);
    assert.match(stdout, /^2\. Server crashes\n[^]*^backup 2$/m);
    assert.match(stderr, /Server did not crash: it never came to its send or receive number 5/);
  });

  it('tells the seed of a chaotic run, which repeats it', () => {
    const { stdout } = run('--chaos');
    assert.equal(run('--chaos', '--seed', /--seed (\d+)/.exec(stdout)?.[1] ?? '').stdout, stdout);
  });

  it('exits 1 on a deadlock or a fault, with the place', () => {
    assert.deepEqual(run('--process', 'stuck'), {
      status: 1,
      stdout: 'p.mpst:2:34: deadlock: Source waits to send `done` to Sink.\n',
      stderr: '',
    });
    assert.deepEqual(run('--process', 'divides'), {
      status: 1,
      stdout: 'before\np.mpst:3:44: run-time fault: Division by zero.\n',
      stderr: '',
    });
  });

  it('exits 3 at the step limit', () => {
    const { status, stdout } = run('--process', 'endless', '--max-steps', '4');
    assert.deepEqual([status, stdout.match(/^\d\. /gm)?.length], [3, 4]);
  });

  for (const [flags, words] of [
    ['--crash Client@1', 'Client is reliable'],
    ['--crash Nobody@1', 'Its roles are Client, Server and Backup'],
    ['--crash Server@0', 'as in Server@2'],
    ['--process client', 'client has parameters'],
    ['--process nothing', 'choose main, stuck, divides or endless'],
  ]) {
    it(`exits 2 on ${flags}`, () => {
      const { status, stdout, stderr } = run(...flags.split(' '));
      assert.deepEqual([status, stdout, stderr.includes(words)], [2, '', true]);
    });
  }

  it('reports type errors, and still runs to show err', () => {
    write(
      'wrong.mpst',
      withProtocols(
        `process main() { new s: Stream; par { sink(s[Sink]); } and { send s[Source][Sink] oops; } } ${SINK}`,
      ),
    );
    const { status, stdout, stderr } = crashstop('run', 'wrong.mpst');
    assert.deepEqual(
      [status, /^wrong.mpst:1:62: err: Source sends `oops`/.test(stdout), stderr.includes('error[unknown-label]')],
      [1, true, true],
    );
  });

  it('does not run a file that has other errors', () => {
    write('broken.mpst', 'process main() { print("ran"); nothing(); }');
    const { status, stdout, stderr } = crashstop('run', 'broken.mpst');
    assert.deepEqual([status, stdout, stderr.includes('error[unknown-name]')], [1, '', true]);
  });

  it('takes a size and the name of a member', () => {
    write('poll.mpst', `const N = 2; ${POLL} ${POLL_PLAYERS}`);
    const { status, stdout } = crashstop('run', 'poll.mpst', '--set', 'N=4', '--crash', 'Member[4]@2');
    assert.deepEqual([status, /^3 of 4$/m.test(stdout)], [0, true]);
  });

  it('runs over other queues, and exits 1 on a broken rule', () => {
    write(
      'order.mpst',
      `protocol P(reliable role A, reliable role B) { rule Waits: never sent b until a; local A { a to B; b from B; } local B { b to A; a from A; } }
      process main() { new s: P; par { send s[A][B] a; receive s[A][B] b; } and { send s[B][A] b; receive s[B][A] a; } }`,
    );
    assert.match(crashstop('run', 'order.mpst').stdout, /deadlock: A waits to send/);
    const { status, stdout } = crashstop('run', 'order.mpst', '--queues', '1');
    assert.deepEqual([status, /broken rule: Waits of P is broken by step \d: B sends b to A/.test(stdout)], [1, true]);
  });

  it('says when the crashes asked for exceed the budget', () => {
    const text = `global protocol P(role A, role B) tolerates 0 crashes { m from B to A; }
      process main() { new s: P; par { receive s[A][B] m; } and { send s[B][A] m; } }`;
    const { stderr } = project({ 'a.mpst': text }).run('run', 'a.mpst', '--crash', 'A@1');
    assert.match(stderr, /more roles crashed than P tolerates/);
  });
});
