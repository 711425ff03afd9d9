import { CRASH, isWatcher, type ActionNode } from '@crashstop/core';
import {
  analyse,
  countOf,
  fileOf,
  isError,
  isInProcess,
  listOf,
  locate,
  locateHead,
  quoteLabel,
  rangesTouch,
  unguardedReceives,
  type Code,
  type ProtocolModel,
  type SourceFile,
} from '@crashstop/language';
import type { Range } from 'vscode-languageserver-types';
import { Budget, type RepairLimits } from '../search/budget.js';
import { declaredName } from '../search/farewells.js';
import { queueEdits } from '../writing/assumption-edits.js';
import { spanOfNode } from '../writing/draft.js';
import { assuming, trusting } from './assumed.js';
import { toldRoles } from './decisions.js';
import { Goals } from './goals.js';
import { describeAchievement } from './outcome-titles.js';
import { repairWithReadiness } from './ready-repair.js';
import { isSound, repairProtocol, type Repaired } from './repair-protocol.js';
import { describeRulesInTheWay, mayNeedReadiness, siblingLabels } from './shortcomings.js';
import { withBranchesTold } from './tell-branch.js';

/** A checked change to a file. Plain data, as it is worked out in a worker. */
export interface Repair {
  /** What it does, a colon, and what that achieves. */
  readonly title: string;
  /** The whole file afterwards. Nothing if it would break a rule, which the title then names. */
  readonly text?: string;
  readonly decisions: readonly string[];
  readonly preferred?: boolean;
  readonly handlesAll?: boolean;
}

/** A diagnostic to be mended. */
export interface Complaint {
  readonly code: Code;
  readonly range: Range;
  /** For a deadlock, the least capacity at which it goes away. */
  readonly enoughCapacity?: number;
}

export const REPAIRED_CODES: readonly Code[] = [
  'missing-crash-branch',
  'not-projectable',
  'unexpected-label',
  'deadlock',
];

const MAX_LIKES = 8;

/** The ways to mend what a diagnostic complains of, the best first. */
export function quickRepairs(file: SourceFile, complaint: Complaint, limits: RepairLimits): Repair[] {
  const budget = new Budget(limits);
  if (complaint.code === 'not-projectable') return tellings(file, complaint.range, budget);
  if (complaint.code === 'missing-crash-branch') return crashRepairs(file, complaint.range, budget);
  const { protocols } = analyse(file);
  const model = protocols.find(({ declaration }) => rangesTouch(locate(declaration).range, complaint.range));
  return model ? [...queueings(model, complaint.enoughCapacity, budget), ...mendings(model, complaint, budget)] : [];
}

/** Whether a file's protocols are whole enough for their crashes to be handled all at once. */
export function canHandleAll(file: SourceFile): boolean {
  return !analyse(file).problems.some((problem) => isError(problem) && !isInProcess(problem));
}

function crashRepairs(file: SourceFile, range: Range, budget: Budget): Repair[] {
  const receives = analyse(file).protocols.flatMap((model) =>
    unguardedReceives(model).map((receive) => ({ model, ...receive })),
  );
  // What is missing in an imported file is shown on the name of the protocol that runs it.
  const found = receives.find(({ model, statement }) =>
    rangesTouch((fileOf(statement) === file ? locateHead(statement) : model.location).range, range),
  );
  if (!found) return [];
  const { model, peer, statement } = found;
  const isOwn = fileOf(statement) === file;
  const at = spanOfNode(statement).start;
  const branch = isOwn ? repairProtocol(model, { at }, budget.part(1 / 3)) : undefined;
  const isLast = branch?.result.unsafePlaces.length === 0;
  const searchesAll = canHandleAll(file) && !(isLast && isSound(branch));
  const whole = searchesAll ? repairProtocol(model, {}, budget.part(1 / 2)) : undefined;
  // Where one branch is all that is missing, another way to write it would only lengthen the menu.
  const isEnough = isLast && (!whole || whole.unmet.length >= branch.unmet.length);
  const all = canHandleAll(file) && isEnough ? branch : whole;
  const ready = all && mayNeedReadiness(model, all) ? repairWithReadiness(model, budget.part(1 / 2)) : undefined;
  const likes = (isOwn ? siblingLabels(model, statement).slice(0, MAX_LIKES) : []).flatMap((label, index, labels) =>
    offer(
      `Treat a crash of ${declaredName(peer)} like ${quoteLabel(label)}`,
      repairProtocol(model, { at, like: [label] }, budget.part(1 / (labels.length - index))),
    ),
  );
  const tells = branch !== undefined && toldRoles(branch.effects).length > 0;
  const bare = tells && !model.isGlobal ? repairProtocol(model, { at, isSilent: true }, budget) : undefined;
  // One branch alone may be worse than all together, which can keep a finished role on as a watcher.
  const prefersAll = !branch || (all !== undefined && branch.unmet.length > all.unmet.length);
  const handlesAll = offer('Handle all crashes in this protocol', all, prefersAll);
  return [
    ...offer(`Add a crash branch that ${branch && describeStop(branch)}`, branch, !prefersAll),
    ...handlesAll.map((repair) => ({ ...repair, handlesAll: true })),
    ...offer(`Send ${listOf(ready?.labels.map(quoteLabel) ?? [])} on every run, and handle all crashes`, ready),
    ...likes,
    ...offer('Add a crash branch that stops here', bare?.brokenRules.length === 0 ? bare : undefined),
    ...assumed(`Mark ${declaredName(peer)} reliable`, trusting(model, declaredName(peer)), budget),
  ];
}

