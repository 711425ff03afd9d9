import {
  describeStep,
  laneName,
  laneStep,
  memberNamed,
  moversOf,
  type Run,
  type RunOutcome,
  type RunStep,
  type Step,
  type SyntaxId,
} from '@crashstop/core';
import { sequenceToSvgParts, type Lane, type Row } from '@crashstop/diagrams';
import type { Location } from 'vscode-languageserver';
import type { Notice, RunSubject, Scene, SceneRow, RoleStanding } from './protocol.js';

type Locate = (at: SyntaxId) => Location;

interface Entry extends SceneRow {
  readonly row: Row;
  readonly afterSteps: number;
}

const OUTCOMES: Readonly<Record<RunOutcome['kind'], Omit<Notice, 'text'>>> = {
  finished: { tone: 'good', heading: 'Finished.' },
  err: { tone: 'bad', heading: 'Unsafe.' },
  deadlock: { tone: 'bad', heading: 'Stuck.' },
  rule: { tone: 'bad', heading: 'Broken rule.' },
  fault: { tone: 'bad', heading: 'Failed.' },
  limit: { tone: 'neutral', heading: 'Stopped.' },
  refused: { tone: 'bad', heading: 'Refused.' },
};

const NO_CRASH = 'No crash was possible in this run: `reliable` and `tolerates` rule out every one.';

export function runScene(subject: RunSubject, run: Run, locate: Locate): Scene {
  const note = (text: string, at: SyntaxId, afterSteps: number, moved: RoleStanding[], role?: string): Entry => ({
    row: { kind: 'note', text, role },
    text,
    location: locate(at),
    moved,
    afterSteps,
  });
  const blocked = run.blocked.map(({ session, role, description, at }) => ({
    role: laneName(run, session, role),
    node: null,
    text: description,
    location: locate(at),
  }));
  const { kind, message, at } = run.outcome;
  // The sort is stable, so what was printed after n steps comes before step n + 1.
  const entries = [
    ...run.printed.map(({ text, at, afterSteps, by }) =>
      note(`print: ${text}`, at, afterSteps, [], by && laneName(run, by.session, by.role)),
    ),
    ...run.steps.map((step, index) => ({ ...stepEntry(run, step, locate), afterSteps: index })),
    ...(at === undefined ? [] : [note(OUTCOMES[kind].heading, at, run.steps.length, blocked)]),
  ].sort((a, b) => a.afterSteps - b.afterSteps);

  return {
    subject,
    notice: { ...OUTCOMES[kind], text: message },
    notes: subject.crashes && !run.steps.some(({ step }) => step.kind === 'crash') ? [NO_CRASH] : [],
    drawing: {
      ...sequenceToSvgParts({ lanes: lanesOf(run), rows: entries.map(({ row }) => row), loopStart: null }),
      start: [],
      gauges: [],
      hasQueues: false,
      atFault: [],
      rows: entries.map(({ text, location, moved }) => ({ text, location, moved })),
      options: [],
    },
  };
}

function stepEntry(run: Run, runStep: RunStep, locate: Locate): Omit<Entry, 'afterSteps'> {
  const step = laneStep(run, runStep);
  const moved = deedsIn(step).map(([role, text], index) => {
    return { role, node: null, text, location: locate((index > 0 ? runStep.receivedAt : undefined) ?? runStep.at) };
  });
  return { row: step, text: describeStep(step), location: locate(runStep.at), moved };
}

/** What each role did in a step, the sender first. */
function deedsIn(step: Step): [role: string, text: string][] {
  if (step.kind === 'crash') return [[step.role, 'crashed here']];
  if (step.kind === 'detect') return [[step.role, `detected that ${step.crashed} crashed`]];
  if (step.kind === 'choose') return [[step.role, `chose ${step.to}`]];
  return moversOf(step).map((role) => [role, `${role === step.from ? 'sent' : 'received'} ${step.label}`]);
}

function lanesOf(run: Run): Lane[] {
  return run.sessions.flatMap(({ protocol }, session) =>
    protocol.roles.map(({ name: role, reliable }): Lane => {
      const member = memberNamed(role);
      const blocked = run.blocked.filter((each) => each.session === session && each.role === role);
      const text = blocked.map(({ description }) => description.replaceAll('`', '')).join('; ');
      const isWaiting = blocked.some(({ watching }) => !watching);
      return {
        name: laneName(run, session, role),
        reliable,
        member: member && { ...member, family: laneName(run, session, member.family) },
        atFault: isWaiting,
        ending: text ? { text, isWaiting } : undefined,
      };
    }),
  );
}
