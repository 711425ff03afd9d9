import type { Assumptions } from '../../model/protocol.js';
import type { Step } from '../../semantics/steps.js';
import type { SessionProtocol, SyntaxId } from '../program.js';

export const DEFAULT_MAX_STEPS = 10_000;

/**
 * Crash whoever plays `role`, in any session, before that endpoint's send or receive number `action`, counted from 1.
 * With volatile queues, the number after its last action crashes it once it has finished.
 */
export interface CrashRequest {
  readonly role: string;
  readonly action: number;
}

/** `queues` and `volatile` replace those of every session. */
export interface RunOptions extends Pick<Assumptions, 'queues' | 'volatile'> {
  /** Decides the interleaving and the random crashes; 0 unless given. */
  readonly seed?: number;
  readonly crashes?: readonly CrashRequest[];
  /** Crash processes at random, as far as `reliable` and `tolerates` allow, and at least one if any may crash. */
  readonly chaos?: boolean;
  /** Bounds the steps, and apart from them the loop rounds and calls in which a process does not communicate. */
  readonly maxSteps?: number;
}

export interface RunSession {
  /** The variable of its `new`, with a number from the second session of that name on. */
  readonly name: string;
  readonly protocol: SessionProtocol;
}

export interface RunStep {
  /** An index into the run's sessions. */
  readonly session: number;
  readonly step: Step;
  /** The payloads, as source would write them. */
  readonly values: readonly string[];
  /** The send, the receive that reads a queue or detects, or the statement at which the process crashed. */
  readonly at: SyntaxId;
  /** The receive that took a message at a rendezvous. */
  readonly receivedAt?: SyntaxId;
}

export interface Printed {
  readonly text: string;
  readonly at: SyntaxId;
  /** How many steps came before. */
  readonly afterSteps: number;
  /** The role that the process plays, if it plays one. */
  readonly by?: { readonly session: number; readonly role: string };
}

/** A process that is left at a send or a receive which cannot go ahead, or a role that leaves a message unread. */
export interface Blocked {
  readonly session: number;
  readonly role: string;
  readonly at: SyntaxId;
  /** It waits for nothing but a crash, so it may rest for ever. */
  readonly watching: boolean;
  /** Follows the role's name: "waits for `ok` from Worker, which has finished". */
  readonly description: string;
}

export interface RunOutcome {
  /**
   * `finished`: every process has ended, crashed or only watches. `rule`: the last step broke a `never` rule.
   * `refused`: a crash that was asked for may not happen.
   */
  readonly kind: 'finished' | 'err' | 'deadlock' | 'rule' | 'fault' | 'limit' | 'refused';
  readonly message: string;
  readonly at?: SyntaxId;
}

/** Plain data. */
export interface Run {
  readonly sessions: readonly RunSession[];
  readonly steps: readonly RunStep[];
  readonly printed: readonly Printed[];
  readonly outcome: RunOutcome;
  /** Empty unless the run came to rest. */
  readonly blocked: readonly Blocked[];
  /** The crashes that were asked for, but whose action never came. */
  readonly missedCrashes: readonly CrashRequest[];
}

/** What to call a role in a listing or a diagram: `Role`, or `s[Role]` if the run has several sessions. */
export function laneName({ sessions }: Pick<Run, 'sessions'>, session: number, role: string): string {
  return sessions.length > 1 ? `${sessions[session].name}[${role}]` : role;
}

/** The step between lanes, with the payloads in its label. */
export function laneStep(run: Pick<Run, 'sessions'>, { session, step, values }: RunStep): Step {
  const lane = (role: string): string => laneName(run, session, role);
  if (step.kind === 'crash') return { kind: 'crash', role: lane(step.role) };
  if (step.kind === 'detect') return { kind: 'detect', role: lane(step.role), crashed: lane(step.crashed) };
  if (step.kind === 'choose') return { kind: 'choose', role: lane(step.role), to: lane(step.to) };
  const label = values.length > 0 ? `${step.label}(${values.join(', ')})` : step.label;
  return { kind: step.kind, from: lane(step.from), to: lane(step.to), label };
}
