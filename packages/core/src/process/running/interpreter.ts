import { FreshNames } from '../../export/fresh-names.js';
import { withAssumptions } from '../../model/protocol.js';
import { CRASH, findBranch, sendsAt, type Branch, type NodeId } from '../../model/types.js';
import { countOf } from '../../model/wording.js';
import type { Step } from '../../semantics/steps.js';
import { flowOf } from '../flow.js';
import type {
  Action,
  NewStatement,
  ProcessDefinition,
  Program,
  ReceiveBranch,
  ReceiveStatement,
  SendStatement,
  SessionProtocol,
  Statement,
  SyntaxId,
} from '../program.js';
import { BrokenAssumption, CrashPlan, type CrashCause, type Hindsight } from './crashes.js';
import { seededRandom } from './random.js';
import { DEFAULT_MAX_STEPS, type RunOptions, type RunOutcome } from './result.js';
import { Session, type Letter } from './session.js';
import { Thread, type Surroundings } from './thread.js';
import { Transcript } from './transcript.js';
import { evaluate, isEndpoint, received, RunEnded, RuntimeFault, type Endpoint, type Value } from './values.js';

/** A thread at an action. */
interface Offer<A extends Action = Action> {
  readonly thread: Thread;
  readonly action: A;
  readonly endpoint: Endpoint;
  /** Nothing if the session has no such role. */
  readonly peer: Endpoint | undefined;
  isListed: boolean;
}

/**
 * The paper's reduction rules, and those of queues. Threads run by themselves up to their next action, where they crash
 * or make an offer. Whatever may let an offer go ahead puts it on a list, from which the next step is drawn.
 */
export class Interpreter implements Surroundings {
  readonly transcript = new Transcript();
  readonly crashes: CrashPlan;
  private readonly sessionNames = new FreshNames();
  private readonly offers = new Map<Endpoint | undefined, Offer>();
  private readonly running: Thread[] = [];
  /** The endpoints that have just come to their end, with their last actions. */
  private readonly finishing: Offer[] = [];
  /** The offers that can go ahead now, and the threads that loop without acting. */
  private readonly ready: (Offer | Thread)[] = [];
  private readonly random: () => number;

  constructor(
    readonly program: Program,
    private readonly options: RunOptions,
    hindsight: Hindsight,
  ) {
    this.random = seededRandom(options.seed ?? 0);
    this.crashes = new CrashPlan(options, this.transcript.sessions, this.random, hindsight);
  }

  /** Throws {@link RunEnded} or a {@link BrokenAssumption}. */
  run(main: ProcessDefinition): RunOutcome {
    const { maxSteps = DEFAULT_MAX_STEPS } = this.options;
    const flow = flowOf(main);
    this.start(new Thread(flow, flow.first(main.body)));
    for (let idleRounds = 0; ;) {
      for (const thread of this.running) this.advance(thread);
      this.running.length = 0;
      for (const offer of this.finishing.splice(0)) this.crashWhileBuffering(offer);
      if (this.ready.length === 0) return this.atRest();
      const next = this.pick();
      if (next instanceof Thread) {
        this.start(next);
        if (++idleRounds <= maxSteps) continue;
        const message = `Stopped at the limit of ${countOf(maxSteps, 'call')} and loop rounds without a send or a receive.`;
        return { kind: 'limit', message, at: next.statement?.id };
      }
      next.isListed = false;
      // The message that it was to read may have been dropped since.
      if (!this.canGoAhead(next)) continue;
      if (this.transcript.steps.length >= maxSteps)
        return { kind: 'limit', message: `Stopped at the limit of ${countOf(maxSteps, 'step')}.` };
      if (isSend(next)) this.send(next);
      else this.receive(next as Offer<ReceiveStatement>);
    }
  }

  print(text: string, at: SyntaxId, player: Endpoint | undefined): void {
    this.transcript.print(text, at, player);
  }

  openSession({ id, binder }: NewStatement, declared: SessionProtocol): Iterable<Endpoint> {
    const { sessions } = this.transcript;
    const { queues, volatile } = this.options;
    const assumed = withAssumptions({ ...declared, nodes: this.program.nodes }, { queues, volatile });
    const protocol = { ...declared, queues: assumed.queues };
    const session = new Session(sessions.length, this.sessionNames.claim(binder.text), protocol, id);
    sessions.push(session);
    return session.endpoints.values();
  }

