import { PROPERTIES, withAssumptions, type Assumptions, type Property } from '@crashstop/core';
import type { Analysis } from '../analysis/analyse.js';
import type { ProtocolModel } from '../analysis/protocol-model.js';
import type { AdvisedResult } from './capacity-advice.js';
import { resultOfRule } from './rules.js';

/** What a command line may put in place of what the file says. */
export interface Overrides extends Assumptions {
  /** Check and require exactly these, and no rule. */
  readonly properties?: readonly Property[];
}

/** A protocol, with the checker's answer once there is one. */
export interface Outcome {
  readonly model: ProtocolModel;
  readonly result?: AdvisedResult;
}

/** What the checker must decide for a file: its own protocols, then the imported ones that it starts with `new`. */
export function modelsToCheck(analysis: Analysis, overrides: Overrides = {}): ProtocolModel[] {
  const { properties } = overrides;
  const exactly = properties && PROPERTIES.filter((property) => properties.includes(property));
  return [...new Set([...analysis.protocols, ...analysis.sessions.map(({ model }) => model)])].map((model) => ({
    ...model,
    protocol: withAssumptions(exactly ? { ...model.protocol, rules: undefined } : model.protocol, overrides),
    rules: exactly ? [] : model.rules,
    required: exactly ?? model.required,
    checked: exactly ?? model.checked,
  }));
}

export function isOwn(analysis: Analysis, model: ProtocolModel): boolean {
  return model.location.uri === analysis.file.textDocument.uri;
}

export function hasUndecidedRequirement({ model, result }: Outcome): boolean {
  if (!result) return false;
  return (
    model.required.some((property) => result.properties[property]?.verdict === 'unknown') ||
    (model.protocol.rules ?? []).some(({ name }) => resultOfRule(result, name).verdict === 'unknown')
  );
}
