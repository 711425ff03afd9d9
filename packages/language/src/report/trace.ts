import {
  CRASH,
  describeStep,
  moversOf,
  StepRules,
  STOP,
  type Counterexample,
  type NodeId,
  type State,
  type Step,
} from '@crashstop/core';
import type { AstNode } from 'langium';
import type { Location } from 'vscode-languageserver-types';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import { locateHead, type Site } from '../lowering/sites.js';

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
  /** Where each role that crashed was standing. */
  private readonly lastPlaces = new Map<string, NodeId>();

  constructor(
    readonly model: ProtocolModel,
    counterexample: Counterexample,
  ) {
    this.rules = new StepRules(model.protocol);
    this.loopStart = counterexample.loopStart;
    let state = this.rules.initial;
    this.steps = counterexample.steps.map((step) => {
      const node = this.sourceOf(step, state);
      if (step.kind === 'crash') this.lastPlaces.set(step.role, this.rules.placeOf(state, step.role) as NodeId);
      const next = this.rules.after(state, step);
      if (!next) throw new Error(`The counterexample is no run: ${describeStep(step)} is not possible.`);
      state = next;
      return { step, text: describeStep(step), node, location: locateHead(node) };
    });
    this.finalState = state;
  }

  /** The statement at which a role stands. Of those that a projected node merges, the one that its peer is at too. */
  siteOf(role: string, state = this.finalState, label?: string): Site {
    const sitesAt = (name: string): readonly Site[] => {
      const place = this.rules.placeOf(state, name) ?? STOP;
      return this.model.sitesOf(place === STOP ? (this.lastPlaces.get(name) ?? STOP) : place);
    };
    const own = sitesAt(role).filter(({ messages }) => label === undefined || messages.has(label));
    if (own.length === 1) return own[0];
    const peers = new Set(sitesAt(this.rules.actionOf(state, role)?.peer ?? role));
    return own.find((site) => peers.has(site)) ?? own[0];
  }

  /** The roles that move in the loop, if there is one. */
  loopingRoles(): Set<string> {
    return new Set(this.steps.slice(this.loopStart ?? this.steps.length).flatMap(({ step }) => moversOf(step)));
  }

  private sourceOf(step: Step, state: State): AstNode {
    if (step.kind === 'crash') return this.siteOf(step.role, state).statement;
    const label = step.kind === 'detect' ? CRASH : step.label;
    return this.siteOf(moversOf(step)[0], state, label).messages.get(label) as AstNode;
  }
}
