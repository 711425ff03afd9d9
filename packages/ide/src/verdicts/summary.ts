import {
  assumedReliable,
  ast,
  declarationsOf,
  describeLimit,
  describeSize,
  isError,
  isOwn,
  locate,
  verdictNotes,
  type Analysis,
} from '@crashstop/language';
import type { Range } from 'vscode-languageserver-types';
import { verdictLines, type VerdictLine } from './lines.js';
import type { Standing } from './standing.js';

/** The most pressing first. A file is in the first state that any part of it is in. */
const STATES = ['checking', 'fails', 'errors', 'stale', 'unchecked', 'unknown', 'holds'] as const;

export type VerdictState = (typeof STATES)[number];

/** All of it is plain text, in which backticks mark code. */
export interface ProtocolSummary {
  readonly name: string;
  readonly range: Range;
  readonly state: VerdictState;
  /** Words without which the verdict would claim too much, such as the size. */
  readonly proviso?: string;
  /** Short enough for a lens. */
  readonly title: string;
  /** None unless they are for the text as it is. */
  readonly lines: readonly VerdictLine[];
  /** What the verdicts rest on, or why there are none. */
  readonly notes: readonly string[];
}

export interface FileSummary {
  readonly state: VerdictState;
  readonly proviso?: string;
  readonly protocols: readonly ProtocolSummary[];
}

const TITLES = { holds: '✓ holds', fails: '✗ fails', unknown: '? unknown' } as const;

const WITHOUT_VERDICTS = {
  checking: { title: 'checking…', notes: ['It is being checked.'] },
  stale: { title: 'stale: click to check', notes: ['The text has changed since it was checked.'] },
  unchecked: { title: 'not checked: click to check', notes: ['It has not been checked.'] },
  errors: { title: 'has errors', notes: ['It cannot be checked until the errors are mended.'] },
} as const;

/** Nothing for a file that has neither an error nor anything to check. */
export function summariseFile(analysis: Analysis, standings: readonly Standing[]): FileSummary | undefined {
  const imported = standings.filter(({ model }) => !isOwn(analysis, model)).map(summariseImported);
  const protocols = [...summariseProtocols(analysis, standings), ...imported];
  const states = new Set(protocols.map(({ state }) => state));
  if (analysis.problems.some(isError)) states.add('errors');
  const state = STATES.find((candidate) => states.has(candidate));
  const proviso = protocols.find((protocol) => protocol.state === state && protocol.proviso)?.proviso;
  return state && { state, proviso, protocols };
}

/** The file's own protocols, those with errors included. */
export function summariseProtocols(analysis: Analysis, standings: readonly Standing[]): ProtocolSummary[] {
  const own = standings.filter(({ model }) => isOwn(analysis, model));
  const checkable = new Set(own.map(({ model }) => model.declaration));
  const withErrors = declarationsOf(analysis.file)
    .filter(ast.isProtocolDeclaration)
    .filter((node) => !node.aux && !checkable.has(node));
  return [
    ...own.map(summarise),
    ...withErrors.map((node) => withoutVerdicts(node.name ?? '', locate({ node, property: 'name' }).range, 'errors')),
  ];
}

function summarise(standing: Standing): ProtocolSummary {
  const { model, result } = standing;
  const { name, location } = model;
  const early = standing.withoutRules;
  if (early?.result)
    return { ...summarise({ ...early, state: 'current' }), state: 'checking', title: 'checking rules…' };
  if (standing.state !== 'current') return withoutVerdicts(name, location.range, standing.state);
  if (!result) return withoutVerdicts(name, location.range, 'unchecked');
  const lines = verdictLines(model, result);
  const required = lines.filter(({ isRequired }) => isRequired);
  const failed = required.some(({ verdict }) => verdict === 'fails');
  const state = failed ? 'fails' : required.every(({ verdict }) => verdict === 'holds') ? 'holds' : 'unknown';
  const size = describeSize(model) && `for ${describeSize(model)}`;
  const proviso = state === 'holds' && assumedReliable(model) ? 'if no role crashes' : size || undefined;
  const title = [TITLES[state], proviso].filter(Boolean).join(' ');
  const isCutShort = lines.some(({ verdict }) => verdict === 'unknown');
  const notes = [...(isCutShort ? [`Not all is known: ${describeLimit(result)}.`] : []), ...verdictNotes(standing)];
  return { name, range: location.range, state, proviso, title, lines, notes };
}

function summariseImported(standing: Standing): ProtocolSummary {
  const summary = summarise({ ...standing, model: { ...standing.model, required: ['safe'], checked: ['safe'] } });
  return { ...summary, notes: [...summary.notes, 'It is imported, and a session needs only that it is safe.'] };
}

function withoutVerdicts(name: string, range: Range, state: keyof typeof WITHOUT_VERDICTS): ProtocolSummary {
  return { name, range, state, lines: [], ...WITHOUT_VERDICTS[state] };
}