  start(thread: Thread): void {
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
    const cause = this.crashes.causeBefore(endpoint, held);
    if (cause)
      return this.crash(held(), cause, action.id, `The process that plays ${this.transcript.nameOf(endpoint)} holds`);
    // The protocol's own node decides this, since the holder may know a supertype with one peer only.
    if (action.kind === 'send' && endpoint.place !== undefined && this.program.nodes[endpoint.place].kind === 'choose')
      this.transcript.add(endpoint, { kind: 'choose', role: endpoint.role.name, to: action.peer.text }, action.id);
    const peer = this.sessionOf(endpoint).endpoints.get(action.peer.text);
    this.offers.set(endpoint, { thread, action, endpoint, peer, isListed: false });
    this.wake(endpoint);
    this.wake(peer);
  }

  private wake(endpoint: Endpoint | undefined): void {
    const offer = this.offers.get(endpoint);
    if (!offer || offer.isListed || !this.canGoAhead(offer)) return;
    offer.isListed = true;
    this.ready.push(offer);
  }

  /** At a rendezvous, the send goes ahead for both. */
  private canGoAhead(offer: Offer): boolean {
    const { action, endpoint, peer } = offer;
    if (!peer) return false;
    const session = this.sessionOf(endpoint);
    const hasCrashed = this.crashes.causeOf(peer) !== undefined;
    if (action.kind === 'receive')
      return session.queue(peer, endpoint).length > 0 || (hasCrashed && branchFor(action, CRASH) !== undefined);
    const { queues } = session.protocol;
    if (hasCrashed) return true;
    return queues ? session.queue(endpoint, peer).length !== queues.capacity : this.receiverOf(offer) !== undefined;
  }

  private receiverOf({ endpoint, peer }: Offer): Offer<ReceiveStatement> | undefined {
    const other = this.offers.get(peer);
    return other?.action.kind === 'receive' && other.peer === endpoint ? (other as Offer<ReceiveStatement>) : undefined;
  }

  private send(offer: Offer<SendStatement>): void {
    const { thread, action, endpoint: from } = offer;
    const to = offer.peer as Endpoint;
    const session = this.sessionOf(from);
    const letter = { from, to, send: action, values: thread.take(action.values) };
    const cause = this.crashes.causeOf(to);
    const receiver = session.protocol.queues ? undefined : this.receiverOf(offer);
    const branch = receiver && this.accepting(receiver, letter);
    this.note(cause ? 'lost' : receiver ? 'message' : 'send', letter, action.id, receiver?.action.id);
    this.resume(offer, action.label.text, thread.flow.next(action));
    if (cause) this.crash(this.openAmong([letter]), cause, action.id, `Once crashed, ${to.role.name} is sent`);
    else if (receiver && branch) this.deliver(receiver, branch, letter);
    else {
      session.queue(from, to).push(letter);
      this.wake(to);
    }
  }

  /** Reads the head of a queue, or else detects a crash. */
  private receive(offer: Offer<ReceiveStatement>): void {
    const { thread, action, endpoint, peer } = offer;
    const letter = this.sessionOf(endpoint)
      .queue(peer as Endpoint, endpoint)
      .shift();
    if (letter) {
      const branch = this.accepting(offer, letter);
      this.note('receive', letter, action.id);
      this.deliver(offer, branch, letter);
      return this.wake(peer);
    }
    this.transcript.add(endpoint, { kind: 'detect', role: endpoint.role.name, crashed: action.peer.text }, action.id);
    const branch = branchFor(action, CRASH);
    this.resume(offer, CRASH, branch && thread.flow.first(branch.body));
  }

  private accepting({ action }: Offer<ReceiveStatement>, { from, to, send, values }: Letter): ReceiveBranch {
    const branch = send.label.text === CRASH ? undefined : branchFor(action, send.label.text);
    if (branch && fits(values, branch)) return branch;
    throw new RunEnded(this.transcript.err(from, send, to, action));
  }

  private deliver(receiver: Offer, { label, binders, body }: ReceiveBranch, { values }: Letter): void {
    const { flow, variables } = receiver.thread;
    const declared = this.resume(receiver, label.text, flow.first(body));
    binders.forEach(({ text }, index) =>
      variables.set(text, received(values[index] ?? null, declared?.payloads[index])),
    );
  }

