import type { Protocol } from '../model/protocol.js';
import { CRASH, type Payload } from '../model/types.js';
import type { Channel } from '../semantics/queues.js';
import { actionsFrom } from './contents.js';
import { asciiName, FreshNames, oneLine } from './fresh-names.js';

/** The constants that stand for a protocol's roles, labels and payloads, in its model and in its formulas. */
export class Mcrl2Names {
  readonly roles: ReadonlyMap<string, string>;
  readonly labels: ReadonlyMap<string, string>;
  /** The constant for each distinct list of payloads, by its description. */
  private readonly payloads = new Map<string, string>();
  private readonly payloadNames = new FreshNames();

  constructor({ nodes, roles }: Protocol) {
    const actions = actionsFrom(
      nodes,
      roles.map((role) => role.start),
    );
    const labels = actions.flatMap((action) => action.branches.map((branch) => branch.label));
    this.roles = constants('r', [...roles.map((role) => role.name), ...actions.map((action) => action.peer)]);
    this.labels = constants(
      'l',
      labels.filter((label) => label !== CRASH),
    );
  }

  role(name: string): string {
    return this.roles.get(name) as string;
  }

  /** The first two arguments of an action. */
  pair({ from, to }: Channel): string {
    return `${this.role(from)}, ${this.role(to)}`;
  }

  /** The first three. */
  route(channel: Channel, label: string): string {
    return `${this.pair(channel)}, ${this.labels.get(label)}`;
  }

  payload(payloads: readonly Payload[]): string {
    const description = `(${payloads.map(describePayload).join(', ')})`;
    const constant = this.payloads.get(description) ?? this.payloadNames.claim(`d_${asciiName(description, 'none')}`);
    this.payloads.set(description, constant);
    return constant;
  }

  /** Complete once the processes are written. */
  sorts(): string {
    return ['sort', sort('Role', this.roles), sort('Label', this.labels), sort('Payload', this.payloads)].join('\n');
  }
}

/** Different payloads get different descriptions, whatever an opaque type is called. */
function describePayload(payload: Payload): string {
  if (payload.kind === 'endpoint') return `endpoint ${payload.node}`;
  return payload.kind === 'basic' ? payload.name : JSON.stringify(payload.name);
}

/** The prefix keeps the user's names clear of mCRL2's keywords and of the model's own names. */
function constants(prefix: string, names: readonly string[]): Map<string, string> {
  const spellings = new FreshNames().claimAll(names, (name) => asciiName(name, 'x'));
  return new Map([...spellings].map(([name, spelling]) => [name, `${prefix}_${spelling}`]));
}

/** One constant to a line, each with the name that it stands for. A sort cannot be empty. */
function sort(name: string, members: ReadonlyMap<string, string>): string {
  const lines = [...members].map(([original, constant], index) => {
    const comment = constant.slice(2) === original ? '' : ` % ${oneLine(original)}`.trimEnd();
    return `      ${constant}${index < members.size - 1 ? ' |' : ';'}${comment}`;
  });
  return lines.length === 0 ? `  ${name} = struct no${name};` : [`  ${name} = struct`, ...lines].join('\n');
}
