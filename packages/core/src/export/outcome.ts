import type { Protocol } from '../model/protocol.js';
import { listOf } from '../model/wording.js';

/** A file, with what it maps or leaves out, which its header repeats. */
export interface Exported {
  readonly text: string;
  readonly notes: readonly string[];
}

/** Why there can be no such file. */
export interface Refusal {
  readonly refusal: string;
}

/** For the formats that have no place for rules. */
export function notesOnRules({ rules = [] }: Protocol): string[] {
  if (rules.length === 0) return [];
  const names = listOf(rules.map((rule) => rule.name));
  return [
    `${rules.length === 1 ? `The rule ${names} is` : `The rules ${names} are`} left out. The mpst and mcrl2 exports keep rules.`,
  ];
}

export function refuseUnbounded(name: string, tool: string): Refusal {
  return {
    refusal: `${name} has unbounded queues, and ${tool} needs a bound to finish its search. Give one, as with --queues 2.`,
  };
}
