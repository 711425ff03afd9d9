import { FreshNames } from '../../export/fresh-names.js';
import { CRASH, findBranch, type Branch } from '../../model/types.js';
import { countOf, listOf, quoteLabel } from '../../model/wording.js';
import type { Step } from '../../semantics/steps.js';
import { flowOf } from '../flow.js';
import type {
  Action,
  NewStatement,
  ProcessDefinition,
  Program,
  ReceiveBranch,
  SendStatement,
  SessionProtocol,
  Statement,
  SyntaxId,
} from '../program.js';
import { CrashPlan, type CrashCause } from './crashes.js';
import { seededRandom } from './random.js';
import {
  DEFAULT_MAX_STEPS,
  laneName,
  type Blocked,
  type Printed,
  type Run,
  type RunOptions,
  type RunOutcome,
  type RunSession,
  type RunStep,
} from './result.js';
import { Thread, type Surroundings } from './thread.js';
import { evaluate, isEndpoint, received, RuntimeFault, showData, type Endpoint, type Value } from './values.js';

/** A thread at an action. */
interface Offer {
  readonly thread: Thread;
  readonly action: Action;
  readonly endpoint: Endpoint;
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

/**
 * The paper's reduction rules. Threads run by themselves up to their next action, where they crash or make an offer.
 * Nothing can withdraw an offer, so a step that is possible stays so, and the possible steps can be kept in a list.
 */
export class Interpreter implements Surroundings {
  readonly sessions: RunSession[] = [];
  private readonly sites: SyntaxId[] = [];
  private readonly endpoints: ReadonlyMap<string, Endpoint>[] = [];
  private readonly sessionNames = new FreshNames();
  private readonly steps: RunStep[] = [];
  private readonly printed: Printed[] = [];
  private readonly offers = new Map<Endpoint | undefined, Offer>();
  private readonly running: Thread[] = [];
  /** The sends and detections that can happen now, and the threads that loop without acting. */
  private readonly ready: (Offer | Thread)[] = [];
  private readonly random: () => number;
  private readonly crashes: CrashPlan;
  private readonly maxSteps: number;

  constructor(
    readonly program: Program,
    options: RunOptions,
    forbiddenCrashes: ReadonlySet<CrashCause>,
  ) {
    this.random = seededRandom(options.seed ?? 0);
    this.crashes = new CrashPlan(options, this.sessions, this.random, forbiddenCrashes);
    this.maxSteps = options.maxSteps ?? DEFAULT_MAX_STEPS;
  }

  /** Throws a {@link RuntimeFault} or a {@link BrokenAssumption}. */
  run(main: ProcessDefinition): Run {
    const flow = flowOf(main);
    this.start(new Thread(flow, flow.first(main.body)));
    for (let idleRounds = 0; ;) {
      for (const thread of this.running) this.advance(thread);
      this.running.length = 0;
      if (this.ready.length === 0) return this.atRest();
      const next = this.pick();
      const isAtLimit = next instanceof Thread ? ++idleRounds > this.maxSteps : this.steps.length >= this.maxSteps;
      if (isAtLimit) return this.result(this.limit(next));
      const outcome = next instanceof Thread ? this.start(next) : this.perform(next);
      if (outcome) return this.result(outcome);
    }
  }

  result(outcome: RunOutcome, blocked: readonly Blocked[] = []): Run {
    return {
      sessions: this.sessions,
      steps: this.steps,
      printed: this.printed,
      outcome,
      blocked,
      missedCrashes: [...this.crashes.missed],
    };
  }

  print(text: string, at: SyntaxId): void {
    this.printed.push({ text, at, afterSteps: this.steps.length });
  }

  openSession(site: NewStatement, protocol: SessionProtocol): Endpoint[] {
    const session = this.sessions.push({ name: this.sessionNames.claim(site.binder.text), protocol }) - 1;
    const endpoints = protocol.roles.map((role): Endpoint => ({
      kind: 'endpoint',
      session,
      role,
      view: role.start,
      actions: 0,
    }));
    this.sites.push(site.id);
    this.endpoints.push(new Map(endpoints.map((endpoint) => [endpoint.role.name, endpoint])));
    return endpoints;
  }

  start(thread: Thread): undefined {
    this.running.push(thread);
  }

