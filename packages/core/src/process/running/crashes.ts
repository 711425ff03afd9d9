import type { SyntaxId } from '../program.js';
import type { CrashRequest, RunOptions } from './result.js';
import type { Session } from './session.js';
import type { Endpoint } from './values.js';

/** A run draws one of these as its chance of a crash before each action, so that some runs crash early and some late. */
const CHAOS_RATES = [0.3, 0.15, 0.05];

/** Why a process crashed: on request, or at random while playing a role of the sessions of one `new`. */
export type CrashCause = CrashRequest | string;

/** What earlier tries at a chaotic run have taught. */
export interface Hindsight {
  /** Random crashes that turned out to break an assumption later on. */
  readonly forbidden: Set<CrashCause>;
  /** If nothing has crashed by this occasion, counted from 0, the next process that may crash does. */
  deadline: number;
}

/** A crash took down an endpoint that may not crash. */
export class BrokenAssumption extends Error {
  constructor(
    override readonly cause: CrashCause,
    readonly at: SyntaxId,
    message: string,
  ) {
    super(message);
  }
}

/** Decides when a process crashes, and keeps the crashes within the protocols' assumptions. */
export class CrashPlan {
  readonly missed: Set<CrashRequest>;
  /** How often it has been asked about an endpoint that is not reliable. */
  occasions = 0;
  private readonly rate: number;
  private readonly causes = new Map<Endpoint, CrashCause>();
  private readonly counts = new Map<number, number>();

  constructor(
    private readonly options: RunOptions,
    private readonly sessions: readonly Session[],
    private readonly random: () => number,
    private readonly hindsight: Hindsight,
  ) {
    this.missed = new Set(options.crashes);
    this.rate = options.chaos ? CHAOS_RATES[Math.floor(random() * CHAOS_RATES.length)] : 0;
  }

  /** Whether the process that is about to act on `endpoint` crashes first. */
  causeBefore(endpoint: Endpoint, held: () => readonly Endpoint[]): CrashCause | undefined {
    const { name, reliable } = endpoint.role;
    const requests = this.options.crashes?.filter(
      ({ role, action }) => !reliable && role === name && action === endpoint.actions + 1,
    );
    for (const request of requests ?? []) this.missed.delete(request);
    if (requests?.length) return requests[0];
    const isDue = !reliable && this.occasions++ >= this.hindsight.deadline && this.causes.size === 0;
    if (this.random() >= this.rate && !isDue) return undefined;
    const cause = `${this.sessions[endpoint.session].site} ${name}`;
    return this.hindsight.forbidden.has(cause) || this.protectedAmong(held(), cause) ? undefined : cause;
  }

  /** One of the endpoints that may not crash. A requested crash may exceed `tolerates`, to show what happens then. */
  protectedAmong(endpoints: readonly Endpoint[], cause: CrashCause): Endpoint | undefined {
    const counts = new Map<number, number>();
    return endpoints.find(({ session, role }) => {
      const count = (counts.get(session) ?? this.counts.get(session) ?? 0) + 1;
      counts.set(session, count);
      return (
        role.reliable || (typeof cause === 'string' && count > (this.sessions[session].protocol.maxCrashes ?? Infinity))
      );
    });
  }

  record(endpoint: Endpoint, cause: CrashCause): void {
    this.causes.set(endpoint, cause);
    this.counts.set(endpoint.session, (this.counts.get(endpoint.session) ?? 0) + 1);
  }

  /** Nothing if the endpoint has not crashed. */
  causeOf(endpoint: Endpoint | undefined): CrashCause | undefined {
    return endpoint && this.causes.get(endpoint);
  }
}
