import assert from 'node:assert/strict';
import fc from 'fast-check';
import { check } from '../../src/checker/index.js';
import type { Property } from '../../src/model/properties.js';
import {
  findObstacle,
  keyOf,
  PROCESS_PROBLEMS,
  ProgramTyping,
  runProcess,
  splitKey,
  type ProcessDefinition,
  type Program,
  type Run,
  type Statement,
} from '../../src/process/index.js';
import { StepRules } from '../../src/semantics/steps.js';
import { protocols, SEED } from '../support/generators.js';
import {
  build,
  delegatingWorlds,
  implement,
  overQueues,
  problemsOf,
  rewriteProgram,
  withDice,
  worldOf,
  type World,
} from './programs.js';

const RUNS_EACH = 6;
const MAX_STEPS = 60;

function holds({ nodes, protocols: all }: World, property: Property): boolean {
  return all.every(
    (protocol) => check({ ...protocol, nodes }, { properties: [property] }).properties[property]?.verdict === 'holds',
  );
}

function chaoticRuns(program: Program, { id }: ProcessDefinition, seed: number): Run[] {
  return Array.from({ length: RUNS_EACH }, (_, index) => {
    const rolling = withDice(program, seed + index);
    return runProcess(rolling, rolling.processes.get(id) as ProcessDefinition, {
      seed: seed + index,
      chaos: index > 0,
      maxSteps: MAX_STEPS,
    });
  });
}

/** Replaying also holds the crashes to `reliable` and `tolerates`. */
function followsProtocols({ nodes }: World, run: Run): boolean {
  return run.sessions.every(({ protocol }, index) =>
    new StepRules({ ...protocol, nodes }).replay(
      run.steps.filter(({ session }) => session === index).map(({ step }) => step),
    ),
  );
}

const isWellTyped = (program: Program) => problemsOf(program).every(({ code }) => PROCESS_PROBLEMS[code] !== 'error');
const goesWrong = ({ outcome }: Run) => outcome.kind === 'err' || outcome.kind === 'fault';
const seeds = fc.nat(60_000);

describe('the theorems', () => {
  for (const [kind, worlds] of [
    ['one session', protocols({ choices: true }).map(worldOf)],
    ['delegation', delegatingWorlds],
    ['queues', overQueues(protocols({ maxRoles: 3, choices: true, queues: true }).map(worldOf))],
    ['delegation over queues', overQueues(delegatingWorlds)],
  ] as const) {
    it(`with ${kind}, a well-typed program never reaches err, and its runs are runs of its protocols`, () => {
      const seen = new Map<string, number>();
      fc.assert(
        fc.property(worlds, seeds, (world, seed) => {
          fc.pre(holds(world, 'safe'));
          const { program, main } = implement(world);
          assert.ok(isWellTyped(withDice(program, seed)));
          for (const run of chaoticRuns(program, main, seed)) {
            assert.ok(!goesWrong(run), run.outcome.message);
            assert.ok(followsProtocols(world, run));
            for (const { step } of run.steps) seen.set(step.kind, (seen.get(step.kind) ?? 0) + 1);
          }
        }),
        { seed: SEED, numRuns: 100 },
      );
      if (!kind.startsWith('delegation')) assert.ok(seen.has('choose'));
      for (const step of [
        ...(kind.endsWith('queues') ? ['send', 'receive', 'drop'] : ['message']),
        'lost',
        'detect',
        'crash',
      ])
        assert.ok((seen.get(step) ?? 0) > 20, `few steps of kind ${step}`);
    });
  }

  it('processes never deadlock if their protocol is deadlock-free, and finish if it is terminating', () => {
    fc.assert(
      fc.property(
        fc.oneof(
          protocols({ choices: true }).map(worldOf),
          overQueues(protocols({ maxRoles: 3, choices: true, queues: true }).map(worldOf)),
        ),
        seeds,
        (world, seed) => {
          fc.pre(holds(world, 'safe') && holds(world, 'deadlock-free'));
          const { program, main, site } = implement(world);
          assert.equal(findObstacle(new ProgramTyping(program), site), undefined);
          const allowed = holds(world, 'terminating')
            ? ['finished']
            : holds(world, 'never-terminating')
              ? ['limit']
              : ['finished', 'limit'];
          for (const { outcome } of chaoticRuns(program, main, seed))
            assert.ok(allowed.includes(outcome.kind), outcome.message);
        },
      ),
      { seed: SEED, numRuns: 200 },
    );
  });

  it('they need their premises: unsafe protocols reach err, and others deadlock', () => {
    const outcomes = fc.sample(protocols().map(worldOf), { seed: SEED, numRuns: 200 }).flatMap((world) => {
      const { program, main } = implement(world);
      return holds(world, 'safe') && holds(world, 'deadlock-free')
        ? []
        : chaoticRuns(program, main, 1).map(({ outcome }) => outcome.kind);
    });
    assert.ok(outcomes.includes('err') && outcomes.includes('deadlock'));
  });
});