  private pick(): Offer | Thread {
    const index = Math.floor(this.random() * this.ready.length);
    const picked = this.ready[index];
    this.ready[index] = this.ready[this.ready.length - 1];
    this.ready.pop();
    return picked;
  }

  private advance(thread: Thread): void {
    const action = thread.advance(this);
    if (action === 'looping') this.ready.push(thread);
    if (typeof action === 'string') return;
    const endpoint = evaluate(action.endpoint, thread.variables);
    if (!isEndpoint(endpoint) || this.offers.has(endpoint) || this.crashes.causeOf(endpoint)) {
      throw new RuntimeFault(action.endpoint.id, 'This is not an endpoint that the process can use.');
    }
    const held = (): Endpoint[] => thread.endpoints().filter((other) => other === endpoint || this.isOpen(other));
    const cause = this.crashes.causeBefore(endpoint, this.sites[endpoint.session], held);
    if (cause) return this.crash(held(), cause, action.id, `The process that plays ${this.nameOf(endpoint)} holds`);
    const offer = { thread, action, endpoint };
    this.offers.set(endpoint, offer);
    const partner = this.partnerOf(offer);
    if (partner) this.ready.push(action.kind === 'send' ? offer : partner);
    else if (this.crashes.causeOf(this.peerOf(offer))) this.noticeCrash(offer);
  }

  private crash(endpoints: readonly Endpoint[], cause: CrashCause, at: SyntaxId, circumstance: string): void {
    const spared = this.crashes.protectedAmong(endpoints, cause);
    if (spared)
      throw new BrokenAssumption(
        cause,
        at,
        `${circumstance} the endpoint of ${this.nameOf(spared)}, which is reliable.`,
      );
    for (const endpoint of endpoints) {
      this.crashes.record(endpoint, cause);
      this.steps.push({ session: endpoint.session, step: { kind: 'crash', role: endpoint.role.name }, values: [], at });
      for (const other of this.endpoints[endpoint.session].values()) {
        const offer = this.offers.get(other);
        if (offer?.action.peer.text === endpoint.role.name) this.noticeCrash(offer);
      }
    }
  }

  private noticeCrash(offer: Offer): void {
    if (offer.action.kind === 'send' || branchFor(offer.action, CRASH)) this.ready.push(offer);
  }

  private perform(offer: Offer): RunOutcome | undefined {
    const { action, endpoint } = offer;
    if (action.kind === 'send') return this.send(offer, action);
    const step: Step = { kind: 'detect', role: endpoint.role.name, crashed: action.peer.text };
    this.steps.push({ session: endpoint.session, step, values: [], at: action.id });
    const branch = branchFor(action, CRASH);
    this.resume(offer, CRASH, branch && offer.thread.flow.first(branch.body));
    return undefined;
  }

  private send(offer: Offer, { id: at, label, peer, values: expressions }: SendStatement): RunOutcome | undefined {
    const { thread, endpoint } = offer;
    const values = thread.take(expressions);
    const receiver = this.partnerOf(offer);
    const branch = receiver && label.text !== CRASH ? branchFor(receiver.action, label.text) : undefined;
    if (receiver && !(branch && fits(values, branch)))
      return this.err(offer, label.text, receiver, branch && values.length);
    const step: Step = {
      kind: receiver ? 'message' : 'lost',
      from: endpoint.role.name,
      to: peer.text,
      label: label.text,
    };
    const shown = values.map((value) =>
      isEndpoint(value) ? `${this.sessions[value.session].name}[${value.role.name}]` : showData(value),
    );
    this.steps.push({
      session: endpoint.session,
      step,
      values: shown,
      at,
      ...(receiver && { receivedAt: receiver.action.id }),
    });
    this.resume(offer, label.text, thread.flow.next(offer.action));
    if (receiver && branch) {
      const declared = this.resume(receiver, label.text, receiver.thread.flow.first(branch.body));
      branch.binders.forEach(({ text }, index) =>
        receiver.thread.variables.set(text, received(values[index] ?? null, declared?.payloads[index])),
      );
    }
    const cause = this.crashes.causeOf(this.peerOf(offer));
    if (cause)
      this.crash(
        values.filter(isEndpoint).filter((sent) => this.isOpen(sent)),
        cause,
        at,
        `Once crashed, ${peer.text} is sent`,
      );
    return undefined;
  }

