import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { toPromela } from '../../src/export/promela.js';
import type { Protocol } from '../../src/model/protocol.js';
import { chainOf, end, protocolOf, receive, send } from '../support/build.js';
import { model } from '../support/families.js';
import { protocols, SEED } from '../support/generators.js';
import { referenceCheck } from '../support/reference.js';
import { awkwardProtocols } from './awkward.js';

const hasSpin = ['spin', 'gcc'].every((tool) => spawnSync(tool, [tool === 'spin' ? '-V' : '-v']).status === 0);

function inFolderWith<T>(protocol: Protocol, job: (run: (tool: string, ...args: string[]) => string) => T): T {
  const cwd = mkdtempSync(join(tmpdir(), 'crashstop-spin-'));
  try {
    writeFileSync(join(cwd, 'model.pml'), toPromela(protocol, 'Test */'));
    return job((tool, ...args) => execFileSync(tool, args, { cwd, encoding: 'utf8', stdio: 'pipe' }));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The states that the text's guarded commands reach, by a reading of just the Promela that we write. */
function countStates(text: string): number {
  const names = [...text.matchAll(/^(?:byte|short|int) (\w+) = (\d+);/gm)];
  const variables = names.map(([, name]) => name).join();
  const steps = [...text.matchAll(/:: d_step \{ (?!else)(.*?) -> (?!assert)(.*?) \}/g)].map(
    ([, guard, effects]) => new Function(variables, `if (${guard}) { ${effects}; return [${variables}].join(); }`),
  );
  const states = new Set([names.map(([, , value]) => value).join()]);
  for (const state of states) for (const step of steps) states.add(step(...state.split(',').map(Number)) ?? state);
  return states.size;
}

describe('toPromela', () => {
  it('has exactly the states of the protocol', () => {
    fc.assert(
      fc.property(protocols({ maxRoles: 4 }), (protocol) => {
        assert.equal(countStates(toPromela(protocol, 'Test')), referenceCheck(protocol).vertices.length);
      }),
      { seed: SEED, numRuns: 150 },
    );
  });

  it('grows in proportion to a long conversation', () => {
    const text = toPromela(chainOf(5000, 'all'), 'Long');
    assert.equal(text.match(/P → Q/g)?.length, 5000);
    assert.match(text, /^short r0_P = 1;/m);
  });

  it('keeps names inside comments', () => {
    const text = toPromela(protocolOf({ 'a*/b\n': send('Q', { '/*/': end }), Q: end }), '*/');
    assert.doesNotMatch(text.replace(/\/\*.*?\*\//g, ''), /[*/]/);
  });

  (hasSpin ? describe : describe.skip)('in SPIN', () => {
    const cases: Record<string, Protocol> = {
      'a correct protocol with a budget': { ...model('commit', 2), maxCrashes: 1 },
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
