import type { CheckResult, Fault, Property } from '@crashstop/core';
import type { AstNode } from 'langium';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { LIMITS } from '../limits.js';
import { describeMembers, familyOf } from '../problems/bindings.js';
import { locateHead } from '../problems/heads.js';
import { locationKey, type Problem } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import { fileOf } from '../source/source-file.js';
import { describeCapacityAdvice, type AdvisedResult } from './capacity-advice.js';
import type { Cause } from './causes.js';
import { explainProperty, explainUnsafePlace, type Explanation } from './explain.js';
import type { Finding } from './finding.js';
import { describeUndecided } from './undecided.js';

/** Most protocols lack one or the other by design, so unless required their failure is for the lens alone. */
const MATTERS_OF_DESIGN: readonly Property[] = ['terminating', 'never-terminating'];

/** One mistake at one statement, with the most direct run to it. */
interface Mistake {
  readonly explanation: Explanation & Cause;
  readonly properties: Set<Property>;
  /** The unsafe places that it stands for: in a family, one or more for each member. */
  readonly faults: Fault[];
}

/** A finding for each mistake that breaks a property, and one for the required properties that are left undecided. */
export function propertyFindings(model: ProtocolModel, result: AdvisedResult): Finding[] {
  const mistakes = new Map<string, Mistake>();
  const add = (property: Property, explanation: Explanation & Cause): Mistake => {
    const mistake = mistakes.get(causeKey(explanation)) ?? { explanation, properties: new Set(), faults: [] };
    mistakes.set(causeKey(explanation), mistake);
    mistake.properties.add(property);
    return mistake;
  };
  for (const place of result.unsafePlaces) {
    if (mistakes.size > LIMITS.diagnosticsPerFile) break;
    const node = onlySourceOf(place.fault, model);
    const known = node && mistakes.get(causeKey({ location: locateHead(node), code: place.fault.kind }));
    (known ?? add('safe', explainUnsafePlace(model, place))).faults.push(place.fault);
  }
  for (const property of model.checked) {
    if (property === 'safe' || (MATTERS_OF_DESIGN.includes(property) && !model.required.includes(property))) continue;
    const explanation = explainProperty(model, result, property);
    if (explanation) add(property, explanation);
  }
  return [...[...mistakes.values()].map((mistake) => findingOf(mistake, model, result)), ...undecided(model, result)];
}

/** A role stuck at one statement is one cause, whether the others are stuck too or go on without it. */
export function causeKey({ location, code }: Pick<Problem, 'location' | 'code'>): string {
  return `${locationKey(location)} ${code === 'starvation' ? 'deadlock' : code}`;
}

/** Where a fault is, if that needs no replay of its run. A large family has thousands of faults at one statement. */
function onlySourceOf(fault: Fault, model: ProtocolModel): AstNode | undefined {
  const sites = model.sitesOf(fault.node);
  if (sites.length !== 1) return undefined;
  if (fault.kind === 'missing-crash-branch') return sites[0].statement;
  return model.protocol.queues ? undefined : sites[0].messages.get(fault.label);
}

function findingOf({ explanation, properties, faults }: Mistake, model: ProtocolModel, result: AdvisedResult): Finding {
  const { code, message, location, related, node, loopStart } = explanation;
  const severity = model.required.some((property) => properties.has(property)) ? 'error' : 'information';
  const isStuck = severity === 'error' && ['deadlock', 'starvation', 'unread-message'].includes(code);
  const enoughCapacity = isStuck ? result.enoughCapacity : undefined;
  const members = [faults.map(({ role }) => role), faults.map(({ peer }) => peer)]
    .map((roles) => new Set(roles.filter((role) => familyOf(role) !== undefined)))
    .find(({ size }) => size > 1);
  const sentences = [
    message,
    members && `This arises for ${describeMembers(members)}.`,
    enoughCapacity && describeCapacityAdvice(model, enoughCapacity),
    isStuck && (code === 'starvation' || loopStart !== null) && askForLess(model, properties),
  ];
  return {
    severity,
    code,
    message: sentences.filter(Boolean).join(' '),
    location,
    related,
    node,
    failure: { model, properties: [...properties], rules: [], explanation, enoughCapacity },
  };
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
  return `If that is acceptable, drop ${listOf(dropped)}: ${how}.`;
}

function undecided(model: ProtocolModel, result: CheckResult): Finding[] {
  const open = model.required.filter((property) => result.properties[property]?.verdict === 'unknown');
  if (open.length === 0) return [];
  const message = describeUndecided(`${model.name} is ${listOf(open)}`, result, result.properties[open[0]]?.basis);
  return [{ severity: 'warning', code: 'undecided', message, location: model.location }];
}
