import { CRASH } from '../../model/types.js';
import { quoteLabel } from '../../model/wording.js';
import type { Findings } from './findings.js';
import { flowOf } from '../flow.js';
import type { Name, ProcessDefinition, Statement } from '../program.js';
import { quoteKey } from '../wording.js';

/** Reports what is wrong with a process whatever its types are. */
export function checkWellFormed(
  definition: ProcessDefinition,
  endlessJumps: ReadonlySet<Statement>,
  findings: Findings,
): void {
  const { statements } = flowOf(definition);
  checkBinders(
    definition.parameters.map(({ binder }) => binder),
    findings,
  );
  findings.hasGaps = definition.parameters.some(({ type }) => !type) || statements.some(isGap);
  for (const statement of statements) {
    if (statement.kind === 'send' && statement.label.text === CRASH) {
      const message = 'A crash cannot be sent: it happens, and others detect it. Send a message of another name.';
      findings.report({ code: 'sent-crash', at: statement.label.id, message });
    }
    if (statement.kind !== 'receive') continue;
    for (const { id, text } of repeated(statement.branches.map(({ label }) => label))) {
      findings.report({
        code: 'duplicate-label',
        at: id,
        message: `This receive already has a branch for ${quoteLabel(text)}.`,
      });
    }
    for (const { binders } of statement.branches)
      checkBinders(
        binders.filter(({ text }) => text !== '_'),
        findings,
      );
  }
  for (const jump of statements.filter((statement) => endlessJumps.has(statement))) {
    findings.report({
      code: 'endless-loop',
      at: jump.id,
      message: 'This loops for ever without sending or receiving anything.',
    });
  }
}

function isGap(statement: Statement): boolean {
  switch (statement.kind) {
    case 'call':
      return statement.process === undefined;
    case 'continue':
      return statement.loop === undefined;
    case 'new':
      return !statement.protocol;
    default:
      return statement.kind === 'invalid';
  }
}

function checkBinders(binders: readonly Name[], findings: Findings): void {
  for (const { id, text } of repeated(binders)) {
    findings.report({
      code: 'duplicate-name',
      at: id,
      message: `${quoteKey(text)} is already in this list. Use another name.`,
    });
  }
}

function repeated(names: readonly Name[]): Name[] {
  const seen = new Set<string>();
  return names.filter(({ text }) => seen.size === seen.add(text).size);
}
