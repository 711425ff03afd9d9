import { CRASH, type Rule, type RuleCase, type RuleEvent, type StepPattern } from '@crashstop/core';
import * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { UNBOUND, type Bindings } from '../problems/bindings.js';
import type { Evaluator } from './evaluator.js';
import type { Cast } from './roles.js';
import { SENT_CRASH } from './statement-rules.js';

/** The way back from a rule of the model to its source. */
export interface RuleSite {
  readonly name: string;
  readonly declaration: ast.Rule;
  /** The values of its `for` in each of its cases. */
  readonly cases: readonly Bindings[];
}

export interface ExpandedRules {
  readonly rules: readonly Rule[];
  readonly sites: readonly RuleSite[];
  /** What each event that speaks of a message came to. */
  readonly patterns: ReadonlyMap<ast.MessageEvent, readonly MessagePattern[]>;
}

export type MessagePattern = Exclude<StepPattern, { kind: 'crashes' }>;

export function expandRules(protocol: ast.ProtocolDeclaration, cast: Cast, evaluator: Evaluator): ExpandedRules {
  const patterns = new Map<ast.MessageEvent, MessagePattern[]>();

  function eventOf({ alternatives }: ast.Event, bindings: Bindings): RuleEvent {
    return alternatives.flatMap((term): RuleEvent => {
      if (ast.isEventGroup(term)) return eventOf(term.event, bindings);
      if (ast.isCrashEvent(term)) return [{ kind: 'crashes', roles: cast.all(term.role, bindings) ?? [] }];
      const pattern: MessagePattern = {
        kind: term.sent ? 'sent' : 'received',
        label: term.label ?? '',
        ...(term.from && { from: cast.all(term.from, bindings) ?? [] }),
        ...(term.to && { to: cast.all(term.to, bindings) ?? [] }),
      };
      if (term.sent && term.label === CRASH) evaluator.report('sent-crash', term, UNBOUND, SENT_CRASH);
      if (!patterns.get(term)?.push(pattern)) patterns.set(term, [pattern]);
      return [pattern];
    });
  }

  function caseOf({ mode, after, events, until }: ast.Rule, bindings: Bindings): RuleCase {
    return {
      mode,
      ...(after && { after: eventOf(after, bindings) }),
      events: events.map((event) => eventOf(event, bindings)),
      ...(until && { until: eventOf(until, bindings) }),
    };
  }

  const sites = protocol.rules.map((declaration) => ({
    name: declaration.name,
    declaration,
    cases: casesOf(declaration, evaluator),
  }));
  const rules = sites.map(({ name, declaration, cases }) => ({
    name,
    cases: cases.map((bindings) => caseOf(declaration, bindings)),
  }));
  return { rules, sites, patterns };
}

function casesOf(rule: ast.Rule, evaluator: Evaluator): Bindings[] {
  const { mode, events, until } = rule;
  const refuse = (code: 'syntax' | 'limit', node: ast.Event | ast.IndexRange, message: string): Bindings[] =>
    evaluator.report(code, node, UNBOUND, message) ?? [];
  if (mode === 'eventually' && events.length > 1)
    return refuse('syntax', events[1], '`eventually` takes one event. Write a rule for each, or join them with `or`.');
  if (mode === 'eventually' && until)
    return refuse('syntax', until, '`eventually` has no `until`. Add this event to the other with `or`.');
  const bare = events.length > 1 ? events.find(({ alternatives }) => alternatives.length > 1) : undefined;
  if (bare) return refuse('syntax', bare, 'Beside `and`, an `or` needs parentheses: `(a or b) and c`.');
  if (events.length > LIMITS.eventsPerRule)
    return refuse(
      'limit',
      events[LIMITS.eventsPerRule],
      `A rule can join at most ${LIMITS.eventsPerRule} events with \`and\`.`,
    );
  const cases = evaluator.rounds(rule.ranges, UNBOUND) ?? [];
  return cases.length > LIMITS.ruleCases
    ? refuse(
        'limit',
        rule.ranges[0],
        `A rule's \`for\` can take at most ${LIMITS.ruleCases.toLocaleString('en')} values.`,
      )
    : cases;
}