  /** Lets a thread go on after its action, and gives the branch of its type that it took. */
  private resume({ thread, endpoint }: Offer, label: string, next: Statement | undefined): Branch | undefined {
    const node = endpoint.view === undefined ? undefined : this.program.nodes[endpoint.view];
    const branch = node && node.kind !== 'end' ? findBranch(node, label) : undefined;
    endpoint.view = branch?.next;
    endpoint.actions++;
    this.offers.delete(endpoint);
    thread.statement = next;
    thread.hasJumped = false;
    this.start(thread);
    return branch;
  }

  private peerOf({ endpoint, action }: Offer): Endpoint | undefined {
    return this.endpoints[endpoint.session].get(action.peer.text);
  }

  /** The receive that meets a send, or the send that meets a receive. */
  private partnerOf(offer: Offer): Offer | undefined {
    const other = this.offers.get(this.peerOf(offer));
    return other && other.action.kind !== offer.action.kind && this.peerOf(other) === offer.endpoint
      ? other
      : undefined;
  }

  private isOpen({ view }: Endpoint): boolean {
    return view === undefined || this.program.nodes[view].kind !== 'end';
  }

  private nameOf({ session, role }: Endpoint): string {
    return laneName(this, session, role.name);
  }

  private err(sender: Offer, label: string, receiver: Offer, valueCount: number | undefined): RunOutcome {
    const sends = `${this.nameOf(sender.endpoint)} sends ${quoteLabel(label)}`;
    const to = this.nameOf(receiver.endpoint);
    const message =
      valueCount === undefined
        ? `${sends} to ${to}, which can only receive ${labelsOf(receiver.action)}.`
        : `${sends} with ${countOf(valueCount, 'value')}, and ${to} expects another number of them.`;
    return { kind: 'err', message, at: sender.action.id };
  }

  private limit(next: Offer | Thread): RunOutcome {
    if (!(next instanceof Thread))
      return { kind: 'limit', message: `Stopped at the limit of ${countOf(this.maxSteps, 'step')}.` };
    const message = `Stopped at the limit of ${countOf(this.maxSteps, 'call')} and loop rounds without a send or a receive.`;
    return { kind: 'limit', message, at: next.statement?.id };
  }

  private atRest(): Run {
    const blocked = [...this.offers.values()].map((offer) => this.blocked(offer));
    const stuck = blocked.filter(({ watching }) => !watching);
    if (stuck.length === 0)
      return this.result(
        { kind: 'finished', message: 'Every process has finished, crashed or only watches.' },
        blocked,
      );
    const [{ session, role, description, at }] = stuck;
    return this.result({ kind: 'deadlock', message: `${laneName(this, session, role)} ${description}.`, at }, blocked);
  }

  private blocked(offer: Offer): Blocked {
    const { action, endpoint } = offer;
    const peer = this.peerOf(offer);
    const peerName = laneName(this, endpoint.session, action.peer.text);
    const watching =
      action.kind === 'receive' && action.branches.length === 1 && action.branches[0].label.text === CRASH;
    const waits =
      action.kind === 'send' ? `waits to send ${labelsOf(action)} to` : `waits for ${labelsOf(action)} from`;
    const fate = this.crashes.causeOf(peer)
      ? ', which has crashed'
      : peer && !this.isOpen(peer)
        ? ', which has finished'
        : '';
    const description = watching ? `watches for a crash of ${peerName}` : `${waits} ${peerName}${fate}`;
    return { session: endpoint.session, role: endpoint.role.name, at: action.id, watching, description };
  }
}

function branchFor(action: Action, label: string): ReceiveBranch | undefined {
  return action.kind === 'receive' ? action.branches.find((branch) => branch.label.text === label) : undefined;
}

function labelsOf(action: Action): string {
  const labels = action.kind === 'send' ? [action.label] : action.branches.map(({ label }) => label);
  return listOf(
    labels.map(({ text }) => quoteLabel(text)),
    'or',
  );
}

/** No value and the unit value are the same. */
function fits(values: readonly Value[], { binders }: ReceiveBranch): boolean {
  return (
    values.length === binders.length ||
    (values.length + binders.length === 1 && values.every((value) => value === null))
  );
}
