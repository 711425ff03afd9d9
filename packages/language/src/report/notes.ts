import { describeBasis, type CheckResult, type Protocol } from '@crashstop/core';
import { analyse } from '../analysis/analyse.js';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { isClassicScribble } from '../names/declarations.js';
import type { Problem } from '../problems/problem.js';
import { listOf } from '../problems/wording.js';
import { fileOf } from '../source/source-file.js';
import type { Outcome } from './checks.js';

/** What a protocol's verdicts rest on that its text does not spell out, a sentence or two each. Show them with the verdicts. */
export function verdictNotes({ model, result }: Outcome): string[] {
  const classic = assumedReliable(model);
  const hasAnnotations = analyse(fileOf(model.declaration)).problems.some(({ code }) => code === 'ignored-annotation');
  return [
    ...(classic ? [classic.message] : []),
    ...(hasAnnotations ? ['Annotations were ignored, so any branch was taken to be possible.'] : []),
    ...(result ? describeBases(model, result) : []),
  ];
}

/** The values that a protocol was expanded for, as in "N = 3". Its verdicts say nothing of others. */
export function describeSize({ constants }: Pick<ProtocolModel, 'constants'>): string {
  return [...constants].map(([name, value]) => `${name} = ${value}`).join(', ');
}

/** The clause as a file would spell it; nothing for the rendezvous. */
export function describeQueues({ queues }: Protocol): string {
  return queues ? `queues ${queues.capacity}${queues.volatile ? ' volatile' : ''}` : '';
}

/** No search sees every state of unbounded queues, so each verdict on them has an argument. */
function describeBases({ checked }: ProtocolModel, { properties, rules = {} }: CheckResult): string[] {
  const subjects = new Map<string, string[]>();
  for (const [name, outcome] of [
    ...checked.map((each) => [each, properties[each]] as const),
    ...Object.entries(rules),
  ]) {
    const basis = outcome && describeBasis(outcome)?.replace(/^unknown/, 'is unknown');
    if (basis) subjects.set(basis, [...(subjects.get(basis) ?? []), `\`${name}\``]);
  }
  return [...subjects].map(([basis, names]) => `${names.length > 1 ? 'Each of ' : ''}${listOf(names)} ${basis}.`);
}

/** Ticks on classic Scribble say nothing about crashes, and a reader who came for crashes would think that they do. */
export function assumedReliable({ declaration, protocol, location }: ProtocolModel): Problem | undefined {
  if (!isClassicScribble(fileOf(declaration)) || !protocol.roles.every(({ reliable }) => reliable)) return undefined;
  const message =
    'Every role was taken to be reliable, as this Scribble file does not speak of crashes. To ask about them, mark the roles that never crash `reliable`, or check with `--reliable none`.';
  return { severity: 'information', code: 'assumed-reliable', message, location };
}
