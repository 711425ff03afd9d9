import { randomInt } from 'node:crypto';
import { runProcess } from '@crashstop/core';
import { isError, type Analysis } from '@crashstop/language';
import type { ServerContext } from '../context.js';
import type { RunSubject, Scene, SceneParams, Subject } from './protocol.js';
import { runScene } from './run-scene.js';
import { simulationScene } from './simulation-scene.js';
import { traceScene } from './trace-scene.js';

/** A diagram any longer is of no use to a reader. The command line runs further. */
const MAX_RUN_STEPS = 1000;
const SEEDS = 10_000;

export function runnable({ processes }: Analysis): Analysis['processes']['declarations'] {
  return processes.declarations.filter(({ parameters, indices }) => parameters.length + indices.length === 0);
}

export function sceneOf({ documents, verdicts }: ServerContext, { uri, subject }: SceneParams): Scene {
  const analysis = documents.analysisOf(uri);
  if (!analysis) return stale(subject, 'The file is gone.', 'It was closed, renamed or deleted.');
  if (subject.kind === 'run') return sceneOfRun(analysis, subject);
  const standing = verdicts.standingOf(analysis, subject.protocol);
  if (!standing) return missing(analysis, subject, `protocol ${subject.protocol}`);
  if (subject.kind === 'simulation') return simulationScene(subject, standing.model);
  if (standing.result) return traceScene(subject, standing.model, standing.result);
  // The properties are decided before the rules, and a counterexample to one of them need not wait.
  const early = subject.rule === undefined ? standing.withoutRules : undefined;
  const scene = early?.result && traceScene(subject, early.model, early.result);
  if (scene && scene.drawing !== 'none') return scene;
  if (standing.state === 'checking') return stale(subject, 'Checking…', '');
  return stale(
    subject,
    standing.state === 'unchecked' ? 'Not checked.' : 'Out of date.',
    'Save the file, or check it now.',
  );
}

function sceneOfRun(analysis: Analysis, subject: RunSubject): Scene {
  const { program, map } = analysis.processes;
  const declaration = runnable(analysis).find(({ name }) => name === subject.process);
  const main =
    declaration && analysis.file.syntaxProblems.length === 0 ? map.instances.get(declaration)?.at(0) : undefined;
  if (!main) return missing(analysis, subject, `process ${subject.process} without parameters`);
  const seed = subject.seed ?? randomInt(SEEDS);
  const run = runProcess(program, main, { seed, chaos: subject.crashes, maxSteps: MAX_RUN_STEPS });
  return runScene({ ...subject, seed }, run, (at) => map.locate(at));
}

function missing({ problems }: Analysis, subject: Subject, what: string): Scene {
  return problems.some(isError)
    ? stale(subject, 'The file has errors.', 'This view will follow once they are mended.')
    : stale(subject, 'Not found.', `The file has no ${what} any more.`);
}

function stale(subject: Subject, heading: string, text: string): Scene {
  return { subject, notice: { tone: 'neutral', heading, text }, drawing: 'stale' };
}
