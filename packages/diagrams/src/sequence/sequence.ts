import {
  isWatcher,
  moversOf,
  StepRules,
  STOP,
  type ActionNode,
  type Counterexample,
  type Protocol,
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
  /** Where the role stands after the last row. */
  readonly ending?: { readonly text: string; readonly tone: Tone };
}

/** What a sequence diagram shows, in any format. Every role that a row names has a lane. */
export interface Sequence {
  readonly lanes: readonly Lane[];
  readonly rows: readonly Row[];
  /** The first of the rows that repeat for ever. */
  readonly loopStart: number | null;
}

const MAX_LABELS_NAMED = 4;

export function counterexampleSequence(protocol: Protocol, counterexample: Counterexample): Sequence {
  const rules = new StepRules(protocol);
  const states = rules.replay(counterexample.steps);
  if (!states) throw new Error('The counterexample is no run of the protocol.');
  return runSequence(rules, counterexample, states[states.length - 1]);
}

/** A run that leads to the state `last`, with the roles at fault marked. */
export function runSequence(rules: StepRules, { steps, loopStart, roles }: Counterexample, last: State): Sequence {
  const looping = new Set(loopStart === null ? [] : steps.slice(loopStart).flatMap(moversOf));
  const lanes = rules.protocol.roles.map(({ name, reliable }): Lane => {
    const text = describeStanding(rules, last, name);
    if (looping.has(name) || rules.placeOf(last, name) === STOP) return { name, reliable };
    const action = rules.actionOf(last, name);
    const restingTone = action && !isWatcher(action) ? 'plain' : 'faint';
    return { name, reliable, ending: { text, tone: roles.includes(name) ? 'fault' : restingTone } };
  });
  return { lanes, rows: steps, loopStart };
}

/** What a role is doing, as words to follow its name. */
export function describeStanding(rules: StepRules, state: State, role: string): string {
  const action = rules.actionOf(state, role);
  if (!action) return rules.placeOf(state, role) === STOP ? 'has crashed' : 'has finished';
  if (isWatcher(action)) return `watches ${action.peer}`;
  return action.kind === 'send'
    ? `waits to send ${alternatives(action)} to ${action.peer}`
    : `waits for ${alternatives(action)} from ${action.peer}`;
}

function alternatives({ branches }: ActionNode): string {
  const labels = branches.map(({ label }) => label || '()');
  const named =
    labels.length > MAX_LABELS_NAMED
      ? [...labels.slice(0, MAX_LABELS_NAMED - 1), `${labels.length - MAX_LABELS_NAMED + 1} more`]
      : labels;
  return named.length === 1 ? named[0] : `${named.slice(0, -1).join(', ')} or ${named.at(-1)}`;
}

/** The words on a step's arrow, or beside its mark. */
export function captionOf(row: Row): string {
  switch (row.kind) {
    case 'note':
      return row.text;
    case 'crash':
      return 'crashes';
    case 'detect':
      return 'crash detected';
    default:
      return `${row.label || '()'}${row.kind === 'lost' ? ' (lost)' : ''}`;
  }
}

/** The lanes that a row's arrow joins, if it has one. */
export function arrowOf(row: Row): { from: string; to: string } | undefined {
  if (row.kind === 'note' || row.kind === 'crash') return undefined;
  return row.kind === 'detect' ? { from: row.crashed, to: row.role } : row;
}

export const LOOP_CAPTION = 'repeats for ever';