function mendings(model: ProtocolModel, { code }: Complaint, budget: Budget): Repair[] {
  const mended = repairProtocol(model, { mends: true }, budget.part(1 / 2));
  if (code === 'deadlock') {
    const waiters = budget.check(model.protocol, ['deadlock-free']).properties['deadlock-free'];
    const released = mended && toldRoles(mended.effects);
    const roles = released?.length ? released : waiters?.verdict === 'fails' ? waiters.counterexample.roles : [];
    return offer(`Release ${listOf(roles, 'and', 4)}`, mended?.unmet.length === 0 ? mended : undefined, true);
  }
  const { unsafePlaces } = budget.check(model.protocol, ['safe']);
  const fault = unsafePlaces.map((place) => place.fault).find(({ kind }) => kind === 'unexpected-label');
  if (!fault || !('label' in fault) || !mended || mended.unmet.includes('safe')) return [];
  const label = quoteLabel(fault.label);
  const siblings = (model.protocol.nodes[fault.peerNode] as ActionNode).branches.filter((each) => each.label !== CRASH);
  return [
    ...offer(`Give ${declaredName(fault.peer)} a branch for ${label} that ${describeStop(mended)}`, mended, true),
    ...siblings.slice(0, MAX_LIKES).flatMap((sibling) => {
      const alike = repairProtocol(model, { mends: true, like: [sibling.label] }, budget.part(1 / 2));
      return offer(`Have ${declaredName(fault.peer)} treat ${label} like ${quoteLabel(sibling.label)}`, alike);
    }),
  ];
}

function tellings(file: SourceFile, range: Range, budget: Budget): Repair[] {
  const told = withBranchesTold(file, budget);
  const known = new Set(analyse(file).protocols.map(({ name }) => name));
  const mended = told ? analyse(told.file).protocols.filter(({ name }) => !known.has(name)) : [];
  const model = mended.findLast(({ location }) => location.range.start.line <= range.start.line) ?? mended.at(0);
  if (!told || !model) return [];
  const title = `Tell ${listOf(told.roles, 'and', 4)} which branch was taken: ${achievementOf(model, budget)}`;
  return [{ title, text: told.file.textDocument.getText(), decisions: told.decisions, preferred: true }];
}

function queueings(model: ProtocolModel, capacity: number | undefined, budget: Budget): Repair[] {
  if (capacity === undefined) return [];
  const repairs = assumed(
    `Let sends wait in a queue, with \`queues ${capacity}\``,
    assuming(model, queueEdits(model, { queues: capacity })),
    budget,
  );
  return repairs.map((repair) => ({ ...repair, preferred: true }));
}

/** A change to what the protocol assumes. */
function assumed(action: string, changed: ProtocolModel | undefined, budget: Budget): Repair[] {
  if (!changed) return [];
  const text = fileOf(changed.declaration).textDocument.getText();
  return [{ title: `${action}: ${achievementOf(changed, budget)}`, text, decisions: [] }];
}

function achievementOf(model: ProtocolModel, budget: Budget): string {
  const goals = new Goals(model, budget);
  return describeAchievement(goals.check(model.protocol), goals.checked);
}

function offer(action: string, repaired: Repaired | undefined, preferred = false): Repair[] {
  if (!repaired) return [];
  const { text, result, goals, brokenRules, changesProcesses, newErrors, decisions } = repaired;
  if (brokenRules.length > 0) return [{ title: `${action}: ${describeRulesInTheWay(brokenRules)}`, decisions: [] }];
  const drafts = changesProcesses ? ', with drafts in the processes' : '';
  const harm = newErrors > 0 ? `, but it causes ${countOf(newErrors, 'error')} elsewhere in this file` : '';
  const title = `${action}${drafts}: ${describeAchievement(result, goals.checked)}${harm}`;
  return [{ title, text, decisions, preferred }];
}

function describeStop({ effects }: Repaired): string {
  const told = toldRoles(effects);
  if (told.length > 0) return `stops and tells ${listOf(told, 'and', 4)}`;
  return effects.actions.some((action) => !isWatcher(action)) ? 'hears the others out and stops' : 'stops here';
}
