import { findBranch, isWatcher, quoteLabel, type ActionNode, type Branch } from '@crashstop/core';
import { describeDuty, findSend, type Model } from '../contract/model.js';
import { payloadProblem } from '../contract/payloads.js';
import type { RoleFrame } from '../contract/wire.js';
import type { Endpoint } from './endpoint.js';
import type { Validators } from './schemas.js';

const LEAST_BATCHED_CAPACITY = 16;

/** What all the states of one play share. */
export interface Part {
  readonly model: Model;
  readonly endpoint: Endpoint;
  readonly validators: Validators;
  readonly finished: object;
  /** The places that the role has been at. */
  readonly visited: Set<number>;
  /** Asked before each action. If it says so, the role stops dead there. */
  readonly stopsHere?: () => boolean;
}

export function stateAt(part: Part, place: number, isAskedFor = false): object {
  part.visited.add(place);
  return part.model.protocol.nodes[place].kind === 'end' ? part.finished : new State(part, place, isAskedFor);
}

const ignore = (): void => undefined;

/** `play` rejects with whatever a call does. So a call that is not awaited yet must not end the process as well. */
function handled(call: Promise<object>): Promise<object> {
  call.catch(ignore);
  return call;
}

/** The generated types show only the method that is due. A call that gets round them crashes the role. */
class State {
  readonly at: string;
  declare readonly peer?: string;
  declare readonly peers?: readonly string[];
  readonly #part: Part;
  readonly #place: number;
  /** Whether the send before this state has already asked for its message. */
  readonly #isAskedFor: boolean;
  #isUsed = false;

  constructor(part: Part, place: number, isAskedFor: boolean) {
    const node = part.model.protocol.nodes[place];
    this.#part = part;
    this.#place = place;
    this.#isAskedFor = isAskedFor;
    this.at = part.model.definition.states[place][0];
    if (node.kind === 'choose') this.peers = node.branches.map(({ label }) => label);
    else if (node.kind !== 'end') this.peer = node.peer;
  }

  send(peer: string, label: string, ...payload: unknown[]): Promise<object> {
    return this.#use() ?? handled(this.#send(peer, label, payload));
  }

  receive(peer: string): Promise<object> {
    return this.#use() ?? handled(this.#receive(peer));
  }

  watch(peer: string): Promise<object> {
    return this.#use() ?? handled(this.#watch(peer));
  }

  #use(): Promise<never> | undefined {
    if (this.#isUsed)
      throw new Error(`The state ${this.at} has already been used. Go on from the state that its first use gave.`);
    this.#isUsed = true;
    return this.#part.stopsHere?.() ? new Promise(() => undefined) : undefined;
  }

  async #send(to: string, label: string, payload: unknown[]): Promise<object> {
    const { model, endpoint, validators } = this.#part;
    const branch = findSend(model.protocol, this.#place, to, label);
    if (!branch) throw this.#outOfTurn(`sent ${quoteLabel(String(label))} to ${String(to)}`);
    const misfit = (problem: string): Error => endpoint.misbehave(`its payload does not fit: ${problem}`);
    const problem = payloadProblem(branch, payload);
    if (problem) throw misfit(problem);
    const awaits = this.#peerAwaitedAt(branch.next);
    let frame: string;
    try {
      frame = JSON.stringify({ type: 'send', to, label, payload, awaits } satisfies RoleFrame);
    } catch (error) {
      throw misfit(`it cannot be written as JSON (${String(error)})`);
    }
    const types = validators.typesIn(branch);
    // The schemas judge what the receiver will get, which for a Date, say, is not what was given.
    const validation = types && (await validators.validate(types, JSON.parse(frame).payload));
    if (validation?.problem !== undefined) throw misfit(validation.problem);
    await endpoint.send(to, frame, this.#isStreamingOnTo(branch.next));
    return stateAt(this.#part, branch.next, awaits !== undefined);
  }

  /**
   * From the second time round a loop, a send also asks for the message that must come next, which halves the frames of
   * a dialogue. The role stands at that receive either way, so the steps are the model's.
   */
  #peerAwaitedAt(place: number): string | undefined {
    const { model, visited, stopsHere } = this.#part;
    const node = model.protocol.nodes[place];
    return node.kind === 'receive' && !isWatcher(node) && visited.has(place) && !stopsHere ? node.peer : undefined;
  }

  /** A batch dies with its process. So it is for the middle of a stream only, over a deep queue. */
  #isStreamingOnTo(place: number): boolean {
    const { model, visited } = this.#part;
    const capacity = model.protocol.queues?.capacity ?? 0;
    const isDeep = capacity === 'unbounded' || capacity >= LEAST_BATCHED_CAPACITY;
    return isDeep && model.protocol.nodes[place].kind === 'send' && visited.has(place);
  }

  async #receive(from: string): Promise<object> {
    const { endpoint, validators } = this.#part;
    const node = this.#receiving(from, false);
    const { label, payload } = (await endpoint.receive(from, this.#isAskedFor)) as {
      label: string;
      payload: unknown[];
    };
    const branch = findBranch(node, label) as Branch;
    const types = validators.typesIn(branch);
    const validation = types && (await validators.validate(types, payload));
    if (validation?.problem !== undefined)
      throw endpoint.misbehave(`its schema passed a payload, and then found it ${validation.problem}`);
    return { label, payload: validation?.values ?? payload, next: stateAt(this.#part, branch.next) };
  }

  async #watch(peer: string): Promise<object> {
    const [branch] = this.#receiving(peer, true).branches;
    const crashed = (await this.#part.endpoint.receive(peer, false)) !== undefined;
    return { crashed, next: crashed ? stateAt(this.#part, branch.next) : this.#part.finished };
  }

  #receiving(peer: string, watching: boolean): ActionNode {
    const node = this.#part.model.protocol.nodes[this.#place];
    if (node.kind === 'receive' && node.peer === peer && isWatcher(node) === watching) return node;
    throw this.#outOfTurn(`tried to ${watching ? 'watch' : 'receive from'} ${String(peer)}`);
  }

  #outOfTurn(deed: string): Error {
    const { endpoint, model } = this.#part;
    return endpoint.misbehave(`it ${deed}, where it had to ${describeDuty(model.protocol.nodes[this.#place])}`);
  }
}
