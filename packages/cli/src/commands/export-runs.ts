// The runs that `export` draws: one that a check finds, or one that a session recorded.
import { check, describeStep, StepRules, type Step } from '@crashstop/core';
import type { ShownRun } from '@crashstop/diagrams';
import { describeLimit, listOf, resultOfRule, type ProtocolModel } from '@crashstop/language';
import { readText } from '@crashstop/language/node';
import { CommandError, EXIT } from '../exit.js';
import type { Limits } from '../options.js';
import { validated, validProperty } from '../validation.js';

export interface TitledRun {
  readonly run: ShownRun;
  readonly title: string;
}

/** The counterexample to a rule or a property, or a rule's witness. */
export function checkedRun(model: ProtocolModel, wanted: string, limits: Limits): TitledRun {
  const { name, protocol } = model;
  const rules = protocol.rules ?? [];
  const rule = rules.find((each) => each.name === wanted.normalize('NFC'));
  if (rule) {
    const result = check({ ...protocol, rules: [rule] }, { properties: [], rules: true, ...limits });
    const { verdict, counterexample, witness, case: index = 0 } = resultOfRule(result, rule.name);
    const run = counterexample ?? witness;
    const title = `${name}: ${witness ? `a witness of ${rule.name}` : `${rule.name} is broken`}`;
    if (run) return { run: { ...run, rule: rule.cases[index] }, title };
    if (verdict === 'unknown')
      throw new CommandError(`it is unknown whether ${rule.name} holds: ${describeLimit(result)}`, EXIT.undecided);
    const reason = verdict === 'holds' ? 'holds' : 'is broken because no run has what it asks for';
    throw new CommandError(`${rule.name} ${reason}, so there is no run to draw`);
  }
  const ofRules = rules.length > 0 ? ` The rules of ${name} are ${listOf(rules.map((each) => each.name))}.` : '';
  const property = validated(
    () => validProperty(wanted),
    (complaint) => new CommandError(`--trace: ${complaint}${ofRules}`),
  );
  const result = check(protocol, { properties: [property], ...limits });
  const outcome = result.properties[property];
  if (outcome?.verdict === 'fails') return { run: outcome.counterexample, title: `${name} is not ${property}` };
  if (outcome?.verdict === 'holds')
    throw new CommandError(`${name} is ${property}, so there is no counterexample to draw`);
  throw new CommandError(`it is unknown whether ${name} is ${property}: ${describeLimit(result)}`, EXIT.undecided);
}

const MESSAGE_FIELDS = ['from', 'to', 'label'];
const STEP_FIELDS: Readonly<Record<Step['kind'], readonly string[]>> = {
  message: MESSAGE_FIELDS,
  lost: MESSAGE_FIELDS,
  send: MESSAGE_FIELDS,
  receive: MESSAGE_FIELDS,
  drop: MESSAGE_FIELDS,
  choose: ['role', 'to'],
  detect: ['role', 'crashed'],
  crash: ['role'],
};

/** The steps in a JSON file: a list of them, or an object whose `steps` is one. They must be a run from the start. */
export function recordedRun({ name, protocol }: ProtocolModel, path: string): TitledRun {
  const json = readJson(path);
  const given = Array.isArray(json) ? json : fieldOf(json, 'steps');
  if (!Array.isArray(given))
    throw new CommandError(`${path} must hold a list of steps, or an object whose "steps" is one`);
  const rules = new StepRules(protocol);
  let state = rules.initial;
  const steps = given.map((value: unknown, index) => {
    const step = validStep(value, `${path}: step ${index + 1}`);
    const next = rules.after(state, step);
    if (!next) {
      const possible = rules.transitions(state).map((transition) => `"${describeStep(transition.step)}"`);
      const instead = possible.length > 0 ? `It allows ${listOf(possible, 'or')}` : 'The run is over';
      throw new CommandError(
        `${path}: step ${index + 1}, "${describeStep(step)}", is not possible in ${name}. ${instead}`,
      );
    }
    state = next;
    return step;
  });
  return { run: { steps, loopStart: null, roles: [] }, title: `A run of ${name}` };
}

/** Whether a text holds a run as `hub` records it, and nothing else. */
export function isRecordedRun(text: string): boolean {
  try {
    const { steps, ...rest } = JSON.parse(text) as { steps: unknown[] };
    steps.forEach((step) => validStep(step, 'a step'));
    return Object.keys(rest).every((key) => key === 'truncated' || key === 'crashes');
  } catch {
    return false;
  }
}

function readJson(path: string): unknown {
  const read = readText(path);
  if ('failure' in read) throw new CommandError(`cannot read ${path}: ${read.failure}`);
  try {
    return JSON.parse(read.text);
  } catch (error) {
    throw new CommandError(`${path} is not JSON: ${(error as Error).message}`);
  }
}

/** Without any other field that it came with. */
function validStep(value: unknown, place: string): Step {
  const kind = fieldOf(value, 'kind');
  const fields = Object.entries(STEP_FIELDS).find(([each]) => each === kind)?.[1];
  if (!fields) throw new CommandError(`${place} needs a "kind", one of ${listOf(Object.keys(STEP_FIELDS), 'or')}`);
  const missing = fields.find((field) => typeof fieldOf(value, field) !== 'string');
  if (missing) throw new CommandError(`${place} needs a "${missing}" that is a string`);
  return Object.fromEntries(['kind', ...fields].map((field) => [field, fieldOf(value, field)])) as Step;
}

function fieldOf(value: unknown, field: string): unknown {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[field] : undefined;
}
