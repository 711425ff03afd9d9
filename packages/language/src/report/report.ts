import { AstUtils } from 'langium';
import { shownIn, type Analysis, type SessionSite } from '../analysis/analyse.js';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { distinctProblems } from '../problems/distinct.js';
import { comparePositions, errorAt, isError, problemAt } from '../problems/problem.js';
import { isOwn, type Outcome } from './checks.js';
import { crashWarnings } from './crash-lint.js';
import { explainProperty } from './explain.js';
import type { Finding } from './finding.js';
import { causeKey, propertyFindings } from './properties.js';
import { ruleFindings } from './rules.js';
import { describeLimit } from './undecided.js';

/** Everything to say about a file, in source order: the one path to diagnostics, for the editor and the command line. */
export function report(analysis: Analysis, outcomes: readonly Outcome[]): Finding[] {
  const own = outcomes.filter(({ model }) => isOwn(analysis, model));
  const byDeclaration = new Map(outcomes.map((outcome) => [outcome.model.declaration, outcome]));
  const checked = own.flatMap(({ model, result }) =>
    result
      ? [...propertyFindings(model, result), ...ruleFindings(model, result)].map((finding) =>
          shownIn(model.declaration, finding),
        )
      : [],
  );
  const confirmed = new Set(checked.map(causeKey));
  const warnings = own.flatMap(({ model, result }) =>
    crashWarnings(model, result).map((warning) => shownIn(model.declaration, warning)),
  );
  return withinLimit(
    distinctProblems([
      ...analysis.problems,
      ...checked.filter((finding) => !isKnownUnarmed(finding, analysis)),
      ...warnings.filter((warning) => !confirmed.has(causeKey(warning))),
      ...analysis.sessions.flatMap((session) => sessionFindings(session, byDeclaration.get(session.model.declaration))),
    ]),
  );
}

/** An event that no message fits is warned of as you type, and more exactly. */
function isKnownUnarmed({ code, node }: Finding, { problems }: Analysis): boolean {
  return (
    code === 'rule-never-armed' &&
    problems.some((problem) => problem.code === code && AstUtils.getContainerOfType(problem.node, ast.isRule) === node)
  );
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
