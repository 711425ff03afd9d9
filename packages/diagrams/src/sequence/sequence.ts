import {
  isWatcher,
  memberNamed,
  moversOf,
  StepRules,
  STOP,
  watchRun,
  type Counterexample,
  type Member,
  type Protocol,
  type RuleCase,
  type State,
  type Step,
} from '@crashstop/core';
import type { Tone } from '../palette.js';

/** A remark in the course of a run, such as what a process printed. Without a role it stands at the margin. */
export interface Note {
  readonly kind: 'note';
  readonly role?: string;
  readonly text: string;
}

export type Row = Step | Note;

export interface Lane {
  readonly name: string;
  readonly reliable: boolean;
  readonly member?: Member;
  readonly atFault?: boolean;
  /** Where the role stands after the last row, and whom it faces there. */
  readonly ending?: { readonly text: string; readonly isWaiting: boolean; readonly peer?: string };
  /** How many members of a family the lane stands for, if several. */
  readonly folded?: number;
}

/** What a sequence diagram shows, in any format. Every role that a row names has a lane. */
export interface Sequence {
  readonly lanes: readonly Lane[];
  readonly rows: readonly Row[];
  /** The first of the rows that repeat for ever. */
  readonly loopStart: number | null;
  /** The rows whose captions stand out, by index. */
  readonly stressed?: ReadonlyMap<number, Tone>;
}

/** A run, with the case of a rule that it breaks or bears out, if that is what it is for. */
export interface ShownRun extends Counterexample {
  readonly rule?: RuleCase;
}

const MAX_NAMED = 4;

export function counterexampleSequence(protocol: Protocol, run: ShownRun): Sequence {
  const rules = new StepRules(protocol);
  const states = rules.replay(run.steps);
  if (!states) throw new Error('The counterexample is no run of the protocol.');
  return runSequence(rules, run, states[states.length - 1]);
}

/** A run that leads to the state `last`, with the roles at fault marked. */
export function runSequence(rules: StepRules, { steps, loopStart, roles, rule }: ShownRun, last: State): Sequence {
  const looping = new Set(loopStart === null ? [] : steps.slice(loopStart).flatMap(moversOf));
  // A rule is broken by steps, and no role is to blame for where it stands.
  const atFault = new Set(rule ? [] : roles);
  const lanes = rules.protocol.roles.map(({ name, reliable }): Lane => {
    const lane = { name, reliable, member: memberNamed(name), atFault: atFault.has(name) };
    if (looping.has(name) || rules.placeOf(last, name) === STOP) return lane;
    const action = rules.actionOf(last, name);
    const isWaiting = action !== undefined && !isWatcher(action);
    const peer = action && 'peer' in action ? action.peer : undefined;
    const unread = lane.atFault ? rules.unread(last).find(({ to }) => to === name) : undefined;
    const text = describeStanding(rules, last, name) + (unread ? `, with ${unread.label || '()'} unread` : '');
    return { ...lane, ending: { text, isWaiting, peer } };
  });
  return { lanes, rows: steps, loopStart, stressed: rule && stepsThatCount(rule, steps) };
}

/** The step that armed the rule last, and those since at which it saw an event. */
function stepsThatCount(rule: RuleCase, steps: readonly Step[]): Map<number, Tone> {
  const progress = watchRun(rule, steps).map(({ armed, seen }) => (armed ? 1 + seen.filter(Boolean).length : 0));
  const stressed = new Map<number, Tone>();
  for (const index of steps.keys()) {
    if (progress[index + 1] < progress[index]) stressed.clear();
    if (progress[index + 1] !== progress[index] && progress[index + 1] > 0)
      stressed.set(index, rule.mode === 'never' && progress[index + 1] > 1 ? 'fault' : 'accent');
  }
  return stressed;
}

/** What a role is doing, as words to follow its name. */
export function describeStanding(rules: StepRules, state: State, role: string): string {
  const action = rules.actionOf(state, role);
  if (!action) return rules.placeOf(state, role) === STOP ? 'has crashed' : 'has finished';
  const labels = alternatives(action.branches.map(({ label }) => label || '()'));
  if (action.kind === 'choose') return `is about to choose ${action.branches.length > 2 ? 'a receiver' : labels}`;
  if (isWatcher(action)) return `watches ${action.peer}`;
  if (action.kind === 'receive') return `waits for ${labels} from ${action.peer}`;
  if (!rules.protocol.queues) return `waits to send ${labels} to ${action.peer}`;
  return `${rules.movesLedBy(state, role).length > 0 ? 'is about' : 'waits for room'} to send ${labels} to ${action.peer}`;
}

function alternatives(names: readonly string[]): string {
  const named =
    names.length > MAX_NAMED ? [...names.slice(0, MAX_NAMED - 1), `${names.length - MAX_NAMED + 1} more`] : names;
  return named.length === 1 ? named[0] : `${named.slice(0, -1).join(', ')} or ${named.at(-1)}`;
}
