import { describeStep, hasSeenAll, listOf, watchRun } from '@crashstop/core';
import type { Definition, Step } from '../contract/definition.js';
import { modelOf } from '../contract/model.js';
import { entriesOf, withDefaults } from '../contract/options.js';
import type { AnyProtocol, Player } from '../contract/roles.js';
import { runTrial, type Plan, type Trial } from './trial.js';
import type { Exploration, ExploreOptions, Players } from './types.js';

const DEFAULTS = { maxRuns: 1000, maxSteps: 1000, timeoutMs: 5000 };
const STEPS_SHOWN = 100;

/** A run in which a player threw, or that broke a rule or the assertion. */
export class ExplorationError extends Error {
  override readonly name = 'ExplorationError';
  declare readonly steps: readonly Step[];
  /** The option `only` takes these, to repeat the run. */
  readonly crashes: readonly string[];

  constructor(what: string, steps: readonly Step[], crashes: readonly string[], cause?: unknown) {
    const lines = steps.map((step, index) => `  ${index + 1}. ${describeStep(step)}`).slice(-STEPS_SHOWN);
    const why = cause === undefined ? '' : `: ${cause instanceof Error ? cause.message : String(cause)}`;
    const headline = `With ${crashes.length === 0 ? 'no crash' : `a crash at ${listOf(crashes)}`}, ${what}${why}`;
    const advice = `To repeat this run, give explore the option { only: ${JSON.stringify(crashes)} }.`;
    super([headline, ...lines, advice].join('\n'), cause === undefined ? undefined : { cause });
    this.crashes = crashes;
    Object.defineProperty(this, 'steps', { value: steps });
  }
}

/** Runs the players with no crash, then with each role that may crash stopped at each of its actions, and so on. */
export async function explore<Roles extends AnyProtocol<Roles>>(
  protocol: Roles,
  players: Players<Roles>,
  options: ExploreOptions = {},
): Promise<Exploration> {
  const model = modelOf(protocol);
  const { definition } = model;
  const { maxRuns, ...limits } = withDefaults(options, DEFAULTS, ['before', 'assert', 'only', 'schemas']);
  const cast = { model, players: castRoles(definition, players), schemas: options.schemas, ...limits };
  const first = readPlan(definition, options.only ?? []);
  const plans = new Map([[spell(first).join(), first]]);
  let complete = true;

  for (const plan of plans.values()) {
    await options.before?.();
    const trial = await runTrial(cast, plan);
    await judge(definition, trial, spell(plan), options);
    if (trial.truncated) complete = false;
    if (options.only) {
      const missed = spell(missedCrashes(plan, trial));
      if (missed.length > 0 && !trial.truncated)
        throw new RangeError(`only: the run ended before ${listOf(missed)}, so it tested no such crash.`);
      break;
    }
    for (const next of withOneMoreCrash(definition, plan, trial)) {
      const key = spell(next).join();
      if (plans.has(key)) continue;
      if (plans.size < maxRuns) {
        plans.set(key, next);
      } else {
        complete = false;
        break;
      }
    }
  }
  return { runs: plans.size, complete };
}

function castRoles(
  { name: protocol, roles }: Definition,
  players: Readonly<Record<string, unknown>>,
): Map<string, Player<never>> {
  const given = new Map<string | undefined, unknown>(
    entriesOf(players, (prototype) => typeof prototype === 'function'),
  );
  const stranger = [...given.keys()].find((key) => !roles.some(({ name, family }) => key === name || key === family));
  if (stranger !== undefined) throw new TypeError(`${protocol} has no role ${stranger}.`);
  return new Map(
    roles.map(({ name, family }) => {
      const player = given.get(name) ?? given.get(family);
      if (typeof player !== 'function') throw new TypeError(`Expected a function that plays ${family ?? name}.`);
      return [name, player as Player<never>];
    }),
  );
}

function readPlan({ roles, maxCrashes }: Definition, crashes: readonly string[]): Plan {
  if (!Array.isArray(crashes)) throw new TypeError(`only: expected a list, as in ['Shop@2'].`);
  if (crashes.length > (maxCrashes ?? Infinity)) throw new RangeError('only: that is more crashes than are tolerated.');
  return new Map(
    crashes.map((crash) => {
      const [, role, action] = /^(.*)@([1-9]\d*)$/s.exec(crash) ?? [];
      if (!roles.some(({ name, reliable }) => name === role && !reliable))
        throw new RangeError(`only: expected a role that may crash and an action, as in Shop@2, but got ${crash}.`);
      return [role, Number(action)];
    }),
  );
}

function spell(plan: Plan): string[] {
  return [...plan].map(([role, action]) => `${role}@${action}`).sort();
}

/** Those at actions that their roles never came to. */
function missedCrashes(plan: Plan, { actions }: Trial): Plan {
  return new Map([...plan].filter(([role, action]) => actions.get(role) !== action));
}

function* withOneMoreCrash({ roles, maxCrashes }: Definition, plan: Plan, trial: Trial): Generator<Plan> {
  // Where one crash kept a role from coming to another, this run was that of a smaller plan.
  if (missedCrashes(plan, trial).size > 0 || plan.size >= (maxCrashes ?? Infinity)) return;
  for (const { name } of roles.filter(({ name, reliable }) => !reliable && !plan.has(name)))
    for (let action = 1; action <= (trial.actions.get(name) ?? 0); action++) yield new Map(plan).set(name, action);
}

async function judge(
  { never = [] }: Definition,
  { steps, truncated, failure }: Trial,
  crashes: string[],
  { assert }: ExploreOptions,
): Promise<void> {
  if (failure) throw new ExplorationError(failure.what, steps, crashes, failure.cause);
  for (const rule of never) {
    const length = watchRun({ ...rule, mode: 'never' }, steps).findIndex(hasSeenAll);
    if (length >= 0) throw new ExplorationError(`the rule ${rule.name} was broken`, steps.slice(0, length), crashes);
  }
  const crashed = steps.flatMap((step) => (step.kind === 'crash' ? step.role : []));
  let verdict: unknown;
  try {
    verdict = await assert?.({ steps, crashes, crashed, truncated });
  } catch (error) {
    throw new ExplorationError('the assertion failed', steps, crashes, error);
  }
  if (verdict === false) throw new ExplorationError('the assertion failed', steps, crashes);
}
