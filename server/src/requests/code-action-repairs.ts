import { memoised, snapshotOf, unguardedReceives, type Analysis } from '@crashstop/language';
import { missingProcessBranches, unguardedReceiveAt, type Repair } from '@crashstop/repair';
import { CodeActionKind, type CancellationToken, type CodeAction, type CodeActionParams } from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { toDiagnostic } from '../diagnostics.js';
import { replacementEdit } from '../edits.js';
import { signalOf } from '../workers/pool.js';
import { asksFor } from './handler.js';

/** A user is looking at an open menu, or waiting for a save. */
const QUICK_FIX_MS = 4000;
const FIX_ALL_MS = 10_000;

/** Editors ask again at every move of the cursor. */
const knownRepairs = memoised<Analysis, Map<object, Repair[]>>(() => new Map());

/** The checked repairs for a missing crash branch, and `source.fixAll`. */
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
  const { file } = analysis;
  const statement = unguardedReceiveAt(file, range)?.receive.statement;
  const finding =
    statement &&
    context.verdicts.findings(analysis).find(({ code, node }) => code === 'missing-crash-branch' && node === statement);
  if (!finding) return [];
  const input = {
    snapshot: snapshotOf(file),
    range,
    limits: { timeoutMs: QUICK_FIX_MS, maxStates: context.settings.maxStates },
  };
  const found =
    knownRepairs(analysis).get(statement) ??
    (await context.workers.run('quickRepairs', input, { signal: signalOf(token) }));
  if (!found || token.isCancellationRequested) return [];
  knownRepairs(analysis).set(statement, found);
  return found.flatMap((repair) => {
    const { title, text, preferred } = repair;
    const action = {
      title,
      kind: CodeActionKind.QuickFix,
      isPreferred: preferred,
      diagnostics: [toDiagnostic(finding)],
      edit: replacementEdit(file, text),
    };
    if (repair.kind !== 'all') return [action];
    // Light bulbs hide source actions, so it is a quick fix too, unless one branch already handles all.
    const addsMore = found.find((other) => other.text === text) === repair;
    return [
      ...(addsMore ? [action] : []),
      ...(only ? [] : [{ ...action, kind: CodeActionKind.SourceFixAll, isPreferred: false }]),
    ];
  });
}

async function fixAll(
  { workers, settings }: ServerContext,
  { file, protocols }: Analysis,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const unguarded = protocols.filter((model) => unguardedReceives(model).length > 0);
  if (unguarded.length + missingProcessBranches(file).length === 0) return [];
  const limits = { timeoutMs: FIX_ALL_MS / Math.max(1, unguarded.length), maxStates: settings.maxStates };
  const text = await workers.run('fixFile', { snapshot: snapshotOf(file), limits }, { signal: signalOf(token) });
  if (text === undefined || text === file.textDocument.getText() || token.isCancellationRequested) return [];
  return [
    {
      title: `Handle all crashes in this ${protocols.length === 1 ? 'protocol' : 'file'}`,
      kind: CodeActionKind.SourceFixAll,
      edit: replacementEdit(file, text),
    },
  ];
}
