import {
  CRASH,
  describeStep,
  fatesOfSends,
  moversOf,
  sameChannel,
  StepRules,
  STOP,
  type Channel,
  type Counterexample,
  type NodeId,
  type State,
  type Step,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { locateHead } from '../problems/heads.js';
import { memoised } from '../memo.js';
import type { Site } from '../lowering/sites.js';

/** The traces of one file mostly pass the same statements. */
const headOf = memoised(locateHead);

export interface TraceStep {
  readonly step: Step;
  readonly text: string;
  readonly node: AstNode;
  readonly location: Location;
}

/** A counterexample played through on a protocol, so that each step and the state it ends in have a place in the source. */
export class Trace {
  readonly rules: StepRules;
  readonly steps: readonly TraceStep[];
  readonly loopStart: number | null;
  readonly finalState: State;
  /** The queues whose first message is left waiting, if the checker says so. */
  readonly unread: readonly Channel[] | undefined;
  /** The roles that crash after they have finished, as `volatile` lets them. */
  readonly lateCrashes: string[] = [];
  /** Where each role last stood to act. One that has crashed or finished stands nowhere now. */
  private readonly lastPlaces = new Map<string, NodeId>();
  private readonly fates: ReadonlyMap<number, number | null>;

  constructor(
    readonly model: ProtocolModel,
    counterexample: Counterexample,
  ) {
    this.rules = new StepRules(model.protocol);
    this.loopStart = counterexample.loopStart;
    this.unread = counterexample.unread;
    this.fates = fatesOfSends(counterexample.steps);
    const sends = new Map([...this.fates].map(([send, fate]) => [fate, send]));
    const steps: TraceStep[] = [];
    let state = this.rules.initial;
    for (const step of counterexample.steps) {
      const next = this.rules.after(state, step);
      if (!next) throw new Error(`The counterexample is no run: ${describeStep(step)} is not possible.`);
      const node = this.sourceOf(step, state, steps[sends.get(steps.length) ?? -1]?.node);
      if (step.kind === 'crash' && !this.rules.actionOf(state, step.role)) this.lateCrashes.push(step.role);
      for (const role of moversOf(step))
        if (this.rules.actionOf(state, role)) this.lastPlaces.set(role, this.rules.placeOf(state, role) as NodeId);
      steps.push({ step, text: describeStep(step), node, location: headOf(node) });
      state = next;
    }
    this.steps = steps;
    this.finalState = state;
  }

  /** The statement at which a role stands. Of those that a projected node merges, the one that its peer is at too. */
  siteOf(role: string, state = this.finalState, label?: string): Site {
    const own = this.sitesOf(role, state).filter(({ messages }) => label === undefined || messages.has(label));
    if (own.length === 1) return own[0];
    const peers = new Set(this.sitesOf(this.peerOf(role, state) ?? role, state).map(({ statement }) => statement));
    return own.find(({ statement }) => peers.has(statement)) ?? own[0];
  }

  /** Whom a role is about to send to or receive from. */
  peerOf(role: string, state = this.finalState): string | undefined {
    const action = this.rules.actionOf(state, role);
    return action?.kind === 'choose' ? undefined : action?.peer;
  }

  /** The step that sent the first message of a queue, as the run leaves it. */
  sendOfHead(channel: Channel): TraceStep | undefined {
    return this.steps.find(
      ({ step }, index) => step.kind === 'send' && sameChannel(step, channel) && this.fates.get(index) === null,
    );
  }

  /** The roles that move in the loop, if there is one. */
  loopingRoles(): Set<string> {
    return new Set(this.steps.slice(this.loopStart ?? this.steps.length).flatMap(({ step }) => moversOf(step)));
  }

  private sitesOf(role: string, state: State): readonly Site[] {
    const place = this.rules.actionOf(state, role) ? this.rules.placeOf(state, role) : this.lastPlaces.get(role);
    return this.model.sitesOf(place ?? STOP);
  }

  /** `sent` is where the message that the step takes from a queue was sent. In a global protocol it is received there too. */
  private sourceOf(step: Step, state: State, sent: AstNode | undefined): AstNode {
    if (step.kind === 'crash' || step.kind === 'choose') return this.siteOf(step.role, state).statement;
    if (step.kind === 'drop') return sent as AstNode;
    const label = step.kind === 'detect' ? CRASH : step.label;
    const [role] = moversOf(step);
    if (sent && this.sitesOf(role, state).some(({ messages }) => messages.get(label) === sent)) return sent;
    return this.siteOf(role, state, label).messages.get(label) as AstNode;
  }
}
