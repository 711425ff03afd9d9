import type { CheckResult, Rule, RuleResult } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import type { RuleSite } from '../expansion/rules.js';
import { describeIndices, isBound } from '../problems/bindings.js';
import { locate } from '../problems/problem.js';
import { describeVolatility, type Explanation } from './explain.js';
import type { Finding } from './finding.js';
import { describeEvent, describeRun, describeWish } from './rule-wording.js';
import { Trace } from './trace.js';
import { describeUndecided } from './undecided.js';

/** A rule that was not checked is not known to hold. */
export function resultOfRule(result: CheckResult, name: string): RuleResult {
  return result.rules && Object.hasOwn(result.rules, name) ? result.rules[name] : { verdict: 'unknown', unreached: [] };
}

/** A rule's verdict in a few characters. */
export function describeRuleVerdict(result: CheckResult, name: string): string {
  const { verdict } = resultOfRule(result, name);
  return verdict === 'unknown' ? `? ${name}: unknown` : `${verdict === 'holds' ? '✓' : '✗'} ${name}`;
}

/** How a rule is broken, or the witness of a `possibly` that holds. A `possibly` that is broken has no steps to show. */
export function explainRule(model: ProtocolModel, result: CheckResult, name: string): Explanation | undefined {
  const { verdict, counterexample, witness, case: index = 0 } = resultOfRule(result, name);
  const rule = model.protocol.rules?.find((each) => each.name === name)?.cases[index];
  const run = counterexample ?? witness;
  if (!rule || (!run && verdict !== 'fails')) return undefined;
  const place = { ...placeOf(model, name), related: [] };
  const subject = `${name} ${verdict === 'fails' ? 'is broken' : 'holds'}${describeCases(model, name, [index])}`;
  if (!run) {
    const message = `${subject}: no run has ${describeWish(rule)}.`;
    return { ...place, message, steps: [], loopStart: null };
  }
  const trace = new Trace(model, run);
  const what = describeRun(rule, run.steps, run.loopStart !== null);
  const message = `${subject}: ${what}.${describeVolatility(trace)}`;
  return { ...place, message, steps: trace.steps, loopStart: trace.loopStart };
}

export function ruleFindings(model: ProtocolModel, result: CheckResult): Finding[] {
  return (model.protocol.rules ?? []).flatMap((rule) => [
    ...verdictOn(rule.name, model, result),
    ...neverArmed(rule, model, result),
  ]);
}

function verdictOn(name: string, model: ProtocolModel, result: CheckResult): Finding[] {
  const outcome = resultOfRule(result, name);
  if (outcome.verdict === 'holds') return [];
  if (outcome.verdict === 'unknown') {
    const message = describeUndecided(`${name} holds`, result, outcome.basis);
    return [{ severity: 'warning', code: 'undecided', message, ...placeOf(model, name) }];
  }
  const explanation = explainRule(model, result, name) as Explanation;
  const { message, location, node } = explanation;
  const failure = { model, properties: [], rules: [name], explanation };
  return [{ severity: 'error', code: 'rule-broken', message, location, node, failure }];
}

function neverArmed({ name, cases }: Rule, model: ProtocolModel, result: CheckResult): Finding[] {
  const { unreached } = resultOfRule(result, name);
  const after = unreached.length > 0 && cases[unreached[0]].after;
  if (!after) return [];
  const message = `${name} is never armed${describeCases(model, name, unreached)}: no run has its \`after\`, ${describeEvent(after)}. So nothing after it is checked.`;
  return [{ severity: 'warning', code: 'rule-never-armed', message, ...placeOf(model, name) }];
}

function siteOf({ rules }: ProtocolModel, name: string): RuleSite {
  return rules.find((rule) => rule.name === name) as RuleSite;
}

function placeOf(model: ProtocolModel, name: string): { node: AstNode; location: Location } {
  const node = siteOf(model, name).declaration;
  return { node, location: locate({ node, property: 'name' }) };
}

function describeCases(model: ProtocolModel, name: string, indices: readonly number[]): string {
  const cases = indices.map((index) => siteOf(model, name).cases[index]).filter(isBound);
  return cases.length > 0 ? ` for ${describeIndices(cases)}` : '';
}
