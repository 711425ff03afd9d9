import assert from 'node:assert/strict';
import fc from 'fast-check';
import type { TypeNode } from '../../src/model/types.js';
import {
  blocksOf,
  flowOf,
  implementType,
  ProgramTyping,
  rewriteStatements,
  writeBranches,
  type Block,
  type Statement,
} from '../../src/process/index.js';
import { protocols, SEED } from '../support/generators.js';
import {
  delegatingWorlds,
  implement,
  problemsOf,
  programOf,
  rewriteProgram,
  scopeOf,
  worldOf,
  type World,
} from './programs.js';

function depthOf({ statements }: Block): number {
  return 1 + statements.flatMap(blocksOf).reduce((most, block) => Math.max(most, depthOf(block)), 0);
}

/** `count` copies of a gadget in a row. A gadget is given the id of its first node and of the node after it; node 1 is a shared ending. */
function inARow(
  count: number,
  size: number,
  gadget: (first: number, after: number) => Record<string, number>[],
): World {
  const action = (targets: Record<string, number>): TypeNode => ({
    kind: 'receive',
    peer: 'Q',
    branches: Object.entries(targets).map(([label, next]) => ({ label, payloads: [], next })),
  });
  const nodes: TypeNode[] = [{ kind: 'end' }, action({ bye: 0 })];
  for (let index = 0; index < count; index++)
    nodes.push(...gadget(nodes.length, index === count - 1 ? 0 : nodes.length + size).map(action));
  return { nodes, protocols: [{ name: 'P', roles: [{ name: 'R', reliable: true, start: 2 }], maxCrashes: null }] };
}

describe('skeletons', () => {
  it('type-check without a warning, for every role of generated protocols', () => {
    fc.assert(
      fc.property(protocols({ choices: true }), (protocol) =>
        assert.deepEqual(problemsOf(implement(worldOf(protocol)).program), []),
      ),
      { seed: SEED, numRuns: 400 },
    );
  });

  it('type-check when they send and receive endpoints and opaque values', () => {
    fc.assert(
      fc.property(delegatingWorlds, (world) => {
        const hand = world.nodes.at(-1);
        const payload = hand?.kind === 'receive' ? hand.branches[0].payloads[0] : undefined;
        const canBeSent = payload?.kind === 'endpoint' && world.nodes[payload.node].kind !== 'end';
        assert.deepEqual(
          problemsOf(implement(world).program).map(({ code }) => code),
          canBeSent ? [] : ['endless-loop'],
        );
      }),
      { seed: SEED, numRuns: 300 },
    );
  });

  it('type-check for any graph at all, loops with several entries included', () => {
    const graphs = fc.integer({ min: 1, max: 7 }).chain((size) =>
      fc.array(fc.tuple(fc.constantFrom('send', 'receive'), fc.array(fc.nat(size), { minLength: 1, maxLength: 3 })), {
        minLength: size,
        maxLength: size,
      }),
    );
    fc.assert(
      fc.property(graphs, (actions) => {
        const nodes = actions.map(([kind, targets]): TypeNode => ({
          kind,
          peer: 'Q',
          branches: targets.map((next, index) => ({ label: `m${index}`, payloads: [], next })),
        }));
        const world = worldOf({
          nodes: [{ kind: 'end' }, ...nodes],
          roles: [{ name: 'R', reliable: true, start: 1 }],
          maxCrashes: null,
        });
        assert.deepEqual(problemsOf(implement(world).program), []);
      }),
      { seed: SEED, numRuns: 500 },
    );
  });

  const rows: Record<string, World> = {
    'a chain of 5,000 actions': inARow(5000, 1, (_, after) => [{ m: after }]),
    '200 choices that meet again': inARow(200, 3, (first, after) => [
      { a: first + 1, b: first + 2 },
      { x: after },
      { y: after },
    ]),
    '200 choices that may end early': inARow(200, 1, (_, after) => [{ m: after, crash: 0 }]),
    '200 choices that share a crash handler': inARow(200, 3, (first, after) => [
      { a: first + 1, b: first + 2, crash: 1 },
      { x: after, crash: 1 },
      { y: after },
    ]),
    '200 choices that meet in two stages': inARow(200, 2, (first, after) => [
      { a: first + 1, b: first + 1, c: after },
      { x: after },
    ]),
    '200 loops with a loop inside': inARow(200, 5, (first, after) => [
      { a: first + 1, b: first + 1 },
      { more: first + 2, done: first + 4 },
      { a: first + 3, b: first + 3 },
      { a: first + 1, b: first + 1 },
      { again: first, done: after },
    ]),
    '200 loops': inARow(200, 2, (first, after) => [{ more: first + 1, done: after }, { x: first }]),
  };
  for (const [shape, world] of Object.entries(rows)) {
    it(`stay flat and in proportion for ${shape}`, () => {
      const [process] = implementType(programOf(world, []), scopeOf(world), 2, 'R') ?? [];
      assert.deepEqual(problemsOf(programOf(world, [process])), []);
      assert.ok(
        flowOf(process).statements.length <= 4 * world.nodes.length,
        `${flowOf(process).statements.length} statements`,
      );
      assert.ok(depthOf(process.body) <= 12, `depth ${depthOf(process.body)}`);
    });
  }
});

describe('new branches', () => {
  it('mend any receive that has lost a branch', () => {
    let mended = 0;
    fc.assert(
      fc.property(fc.oneof(protocols({ choices: true }).map(worldOf), delegatingWorlds), fc.nat(), (world, pick) => {
        const { program } = implement(world);
        const receives = [...program.processes.values()]
          .flatMap((process) => flowOf(process).statements)
          .filter((statement) => statement.kind === 'receive');
        const choices = receives.filter(({ branches }) => branches.length > 1);
        if (choices.length === 0) return;
        const { id, branches } = choices[pick % choices.length];
        const lost = branches[pick % branches.length];
        const edit = (change: (old: typeof branches) => typeof branches) => (statement: Statement) => [
          statement.kind === 'receive' && statement.id === id
            ? { ...statement, branches: change(statement.branches) }
            : statement,
        ];
        const typing = new ProgramTyping(
          rewriteProgram(
            program,
            edit((old) => old.filter((branch) => branch.id !== lost.id)),
          ),
        );
        // The lost branch may have been all that told a `par` where an endpoint goes.
        fc.pre(problemsOf(typing.program).every(({ code }) => code !== 'endpoint-unfinished'));
        const processes = [...typing.program.processes.values()];
        const receive = [...typing.calls.statements()].find((statement) => statement.id === id);
        assert.equal(receive?.kind, 'receive');
        const written = writeBranches(typing, scopeOf(world, processes), receive, [lost.label.text]);
        assert.ok(written);
        const extend = edit((old) => [...old, ...written.branches]);
        const whole = programOf(world, [
          ...processes.map((process) => ({ ...process, body: rewriteStatements(process.body, extend) })),
          ...written.helpers,
        ]);
        assert.deepEqual(
          problemsOf(whole).filter(({ code }) => code !== 'unreachable-statement' && code !== 'endless-loop'),
          [],
        );
        mended++;
      }),
      { seed: SEED, numRuns: 300 },
    );
    assert.ok(mended > 200);
  });
});
