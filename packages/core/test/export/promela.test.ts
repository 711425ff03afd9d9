import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { toPromela } from '../../src/export/promela.js';
import { withAssumptions, type Protocol } from '../../src/model/protocol.js';
import { chainOf, end, protocolOf, receive, send } from '../support/build.js';
import { model } from '../support/families.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';
import { awkwardProtocols } from './awkward.js';
import { balancer, lostWrite, received, ruleOf } from './samples.js';

const hasSpin = ['spin', 'gcc'].every((tool) => spawnSync(tool, [tool === 'spin' ? '-V' : '-v']).status === 0);

function promela(protocol: Protocol, name = 'Test'): string {
  const result = toPromela(protocol, name);
  assert.ok('text' in result);
  return result.text;
}

function inFolderWith<T>(protocol: Protocol, job: (run: (tool: string, ...args: string[]) => string) => T): T {
  const cwd = mkdtempSync(join(tmpdir(), 'crashstop-spin-'));
  try {
    writeFileSync(join(cwd, 'model.pml'), promela(protocol, 'Test */'));
    return job((tool, ...args) => execFileSync(tool, args, { cwd, encoding: 'utf8', stdio: 'pipe' }));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The states that the text's guarded commands reach, by a reading of just the Promela that we write. */
function countStates(text: string): number {
  const declared = [...text.matchAll(/^(?:(?:byte|short|int) (\w+) = (\d+)|Queue (\w+));/gm)];
  const variables = declared.map(([, number, , queue]) => number ?? queue).join();
  const asScript = (code: string) =>
    code
      .replace(/\.slot\[0\]/g, '[0]')
      .replace(/append\((\w+), (\d+)\)/g, '$1 = [...$1, $2]')
      .replace(/takeFirst\((\w+)\)/g, '$1 = $1.slice(1)')
      .replace(/dropLast\((\w+)\)/g, '$1 = $1.slice(0, -1)')
      .replace(/discard\((\w+)\)/g, '$1 = []');
  const steps = [...text.matchAll(/:: d_step \{ (?!else)(.*?) -> (?!assert)(.*?) \}/g)].map(
    ([, guard, effects]) =>
      new Function(variables, asScript(`if (${guard}) { ${effects}; return JSON.stringify([${variables}]); }`)),
  );
  const states = new Set([JSON.stringify(declared.map(([, , value]) => (value ? Number(value) : [])))]);
  for (const state of states) {
    const values = JSON.parse(state);
    for (const step of steps) states.add(step(...values) ?? state);
  }
  return states.size;
}

describe('toPromela', () => {
  it('has exactly the states of the protocol', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 4, choices: true }), (protocol) => {
        assert.equal(countStates(promela(protocol)), referenceCheck(protocol).vertices.length);
      }),
      { seed: SEED, numRuns: 150 },
    );
  });

  it('has exactly its states over queues too', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 3, choices: true, queues: true }), (protocol) => {
        const reference = referenceCheck(protocol, 400);
        fc.pre(reference !== undefined);
        assert.equal(countStates(promela(protocol)), reference.vertices.length);
      }),
      { seed: SEED, numRuns: 60 },
    );
  });

  it('refuses unbounded queues', () => {
    const result = toPromela(withAssumptions(lostWrite(false), { queues: 'unbounded' }), 'Test');
    assert.match('refusal' in result ? result.refusal : '', /unbounded queues.*--queues 2/);
  });

  it('says that it leaves rules out', () => {
    const rule = ruleOf('NoAck', { mode: 'never', events: [received('ack')] });
    assert.match(promela(lostWrite(false, [rule])), /The rule NoAck is left out/);
  });

  it('asks for a larger state vector where the queues need one', () => {
    assert.doesNotMatch(promela(lostWrite(false)), /VECTORSZ/);
    assert.match(promela(withAssumptions(lostWrite(false), { queues: 600 })), /-DVECTORSZ=\d{4} /);
  });

  it('grows in proportion to a long conversation', () => {
    const text = promela(chainOf(5000, 'all'));
    assert.equal(text.match(/P → Q/g)?.length, 5000);
    assert.match(text, /^short r0_P = 1;/m);
  });

  it('keeps names inside comments', () => {
    const text = promela(protocolOf({ 'a*/b\n': send('Q', { '/*/': end }), Q: end }), '*/');
    assert.doesNotMatch(text.replace(/\/\*.*?\*\//g, ''), /[*/]/);
  });

  (hasSpin ? describe : describe.skip)('in SPIN', () => {
    const cases: Record<string, Protocol> = {
      'a correct protocol with a budget': { ...model('commit', 2), maxCrashes: 1 },
      'a choice of receiver': balancer,
      'volatile queues': lostWrite(true),
      'a deadlock': protocolOf({ P: send('Q', { m: end }), Q: end }),
      'a label that is not accepted': protocolOf({
        P: send('Q', { m: end, n: end }),
        Q: receive('P', { m: end, crash: end }),
      }),
    };
    for (const [title, protocol] of Object.entries(cases)) {
      it(`gives the same states and verdict on ${title}`, () => {
        const { vertices, holds } = referenceCheck(protocol);
        inFolderWith(protocol, (run) => {
          run('spin', '-a', 'model.pml');
          run('gcc', '-w', '-DSAFETY', '-o', 'pan', 'pan.c');
          assert.match(run('./pan', '-w10', '-A'), new RegExp(` ${vertices.length} states, stored`));
          assert.match(run('./pan', '-w10'), holds.safe && holds['deadlock-free'] ? /errors: 0/ : /assertion violated/);
        });
      });
    }

    it('is read whatever the names are', () => {
      for (const protocol of fc.sample(awkwardProtocols, { seed: SEED, numRuns: 8 })) {
        assert.equal(
          inFolderWith(protocol, (run) => run('spin', '-a', 'model.pml')),
          '',
        );
      }
    });
  });
});
