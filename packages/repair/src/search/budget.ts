import { check, type CheckOptions, type CheckResult, type Property, type Protocol } from '@crashstop/core';

export interface RepairLimits extends Pick<CheckOptions, 'maxStates' | 'maxMemoryBytes' | 'isCancelled'> {
  /** For the whole search. */
  readonly timeoutMs: number;
  /** How many recoveries one search tries. It does not depend on the machine, so a search in time always finds the same. */
  readonly maxCandidates?: number;
}

/** No one check may take more than this share of the time, so that a large protocol still gets several tries. */
const SHARE_OF_ONE_CHECK = 1 / 4;
/** Even past the deadline, the last candidates are worth a look. */
const LEAST_SHARE = 1 / 20;

/** The time for one repair, and the checker within it. */
export class Budget {
  private readonly deadline: number;

  constructor(readonly limits: RepairLimits) {
    this.deadline = Date.now() + limits.timeoutMs;
  }

  get isSpent(): boolean {
    return Date.now() >= this.deadline || this.limits.isCancelled?.() === true;
  }

  /** A budget for a share of the time that is left, and perhaps for shorter searches. */
  part(share: number, maxCandidates = this.limits.maxCandidates): Budget {
    const timeoutMs = Math.max(this.least, (this.deadline - Date.now()) * share);
    return new Budget({ ...this.limits, timeoutMs, maxCandidates });
  }

  options(properties: readonly Property[]): CheckOptions {
    const { maxStates, maxMemoryBytes, isCancelled, timeoutMs } = this.limits;
    const left = Math.min(timeoutMs * SHARE_OF_ONE_CHECK, this.deadline - Date.now());
    return { properties, maxStates, maxMemoryBytes, isCancelled, timeoutMs: Math.max(this.least, left) };
  }

  check(protocol: Protocol, properties: readonly Property[], rules = false): CheckResult {
    return check(protocol, { ...this.options(properties), rules });
  }

  private get least(): number {
    return this.limits.timeoutMs * LEAST_SHARE;
  }
}
