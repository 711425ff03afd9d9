import { CRASH } from '../../model/types.js';
import { countOf, listOf, quoteLabel } from '../../model/wording.js';
import { describeStep, type Step } from '../../semantics/steps.js';
import type { Action, ReceiveStatement, SendStatement, SyntaxId } from '../program.js';
import { laneName, laneStep, type Blocked, type Printed, type Run, type RunOutcome, type RunStep } from './result.js';
import type { Session } from './session.js';
import { isEndpoint, RunEnded, showData, type Endpoint, type Value } from './values.js';

/** A process that is left at an action, and what has become of its peer. */
export interface Waiter {
  readonly endpoint: Endpoint;
  readonly action: Action;
  readonly peerFate: 'crashed' | 'finished' | undefined;
}

/** What a run has done so far, and the words for how it ends. */
export class Transcript {
  readonly sessions: Session[] = [];
  readonly steps: RunStep[] = [];
  private readonly printed: Printed[] = [];
  private blocked: readonly Blocked[] = [];

  /** Throws {@link RunEnded} if the step breaks a rule. */
  add({ session }: Endpoint, step: Step, at: SyntaxId, values: readonly Value[] = [], receivedAt?: SyntaxId): void {
    const shown = values.map((value) =>
      isEndpoint(value) ? `${this.sessions[value.session].name}[${value.role.name}]` : showData(value),
    );
    const entry = { session, step, values: shown, at, ...(receivedAt !== undefined && { receivedAt }) };
    this.steps.push(entry);
    const broken = this.sessions[session].observe(step).map(({ name }) => name);
    if (broken.length === 0) return;
    const rules = `${listOf(broken)} of ${this.sessions[session].protocol.name} ${broken.length > 1 ? 'are' : 'is'}`;
    const message = `${rules} broken by step ${this.steps.length}: ${describeStep(laneStep(this, entry))}.`;
    throw new RunEnded({ kind: 'rule', message, at });
  }

  print(text: string, at: SyntaxId, player: Endpoint | undefined): void {
    const by = player && { session: player.session, role: player.role.name };
    this.printed.push({ text, at, afterSteps: this.steps.length, ...(by && { by }) });
  }

  nameOf({ session, role }: Endpoint): string {
    return laneName(this, session, role.name);
  }

  /** For a message that its receiver has no branch for, or one with another number of binders. */
  err(from: Endpoint, { id, label, values }: SendStatement, to: Endpoint, receive: ReceiveStatement): RunOutcome {
    const sends = `${this.nameOf(from)} sends ${quoteLabel(label.text)}`;
    const message =
      label.text !== CRASH && receive.branches.some((branch) => branch.label.text === label.text)
        ? `${sends} with ${countOf(values.length, 'value')}, and ${this.nameOf(to)} expects another number of them.`
        : `${sends} to ${this.nameOf(to)}, which can only receive ${labelsOf(receive)}.`;
    return { kind: 'err', message, at: id };
  }

  /** For a run in which no step is possible. An unread message counts as waiting. */
  atRest(waiters: readonly Waiter[]): RunOutcome {
    this.blocked = [...waiters.map((waiter) => this.blockedAtAction(waiter)), ...this.neverRead()];
    const stuck = this.blocked.find(({ watching }) => !watching);
    if (!stuck) return { kind: 'finished', message: 'Every process has finished, crashed or only watches.' };
    const { session, role, description, at } = stuck;
    return { kind: 'deadlock', message: `${laneName(this, session, role)} ${description}.`, at };
  }

  result(outcome: RunOutcome): Omit<Run, 'missedCrashes'> {
    const { steps, printed, blocked } = this;
    const sessions = this.sessions.map(({ name, protocol }) => ({ name, protocol }));
    return { sessions, steps, printed, outcome, blocked };
  }

  private blockedAtAction({ endpoint: { session, role }, action, peerFate }: Waiter): Blocked {
    const peer = laneName(this, session, action.peer.text);
    const watching =
      action.kind === 'receive' && action.branches.length === 1 && action.branches[0].label.text === CRASH;
    const toSend = this.sessions[session].protocol.queues ? 'for room to send' : 'to send';
    const waits = action.kind === 'send' ? `${toSend} ${labelsOf(action)} to` : `for ${labelsOf(action)} from`;
    const description = watching
      ? `watches for a crash of ${peer}`
      : `waits ${waits} ${peer}${peerFate ? `, which has ${peerFate}` : ''}`;
    return { session, role: role.name, at: action.id, watching, description };
  }

  private neverRead(): Blocked[] {
    return this.sessions.flatMap((session) =>
      session.unreadHeads().map(({ from, to, send }) => ({
        session: to.session,
        role: to.role.name,
        at: send.id,
        watching: false,
        description: `never reads ${labelsOf(send)} from ${this.nameOf(from)}`,
      })),
    );
  }
}

function labelsOf(action: Action): string {
  const labels = action.kind === 'send' ? [action.label] : action.branches.map(({ label }) => label);
  return listOf(
    labels.map(({ text }) => quoteLabel(text)),
    'or',
  );
}
