import { check, CRASH } from '@crashstop/core';
import {
  analyse,
  countOf,
  fileOf,
  listOf,
  locateHead,
  quoteLabel,
  rangesTouch,
  unguardedReceives,
  withEdits,
  type ProtocolModel,
  type SourceFile,
  type Unguarded,
} from '@crashstop/language';
import type { Range } from 'vscode-languageserver-types';
import { reliableRoleEdits } from '../writing/assumption-edits.js';
import { counterpartIn, type Candidate } from './candidate.js';
import { handleAllCrashes } from './fix-all.js';
import { followUp } from './follow-up.js';
import { describeAchievement } from './outcome-titles.js';
import { handlersFor, keyOf, POLICIES, withAdditions, type Addition, type Handler } from '../search/plan.js';
import { prepared } from './preparation.js';
import { offsetOf } from '../search/receives.js';
import { compareRanks, improve, shortfall } from './search.js';
import { Workbench, type RepairLimits } from './workbench.js';

/** A checked change to a file. Plain data, as it is worked out in a worker. */
export interface Repair {
  readonly kind: 'branch' | 'reliable' | 'all';
  /** What it does, a colon, and what that achieves. */
  readonly title: string;
  /** The whole file afterwards. */
  readonly text: string;
  readonly preferred: boolean;
}

const MAX_CARRY_ON_LABELS = 4;
const MAX_TELLING_CANDIDATES = 40;

/** The first receive in a range that lacks a crash branch. */
export function unguardedReceiveAt(
  file: SourceFile,
  range: Range,
): { model: ProtocolModel; receive: Unguarded } | undefined {
  for (const model of analyse(file).protocols) {
    const receive = unguardedReceives(model).find(
      ({ statement }) => fileOf(statement) === file && rangesTouch(locateHead(statement).range, range),
    );
    if (receive) return { model, receive };
  }
  return undefined;
}

/** The ways to mend the missing crash branch in a range, the best first. */
export function quickRepairs(file: SourceFile, range: Range, limits: RepairLimits): Repair[] {
  const found = unguardedReceiveAt(file, range);
  if (!found) return [];
  const { model, receive } = found;
  const half = { ...limits, timeoutMs: limits.timeoutMs / 2 };
  const bench = new Workbench(prepared(model, receive.statement), half);
  const reliable = markReliable(model, receive.peer, bench);
  const offer = (action: string, candidate: Candidate): Omit<Repair, 'kind' | 'preferred'> & { newErrors: number } => {
    const { text, changesProcesses, newErrors } = followUp(model, candidate.text, half);
    const achievement = describeAchievement(candidate.result, bench.properties);
    const harm = newErrors > 0 ? `, but it causes ${countOf(newErrors, 'error')} elsewhere in this file` : '';
    return {
      title: `${action}${changesProcesses ? ', with drafts in the processes' : ''}: ${achievement}${harm}`,
      text,
      newErrors,
    };
  };
  const branches = branchRepairs(bench, offsetOf(receive.statement))
    .map((branch) => ({ ...branch, ...offer(branch.action, branch.candidate) }))
    .sort((a, b) => compareRanks(a.rank, b.rank) || a.newErrors - b.newErrors);
  const best = branches.at(0)?.candidate;
  const all = best && bench.meetsGoals(best) ? best : handleAllCrashes(model, half);
  const repair = (
    kind: Repair['kind'],
    { title, text }: Pick<Repair, 'title' | 'text'>,
    preferred: boolean,
  ): Repair => ({ kind, title, text, preferred });
  return [
    ...branches.map((branch, index) => repair('branch', branch, index === 0)),
    ...(all.plan.size > 0 ? [repair('all', offer('Handle all crashes in this protocol', all), !best)] : []),
    ...reliable,
  ];
}

function branchRepairs(bench: Workbench, offset: number): { action: string; candidate: Candidate; rank: number[] }[] {
  const receive = bench.receives.get(offset);
  if (!receive) return [];
  const key = keyOf({ receive, label: CRASH });
  const handlers = handlersFor(receive, POLICIES[0]);
  const ofKind = (kind: Handler['kind']): Candidate[] =>
    handlers
      .filter((handler) => handler.kind === kind)
      .slice(0, MAX_CARRY_ON_LABELS)
      .flatMap((handler) => bench.build(withAdditions(new Map(), [{ receive, label: CRASH, handler }])) ?? []);
  const [stops, carries] = [ofKind('stop'), ofKind('carry-on')];
  const stopIsEnough = stops.some((stop) => bench.meetsGoals(stop));
  const policy = { kind: 'wind-down' } as const;
  const starts = stopIsEnough
    ? []
    : [...ofKind('wind-down'), ...stops].map((start) => ({ candidate: bench.complete(start, policy, false), policy }));
  const told =
    starts.length > 0
      ? [improve(bench, starts, { allCrashes: false, maxCandidates: MAX_TELLING_CANDIDATES, pinned: key })]
      : [];

  return [...stops, ...told, ...carries]
    .filter((candidate, index, all) => all.findIndex(({ text }) => text === candidate.text) === index)
    .map((candidate) => ({
      candidate,
      action: describeAction(candidate.plan.get(key) as Addition, candidate, bench),
      rank: prospects(bench, candidate),
    }));
}

/** While other crash branches are missing every candidate fails alike, so each is judged by what it can still become. */
function prospects(bench: Workbench, candidate: Candidate): number[] {
  let best = shortfall(bench, candidate);
  for (const policy of candidate.crashGaps().length > 0 ? POLICIES : []) {
    if (bench.isSpent || best.every((count) => count === 0)) break;
    const completed = shortfall(bench, bench.complete(candidate, policy, true));
    if (compareRanks(completed, best) < 0) best = completed;
  }
  return [...best, ...shortfall(bench, candidate).slice(1)];
}

function describeAction({ handler }: Addition, { model: { protocol } }: Candidate, bench: Workbench): string {
  if (handler.kind === 'carry-on')
    return `Add a crash branch that carries on as if ${quoteLabel(handler.after)} had arrived`;
  const told = new Set(
    protocol.nodes.flatMap((node) =>
      node.kind === 'send' && node.branches.some(({ label }) => label === bench.words.farewell) ? [node.peer] : [],
    ),
  );
  if (told.size > 0) return `Add a crash branch that stops and tells ${listOf([...told], 'and', 4)}`;
  return `Add a crash branch that ${handler.kind === 'stop' && handler.errands.length === 0 ? 'stops here' : 'hears the others out and stops'}`;
}

function markReliable(model: ProtocolModel, peer: string, bench: Workbench): Repair[] {
  const edits = reliableRoleEdits(
    model,
    model.protocol.roles.filter(({ name, reliable }) => reliable || name === peer).map(({ name }) => name),
  );
  const file = edits && withEdits(fileOf(model.declaration), edits);
  const changed = file && counterpartIn(file, model);
  if (!changed) return [];
  const achievement = describeAchievement(check(changed.protocol, bench.checkOptions()), bench.properties);
  return [
    {
      kind: 'reliable',
      title: `Mark ${peer} reliable: ${achievement}`,
      text: file.textDocument.getText(),
      preferred: false,
    },
  ];
}
