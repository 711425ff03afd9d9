import type { CheckResult, Property } from '@crashstop/core';
import { shownIn, type Analysis, type SessionSite } from '../analysis/analyse.js';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { distinctProblems } from '../problems/distinct.js';
import { comparePositions, errorAt, isError, locationKey, problemAt, type Problem } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import { fileOf } from '../source/source-file.js';
import { describeCapacityAdvice, type AdvisedResult } from './capacity-advice.js';
import type { Cause } from './causes.js';
import { isOwn, type Outcome } from './checks.js';
import { crashWarnings } from './crash-lint.js';
import { explainProperty, explainUnsafePlace, type Explanation } from './explain.js';
import type { Finding } from './finding.js';
import { ruleFindings } from './rules.js';
import { describeLimit, describeUndecided } from './undecided.js';

/** Most protocols lack one or the other by design, so unless required their failure is for the lens alone. */
const MATTERS_OF_DESIGN: readonly Property[] = ['terminating', 'never-terminating'];

/** Everything to say about a file, in source order: the one path to diagnostics, for the editor and the command line. */
export function report(analysis: Analysis, outcomes: readonly Outcome[]): Finding[] {
  const own = outcomes.filter(({ model }) => isOwn(analysis, model));
  const byDeclaration = new Map(outcomes.map((outcome) => [outcome.model.declaration, outcome]));
  const checked = own.flatMap(({ model, result }) =>
    result ? verdictFindings(model, result).map((finding) => shownIn(model.declaration, finding)) : [],
  );
  const confirmed = new Set(checked.map(causeKey));
  const warnings = own.flatMap(({ model, result }) =>
    crashWarnings(model, result).map((warning) => shownIn(model.declaration, warning)),
  );
  return withinLimit(
    distinctProblems([
      ...analysis.problems,
      ...checked,
      ...warnings.filter((warning) => !confirmed.has(causeKey(warning))),
      ...analysis.sessions.flatMap((session) => sessionFindings(session, byDeclaration.get(session.model.declaration))),
    ]),
  );
}

function verdictFindings(model: ProtocolModel, result: AdvisedResult): Finding[] {
  const causes = new Map<string, { explanation: Explanation & Cause; properties: Set<Property> }>();
  const add = (property: Property, explanation: (Explanation & Cause) | undefined): void => {
    if (!explanation) return;
    const cause = causes.get(causeKey(explanation)) ?? { explanation, properties: new Set() };
    causes.set(causeKey(explanation), cause);
    cause.properties.add(property);
  };
  for (const place of result.unsafePlaces) {
    if (causes.size > LIMITS.diagnosticsPerFile) break;
    add('safe', explainUnsafePlace(model, place));
  }
  for (const property of model.checked) {
    if (property === 'safe' || (MATTERS_OF_DESIGN.includes(property) && !model.required.includes(property))) continue;
    add(property, explainProperty(model, result, property));
  }
  const findings = [...causes.values()].map(({ explanation, properties }): Finding => {
    const { code, message, location, related, node } = explanation;
    const severity = model.required.some((property) => properties.has(property)) ? 'error' : 'information';
    const isStuck = severity === 'error' && ['deadlock', 'starvation', 'unread-message'].includes(code);
    const enoughCapacity = isStuck ? result.enoughCapacity : undefined;
    const advice = [
      ...(enoughCapacity === undefined ? [] : [describeCapacityAdvice(model, enoughCapacity)]),
      ...(isStuck && (code === 'starvation' || explanation.loopStart !== null) ? [askForLess(model, properties)] : []),
    ];
    return {
      severity,
      code,
      message: [message, ...advice].join(' '),
      location,
      related,
      node,
      failure: { model, properties: [...properties], rules: [], explanation, enoughCapacity },
    };
  });
  return [...findings, ...undecided(model, result), ...ruleFindings(model, result)];
}

/** A role that waits while others go round a loop is often meant to: a retry loop starves whoever comes after it. */
function askForLess({ required, declaration }: ProtocolModel, broken: ReadonlySet<Property>): string {
  const dropped = required.filter((property) => broken.has(property)).map((property) => `\`${property}\``);
  const kept = required.filter((property) => !broken.has(property));
  const ensured = kept.filter((property) => property !== 'safe').join(', ') || 'safe';
  const how =
    fileOf(declaration).notation === 'mpst'
      ? `write \`ensures ${ensured}\``
      : `check with \`--properties ${kept.join(',') || 'safe'}\``;
  return `If that wait is acceptable, drop ${listOf(dropped)}: ${how}.`;
}

function undecided(model: ProtocolModel, result: CheckResult): Finding[] {
  const open = model.required.filter((property) => result.properties[property]?.verdict === 'unknown');
  if (open.length === 0) return [];
  const message = describeUndecided(`${model.name} is ${listOf(open)}`, result, result.properties[open[0]]?.basis);
  return [{ severity: 'warning', code: 'undecided', message, location: model.location }];
}

function sessionFindings({ statement }: SessionSite, outcome: Outcome | undefined): Finding[] {
  if (!outcome?.result) return [];
  const { model, result } = outcome;
  const isCall = ast.isCall(statement);
  const place = { node: statement, property: isCall ? 'process' : 'protocol' };
  const rule = `${isCall ? 'This call starts a session, which' : 'A session'} needs a safe protocol`;
  if (result.properties.safe?.verdict === 'unknown') {
    return [
      problemAt(
        'warning',
        'undecided',
        place,
        `${rule}, and it is unknown whether ${model.name} is: ${describeLimit(result)}.`,
      ),
    ];
  }
  const unsafe = explainProperty(model, result, 'safe');
  if (!unsafe) return [];
  const message = `${rule}, and ${model.name} is not. Mend the protocol first.`;
  return [errorAt('unsafe-protocol', place, message, [{ location: unsafe.location, message: unsafe.message }])];
}

/** A role stuck at one statement is one cause, whether the others are stuck too or go on without it. */
function causeKey({ location, code }: Pick<Problem, 'location' | 'code'>): string {
  return `${locationKey(location)} ${code === 'starvation' ? 'deadlock' : code}`;
}

function withinLimit(findings: readonly Finding[]): Finding[] {
  const ranked = [...findings.filter(isError), ...findings.filter((finding) => !isError(finding))];
  const shown = ranked
    .slice(0, LIMITS.diagnosticsPerFile)
    .sort((a, b) => comparePositions(a.location.range.start, b.location.range.start));
  const firstHidden = ranked[LIMITS.diagnosticsPerFile] as Finding | undefined;
  if (!firstHidden) return shown;
  const message = `This file has more than ${LIMITS.diagnosticsPerFile} problems. The rest will show once these are mended.`;
  return [...shown, { severity: 'information', code: 'limit', message, location: firstHidden.location }];
}