  /** Lets a thread go on after its action, and gives the branch of its declared type that it took. */
  private resume(offer: Offer, label: string, next: Statement | undefined): Branch | undefined {
    const { thread, action, endpoint } = offer;
    const { nodes } = this.program;
    const taken = (id: NodeId | undefined): Branch | undefined => {
      const node = id === undefined ? undefined : nodes[sendsAt(nodes, id).get(action.peer.text) ?? id];
      return node && 'peer' in node ? findBranch(node, label) : undefined;
    };
    const declared = taken(endpoint.view);
    endpoint.view = declared?.next;
    endpoint.place = taken(endpoint.place)?.next;
    endpoint.actions++;
    this.offers.delete(endpoint);
    if (!this.isOpen(endpoint)) this.finishing.push(offer);
    thread.resume(next, endpoint);
    this.start(thread);
    return declared;
  }

  /** With volatile queues, a role that has finished can still die with messages in its buffers. */
  private crashWhileBuffering({ endpoint, action }: Offer): void {
    if (this.sessionOf(endpoint).buffersOf(endpoint).length === 0) return;
    const cause = this.crashes.causeBefore(endpoint, () => [endpoint]);
    if (cause) this.crash([endpoint], cause, action.id, 'This takes down');
  }

  /** The endpoints in the messages that go down with these crash in their turn. */
  private crash(endpoints: readonly Endpoint[], cause: CrashCause, at: SyntaxId, circumstance: string): void {
    for (let wave = endpoints; wave.length > 0; circumstance = 'A message that is lost in that crash holds') {
      const spared = this.crashes.protectedAmong(wave, cause);
      if (spared) {
        const message = `${circumstance} the endpoint of ${this.transcript.nameOf(spared)}, which is reliable.`;
        throw new BrokenAssumption(cause, at, message);
      }
      wave = this.openAmong(wave.flatMap((endpoint) => this.stop(endpoint, cause, at)));
    }
  }

  /** Gives the messages that nobody will read now. */
  private stop(endpoint: Endpoint, cause: CrashCause, at: SyntaxId): Letter[] {
    const session = this.sessionOf(endpoint);
    this.crashes.record(endpoint, cause);
    this.transcript.add(endpoint, { kind: 'crash', role: endpoint.role.name }, at);
    const emptied = session.queuesTo(endpoint).flatMap((queue) => queue.splice(0));
    const dropped = session
      .buffersOf(endpoint)
      .flatMap((queue) => queue.splice(Math.floor(this.random() * (queue.length + 1))).reverse());
    for (const letter of dropped) this.note('drop', letter, letter.send.id);
    for (const other of session.endpoints.values()) this.wake(other);
    return [...emptied, ...dropped];
  }

  private note(kind: Extract<Step, { label: string }>['kind'], letter: Letter, at: SyntaxId, by?: SyntaxId): void {
    const { from, to, send, values } = letter;
    this.transcript.add(from, { kind, from: from.role.name, to: to.role.name, label: send.label.text }, at, values, by);
  }

  private atRest(): RunOutcome {
    return this.transcript.atRest(
      [...this.offers.values()].map(({ endpoint, action, peer }) => ({
        endpoint,
        action,
        peerFate: this.crashes.causeOf(peer) ? 'crashed' : peer && !this.isOpen(peer) ? 'finished' : undefined,
      })),
    );
  }

  private sessionOf({ session }: Endpoint): Session {
    return this.transcript.sessions[session];
  }

  private openAmong(letters: readonly Letter[]): Endpoint[] {
    return letters.flatMap(({ values }) => values.filter(isEndpoint)).filter((endpoint) => this.isOpen(endpoint));
  }

  private isOpen({ view }: Endpoint): boolean {
    return view === undefined || this.program.nodes[view].kind !== 'end';
  }
}

function isSend(offer: Offer): offer is Offer<SendStatement> {
  return offer.action.kind === 'send';
}

function branchFor({ branches }: ReceiveStatement, label: string): ReceiveBranch | undefined {
  return branches.find((branch) => branch.label.text === label);
}

/** No value and the unit value are the same. */
function fits(values: readonly Value[], { binders }: ReceiveBranch): boolean {
  return (
    values.length === binders.length ||
    (values.length + binders.length === 1 && values.every((value) => value === null))
  );
}
