import type { Expanded } from '../expansion/expanded.js';

type Statements = readonly Expanded[];

interface Summary {
  readonly senders: Set<string>;
  readonly calls: { readonly callee: Statements; readonly covered: ReadonlySet<string> }[];
}

/**
 * The senders that some statements wait for, through `do` too, outside every `try` of their own for that sender. Only
 * handlers for these can matter to them. Without this, a block that calls itself inside a `try` would be built anew
 * under ever more handlers.
 */
export class AwaitedSenders {
  private readonly summaries = new Map<Statements, Summary>();

  of(statements: Statements): ReadonlySet<string> {
    const batch = new Set(this.summaries.has(statements) ? [] : [statements]);
    const callers = new Map<Statements, Summary[]>();
    for (const unit of batch) {
      const summary: Summary = { senders: new Set(), calls: [] };
      this.summaries.set(unit, summary);
      collect(unit, new Set(), summary);
      for (const { callee } of summary.calls) {
        if (!this.summaries.has(callee)) batch.add(callee);
        if (!callers.get(callee)?.push(summary)) callers.set(callee, [summary]);
      }
    }
    const units = new Map([...batch].reverse().map((unit) => [this.summaries.get(unit) as Summary, unit]));
    const stale = new Set(units.keys());
    for (const summary of stale) {
      stale.delete(summary);
      const before = summary.senders.size;
      for (const { callee, covered } of summary.calls)
        for (const sender of this.summaries.get(callee)?.senders ?? [])
          if (!covered.has(sender)) summary.senders.add(sender);
      if (summary.senders.size > before)
        for (const caller of callers.get(units.get(summary) as Statements) ?? []) stale.add(caller);
    }
    return (this.summaries.get(statements) as Summary).senders;
  }
}

function collect(statements: Statements, covered: ReadonlySet<string>, into: Summary): void {
  for (const statement of statements) {
    switch (statement.kind) {
      case 'message':
        if (statement.origin.from && !covered.has(statement.from)) into.senders.add(statement.from);
        break;
      case 'call':
        into.calls.push({ callee: statement.callee.statements, covered });
        break;
      case 'choice':
        for (const branch of statement.branches) collect(branch.statements, covered, into);
        break;
      case 'try':
        collect(statement.statements, new Set([...covered, ...statement.handlers.flatMap(({ roles }) => roles)]), into);
        for (const handler of statement.handlers) collect(handler.statements, covered, into);
        break;
      case 'rec':
      case 'group':
        collect(statement.statements, covered, into);
    }
  }
}
