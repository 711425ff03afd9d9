import type { Rule, RuleCase } from '../../model/rules.js';
import { hasSeenAll, startWatch, watchStep, type Watch } from '../../semantics/monitor.js';
import type { Step } from '../../semantics/steps.js';
import { entryOf } from '../../model/collections.js';
import type { SendStatement, SessionProtocol, SyntaxId } from '../program.js';
import type { RunSession } from './result.js';
import type { Endpoint, Value } from './values.js';

/** A message with its values. */
export interface Letter {
  readonly from: Endpoint;
  readonly to: Endpoint;
  readonly send: SendStatement;
  readonly values: readonly Value[];
}

/** What one `new` has opened: its endpoints, the queues between them, and what its `never` rules have seen. */
export class Session implements RunSession {
  readonly endpoints: ReadonlyMap<string, Endpoint>;
  /** By receiver, then by sender. */
  private readonly queues = new Map<Endpoint, Map<Endpoint, Letter[]>>();
  private readonly watches: { readonly rule: Rule; readonly ruleCase: RuleCase; watch: Watch }[];

  constructor(
    index: number,
    readonly name: string,
    readonly protocol: SessionProtocol,
    readonly site: SyntaxId,
  ) {
    this.endpoints = new Map(
      protocol.roles.map((role) => [
        role.name,
        { kind: 'endpoint', session: index, role, place: role.start, view: role.start, actions: 0 },
      ]),
    );
    this.watches = (protocol.rules ?? []).flatMap((rule) =>
      rule.cases
        .filter(({ mode }) => mode === 'never')
        .map((ruleCase) => ({ rule, ruleCase, watch: startWatch(ruleCase) })),
    );
  }

  /** The queue itself, oldest first. At a rendezvous it stays empty. */
  queue(from: Endpoint, to: Endpoint): Letter[] {
    const inbox = entryOf(this.queues, to, () => new Map<Endpoint, Letter[]>());
    return entryOf(inbox, from, () => []);
  }

  queuesTo(receiver: Endpoint): Letter[][] {
    return [...(this.queues.get(receiver)?.values() ?? [])];
  }

  /** The queues whose messages can die with `sender`. */
  buffersOf(sender: Endpoint): Letter[][] {
    if (!this.protocol.queues?.volatile) return [];
    return [...this.queues.values()].map((inbox) => inbox.get(sender) ?? []).filter((queue) => queue.length > 0);
  }

  unreadHeads(): Letter[] {
    return [...this.queues.keys()].flatMap((receiver) => this.queuesTo(receiver).flatMap((queue) => queue.slice(0, 1)));
  }

  /** Shows a step to the rules, and gives those that it breaks. */
  observe(step: Step): Rule[] {
    for (const entry of this.watches) entry.watch = watchStep(entry.ruleCase, entry.watch, step);
    return [...new Set(this.watches.filter(({ watch }) => hasSeenAll(watch)).map(({ rule }) => rule))];
  }
}
