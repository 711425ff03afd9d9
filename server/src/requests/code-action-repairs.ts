import { listOf, memoised, rangesTouch, snapshotOf, unguardedReceives, type Analysis } from '@crashstop/language';
import { canHandleAll, missingProcessBranches, REPAIRED_CODES, type Repair, type Shortcoming } from '@crashstop/repair';
import {
  CodeActionKind,
  Command,
  type CancellationToken,
  type CodeAction,
  type CodeActionParams,
} from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { toDiagnostic } from '../diagnostics.js';
import { replacementEdit } from '../edits.js';
import { SHOW_DECISIONS_COMMAND } from '../protocol.js';
import { limitsOf } from '../settings.js';
import { signalOf } from '../workers/pool.js';
import { asksFor } from './handler.js';

/** A user is looking at an open menu, or waiting for a save. */
const QUICK_FIX_MS = 4000;
const FIX_ALL_MS = 10_000;

/** Editors ask again at every move of the cursor. */
const knownRepairs = memoised<Analysis, Map<string, Repair[]>>(() => new Map());

/** The fixes that have been run through the checker, and `source.fixAll`. */
export async function checkedRepairs(
  context: ServerContext,
  analysis: Analysis,
  params: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { only } = params.context;
  const fixes = asksFor(params, CodeActionKind.QuickFix) ? await quickFixes(context, analysis, params, token) : [];
  // The search over the whole file is worth its time only when it is asked for by name.
  const all = only && asksFor(params, CodeActionKind.SourceFixAll) ? await fixAll(context, analysis, token) : [];
  return context.documents.fileOf(params.textDocument.uri) === analysis.file ? [...fixes, ...all] : [];
}

async function quickFixes(
  context: ServerContext,
  analysis: Analysis,
  { range, context: { only } }: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const here = context.verdicts
    .findings(analysis)
    .filter(({ code, location }) => REPAIRED_CODES.includes(code) && rangesTouch(location.range, range));
  const finding = REPAIRED_CODES.flatMap((code) => here.filter((each) => each.code === code)).at(0);
  if (!finding) return [];
  const complaint = {
    code: finding.code,
    range: finding.location.range,
    enoughCapacity: finding.failure?.enoughCapacity,
  };
  const limits = { ...limitsOf(context.settings), timeoutMs: QUICK_FIX_MS };
  const input = { snapshot: snapshotOf(analysis.file), complaint, limits };
  const found =
    knownRepairs(analysis).get(JSON.stringify(complaint)) ??
    (await context.workers.run('quickRepairs', input, { signal: signalOf(token) }));
  if (!found || token.isCancellationRequested) return [];
  knownRepairs(analysis).set(JSON.stringify(complaint), found);
  return found.flatMap((repair) => {
    const action = { ...actionFor(analysis, repair, CodeActionKind.QuickFix), diagnostics: [toDiagnostic(finding)] };
    if (!repair.handlesAll) return [action];
    // Light bulbs hide source actions, so it is a quick fix too, unless one branch already handles all.
    const addsMore = found.find((other) => other.text === repair.text) === repair;
    return [
      ...(addsMore ? [action] : []),
      ...(only ? [] : [{ ...action, kind: CodeActionKind.SourceFixAll, isPreferred: false }]),
    ];
  });
}

async function fixAll(
  { workers, settings }: ServerContext,
  analysis: Analysis,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { file, protocols } = analysis;
  const title = `Handle all crashes in this ${protocols.length === 1 ? 'protocol' : 'file'}`;
  const refused = (reason: string): CodeAction[] => [
    { title, kind: CodeActionKind.SourceFixAll, disabled: { reason } },
  ];
  if (!canHandleAll(file)) return refused('Mend the other errors in this file first.');
  const unguarded = protocols.filter((model) => unguardedReceives(model).length > 0);
  if (unguarded.length + missingProcessBranches(file).length === 0) return [];
  const limits = { ...limitsOf(settings), timeoutMs: FIX_ALL_MS / Math.max(1, unguarded.length) };
  const fixed = await workers.run('fixFile', { snapshot: snapshotOf(file), limits }, { signal: signalOf(token) });
  if (!fixed || token.isCancellationRequested) return [];
  const notes = fixed.shortcomings.map(describeShortcoming);
  if (fixed.text === file.textDocument.getText()) return notes.length > 0 ? refused(notes.join(' ')) : [];
  const decisions = [...fixed.decisions, ...notes];
  const caveat = notes.length > 0 ? ', though some properties will still fail' : '';
  return [actionFor(analysis, { title: title + caveat, text: fixed.text, decisions }, CodeActionKind.SourceFixAll)];
}

function describeShortcoming({ problem, likes, suspects, mayNeedReadiness }: Shortcoming): string {
  const labels = likes.map((each) => `\`${each}\``);
  const options = [
    likes.length > 0 && `treat the crash like ${listOf(labels, 'or')}`,
    suspects.length > 0 && `mark ${listOf(suspects, 'or')} reliable`,
    mayNeedReadiness && 'perhaps add a message that makes a live repair possible',
  ].filter((option) => option !== false);
  return options.length === 0
    ? problem
    : `${problem} In place of this repair, a quick fix can ${options.join(', or ')}.`;
}

function actionFor({ file }: Analysis, { title, text, decisions, preferred }: Repair, kind: string): CodeAction {
  if (text === undefined) return { title, kind, disabled: { reason: title } };
  const command = Command.create(title, SHOW_DECISIONS_COMMAND, decisions, file.textDocument.uri);
  return { title, kind, isPreferred: preferred === true, edit: replacementEdit(file, text), command };
}