describe('mutants', () => {
  /** Each gives nothing for a statement that it does not apply to, and names what its runs should be caught at. */
  const mutations: Record<string, [(statement: Statement) => Statement[] | false, 'err' | 'deadlock' | 'departure']> = {
    'send a strange label': [
      (statement) => statement.kind === 'send' && [{ ...statement, label: build.name('strange') }],
      'err',
    ],
    'drop a message branch': [
      (statement) =>
        statement.kind === 'receive' &&
        statement.branches.length > 1 && [{ ...statement, branches: statement.branches.slice(1) }],
      'err',
    ],
    'drop a crash branch': [
      (statement) =>
        statement.kind === 'receive' &&
        statement.branches.length > 1 &&
        statement.branches.some(({ label }) => label.text === 'crash') && [
          { ...statement, branches: statement.branches.filter(({ label }) => label.text !== 'crash') },
        ],
      'deadlock',
    ],
    'stop early': [(statement) => statement.kind === 'send' && [{ kind: 'end', id: build.id() }], 'deadlock'],
    'send twice': [
      (statement) => statement.kind === 'send' && [statement, { ...statement, id: build.id() }],
      'departure',
    ],
    'skip a send': [(statement) => statement.kind === 'send' && [], 'departure'],
  };
  let sound: World[];
  before(() => {
    const worlds = fc.sample(protocols().map(worldOf), { seed: SEED, numRuns: 120 });
    sound = worlds.filter((world) => holds(world, 'safe') && holds(world, 'deadlock-free'));
  });

  it('that move, share, hide or reorder endpoints never go wrong if they are still well typed', () => {
    const keys = ['c', 'endpoint', 'value', 'die', 's', 'x', keyOf('s', 'R0'), keyOf('s', 'R1')];
    const assign = (name: string, from: string): Statement => ({
      kind: 'let',
      id: build.id(),
      binder: build.name(name),
      value: build.reference(from),
    });
    const edits: ((statement: Statement, a: string, b: string) => Statement[])[] = [
      (statement, a, b) => [assign(splitKey(a).variable, b), statement],
      (statement, a) => [assign('x', a), assign(splitKey(a).variable, 'x'), statement],
      (statement) => [build.par([[statement], []])],
      (statement, a) => [build.par([[assign('x', a)], [statement]])],
      (statement, a) => [statement, build.par([[assign('x', a)], [assign('y', a)]])],
      (statement, a) => [build.alternatives([[assign('x', a)], []]), statement],
      (statement, a) => ['endpoint' in statement ? { ...statement, endpoint: build.reference(a) } : statement],
      (statement, a) => [
        'values' in statement
          ? { ...statement, values: statement.values.toSpliced(0, 1, build.reference(a)) }
          : statement,
      ],
      (statement) => ['parts' in statement ? { ...statement, parts: statement.parts.slice(1) } : statement],
      () => [],
    ];
    const edit = fc.tuple(fc.nat(), fc.constantFrom(...edits), fc.constantFrom(...keys), fc.constantFrom(...keys));
    const verdicts = { accepted: 0, rejected: 0 };
    fc.assert(
      fc.property(delegatingWorlds, fc.array(edit, { minLength: 6, maxLength: 6 }), seeds, (world, changes, seed) => {
        fc.pre(holds(world, 'safe'));
        const { program, main } = implement(world);
        let current = program;
        for (const [pick, change, a, b] of changes) {
          const statements = [...new ProgramTyping(current).calls.statements()];
          const { id } = statements[pick % statements.length];
          const mutant = rewriteProgram(current, (statement) =>
            statement.id === id ? change(statement, a, b) : [statement],
          );
          const accepted = isWellTyped(withDice(mutant, seed));
          verdicts[accepted ? 'accepted' : 'rejected']++;
          if (accepted) current = mutant;
        }
        for (const run of chaoticRuns(current, main, seed))
          assert.ok(!goesWrong(run) && followsProtocols(world, run), run.outcome.message);
      }),
      { seed: SEED, numRuns: 100 },
    );
    assert.ok(verdicts.accepted > 100 && verdicts.rejected > 100, JSON.stringify(verdicts));
  });

  for (const [name, [mutate, symptom]] of Object.entries(mutations)) {
    it(`that ${name} are caught at ${symptom}, and only if the type checker rejects them`, () => {
      let caught = 0;
      sound.forEach((world, index) => {
        const { program, main } = implement(world);
        const targets = [...new ProgramTyping(program).calls.statements()].filter(mutate);
        const target = targets.at(index % targets.length);
        const mutant = rewriteProgram(
          program,
          (statement) => (statement.id === target?.id && mutate(statement)) || [statement],
        );
        const symptoms = chaoticRuns(mutant, main, index).flatMap((run) => [
          run.outcome.kind,
          ...(followsProtocols(world, run) ? [] : ['departure']),
        ]);
        if (isWellTyped(mutant))
          assert.deepEqual(
            symptoms.filter((kind) => kind !== 'finished' && kind !== 'limit'),
            [],
          );
        else if (symptoms.includes(symptom)) caught++;
      });
      assert.ok(caught >= 5, `only ${caught} were caught`);
    });
  }
});
