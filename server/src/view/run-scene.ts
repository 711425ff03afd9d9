import {
  describeStep,
  laneName,
  laneStep,
  type Run,
  type RunOutcome,
  type RunStep,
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
  fault: { tone: 'bad', heading: 'Failed.' },
  limit: { tone: 'neutral', heading: 'Stopped.' },
  refused: { tone: 'bad', heading: 'Refused.' },
};

export function runScene(subject: RunSubject, run: Run, locate: Locate): Scene {
  const note = (text: string, at: SyntaxId, afterSteps: number, moved: RoleStanding[] = []): Entry => ({
    row: { kind: 'note', text },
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
    ...run.printed.map(({ text, at, afterSteps }) => note(`print: ${text}`, at, afterSteps)),
    ...run.steps.map((step, index) => ({ ...stepEntry(run, step, locate), afterSteps: index })),
    ...(at === undefined ? [] : [note(OUTCOMES[kind].heading, at, run.steps.length, blocked)]),
  ].sort((a, b) => a.afterSteps - b.afterSteps);

  return {
    subject,
    failed: [],
    notice: { ...OUTCOMES[kind], text: message },
    drawing: {
      ...sequenceToSvgParts({ lanes: lanesOf(run), rows: entries.map(({ row }) => row), loopStart: null }),
      start: [],
      rows: entries.map(({ text, location, moved }) => ({ text, location, moved })),
      options: [],
    },
  };
}

function stepEntry(run: Run, runStep: RunStep, locate: Locate): Omit<Entry, 'afterSteps'> {
  const step = laneStep(run, runStep);
  const did = (role: string, text: string, at: SyntaxId | undefined): RoleStanding[] =>
    at === undefined ? [] : [{ role, node: null, text, location: locate(at) }];
  const moved =
    step.kind === 'crash' || step.kind === 'detect'
      ? did(step.role, step.kind === 'crash' ? 'crashed here' : `detected that ${step.crashed} crashed`, runStep.at)
      : [
          ...did(step.from, `sent ${step.label}`, runStep.at),
          ...did(step.to, `received ${step.label}`, runStep.receivedAt),
        ];
  return { row: step, text: describeStep(step), location: locate(runStep.at), moved };
}

function lanesOf(run: Run): Lane[] {
  const endings = new Map<string, Lane['ending']>(
    run.blocked.map(({ session, role, description, watching }) => [
      laneName(run, session, role),
      { text: description.replaceAll('`', ''), tone: watching ? 'faint' : 'fault' },
    ]),
  );
  return run.sessions.flatMap(({ protocol }, session) =>
    protocol.roles.map(({ name: role, reliable }) => {
      const name = laneName(run, session, role);
      return { name, reliable, ending: endings.get(name) };
    }),
  );
}
