import type { Property } from '../model/properties.js';
import type { Protocol } from '../model/protocol.js';
import { Findings } from './findings.js';
import { Guard, untilLimit } from './guard.js';
import { decideProperties, type Job } from './property-check.js';
import { machineOf } from './queues/queue-machine.js';
import type { CheckOptions, CheckResult } from './result.js';
import { RuleCheck } from './rule-check.js';
import { SCHEDULE, type Schedule } from './schedule.js';
import { UnboundedCheck } from './unbounded-check.js';

/** Decides the given properties of a protocol, and its rules if asked, with a counterexample for each that fails. */
export function check(protocol: Protocol, options: CheckOptions): CheckResult {
  return checkOnSchedule(protocol, options, SCHEDULE);
}

export function checkOnSchedule(protocol: Protocol, options: CheckOptions, schedule: Schedule): CheckResult {
  const guard = new Guard(options);
  const job: Job = { machine: machineOf(protocol, guard), guard, schedule, reduction: options.reduction !== false };
  const result = guard.scoped(() => checkProperties(job, options));
  // Rules come last, and get what is left of the limits, so that they change nothing about the properties.
  const rules = options.rules && protocol.rules?.length ? new RuleCheck(job, protocol.rules) : undefined;
  const limit = untilLimit(() => rules?.run());
  const report = rules?.report();
  const isUndecided = Object.values(report ?? {}).some(({ verdict }) => verdict === 'unknown');
  return {
    ...result,
    ...(report && { rules: report }),
    states: guard.states,
    milliseconds: guard.milliseconds,
    limit: result.limit ?? (isUndecided ? limit : null),
  };
}

function checkProperties(job: Job, options: CheckOptions): Omit<CheckResult, 'states' | 'milliseconds'> {
  const { machine } = job;
  // A search that meets every unsafe place also meets every move.
  const properties: readonly Property[] = options.coverage ? [...options.properties, 'safe'] : options.properties;
  const findings = new Findings(properties);
  const unbounded = machine.protocol.queues?.capacity === 'unbounded' ? new UnboundedCheck(job, findings) : undefined;
  const limit = untilLimit(() => (unbounded ? unbounded.run() : decideProperties(job, findings)));
  return {
    ...findings.report(machine, options.properties, (property) => unbounded?.basisOf(property)),
    ...(options.coverage && !findings.isOpen('safe') ? { unusedBranches: machine.unusedBranches() } : {}),
    limit: options.properties.some((property) => findings.isOpen(property)) ? limit : null,
  };
}
