import type { CheckOptions, Limit } from './result.js';

export const DEFAULT_MAX_STATES = 20_000_000;
export const DEFAULT_TIMEOUT_MS = 60_000;
export const DEFAULT_MAX_MEMORY_BYTES = 2 ** 30;

/** A few milliseconds of work, in units of about one role or edge looked at. */
const WORK_BETWEEN_POLLS = 100_000;

/** Unwinds a search. It never leaves the checker. */
export class LimitReached extends Error {
  constructor(readonly limit: Limit) {
    super(`Limit reached: ${limit}`);
  }
}

/** Counts the states, time and memory of one check, and stops it at a limit. */
export class Guard {
  states = 0;
  private bytes = 0;
  private lastingBytes = 0;
  private polls = 0;
  private workUntilPoll = 0;
  private statesThatCount: (() => number) | undefined;
  private readonly started = performance.now();
  readonly maxStates: number;

  constructor(private readonly options: CheckOptions) {
    this.maxStates = options.maxStates ?? DEFAULT_MAX_STATES;
  }

  get milliseconds(): number {
    return performance.now() - this.started;
  }

  countState(): void {
    if (this.states >= this.maxStates) this.states = this.statesThatCount?.() ?? this.states;
    if (this.states >= this.maxStates) throw new LimitReached('states');
    this.states++;
  }

  /** Runs a job for which, once the limit on states is reached, only those that `count` gives are held against it. */
  countingOnly<T>(count: () => number, job: () => T): T {
    this.statesThatCount = count;
    try {
      return job();
    } finally {
      this.statesThatCount = undefined;
    }
  }

  work(amount: number): void {
    this.workUntilPoll -= amount;
    if (this.workUntilPoll < 0) this.poll();
  }

  /** Accounts for memory that is about to be taken. */
  reserve(bytes: number): void {
    if (this.bytes + this.lastingBytes + bytes > (this.options.maxMemoryBytes ?? DEFAULT_MAX_MEMORY_BYTES))
      throw new LimitReached('memory');
    this.bytes += bytes;
  }

  /** The same, for memory that outlives the {@link scoped} job that takes it. */
  reserveForGood(bytes: number): void {
    this.reserve(bytes);
    this.bytes -= bytes;
    this.lastingBytes += bytes;
  }

  allocate(length: number): Int32Array {
    this.reserve(4 * length);
    try {
      return new Int32Array(length);
    } catch {
      throw new LimitReached('memory');
    }
  }

  free(array: Int32Array): void {
    this.bytes -= array.byteLength;
  }

  /** Runs a job whose memory is all garbage once it is done. */
  scoped<T>(job: () => T): T {
    const before = this.bytes;
    try {
      return job();
    } finally {
      this.bytes = before;
    }
  }

  /** The same, for a job that the check can do without. */
  ifMemoryAllows<T>(job: () => T): T | undefined {
    try {
      return this.scoped(job);
    } catch (error) {
      if (error instanceof LimitReached && error.limit === 'memory') return undefined;
      throw error;
    }
  }

  private poll(): void {
    this.workUntilPoll = WORK_BETWEEN_POLLS;
    // The first poll comes at once, and says nothing about the check being a long one.
    if (this.polls++ > 0) this.options.onProgress?.(this.states);
    if (this.options.isCancelled?.()) throw new LimitReached('cancelled');
    if (this.milliseconds >= (this.options.timeoutMs ?? DEFAULT_TIMEOUT_MS)) throw new LimitReached('time');
  }
}

/** Runs a job, and tells which limit cut it short, if any did. */
export function untilLimit(job: () => void): Limit | null {
  try {
    job();
    return null;
  } catch (error) {
    if (error instanceof LimitReached) return error.limit;
    throw error;
  }
}
