import type { CheckResult } from '@crashstop/core';
import type { Standing } from '@crashstop/ide';
import {
  isOwn,
  memoised,
  modelsToCheck,
  report,
  type Analysis,
  type Finding,
  type Outcome,
  type ProtocolModel,
} from '@crashstop/language';
import { Emitter } from 'vscode-languageserver';
import type { Documents } from '../documents.js';
import type { Settings } from '../settings.js';
import { keyOf, type CheckRunner } from './runner.js';

/** The last time that an open document was asked to be checked. */
interface Round {
  readonly version: number | undefined;
  /** By the key of the question; `undefined` while the checker is at work. */
  readonly results: Map<string, CheckResult | undefined>;
}

/** A session needs only that an imported protocol is safe, so its rules are left to its own file. */
const modelsOf = memoised((analysis: Analysis): ProtocolModel[] =>
  modelsToCheck(analysis).map((model) => (isOwn(analysis, model) ? model : withoutRules(model))),
);

function withoutRules(model: ProtocolModel): ProtocolModel {
  return { ...model, rules: [], protocol: { ...model.protocol, rules: undefined } };
}

/**
 * The questions to put to the checker: the properties, then any rules. Rules can take far longer, and should not hold
 * the properties up. The first question's protocol keeps its rules, since advice on queues must not break one.
 */
const questionsOf = memoised((model: ProtocolModel): ProtocolModel[] =>
  model.rules.length === 0
    ? [model]
    : [
        { ...model, rules: [] },
        { ...model, checked: [], required: [] },
      ],
);

const joined = memoised((properties: CheckResult) =>
  memoised(({ rules, limit, states }: CheckResult): CheckResult => ({
    ...properties,
    rules,
    ...(properties.limit === null && limit !== null && { limit, states }),
  })),
);

/** Ties the checker's results to versions of the open documents. */
export class Verdicts {
  private readonly updates = new Emitter<string>();
  readonly onUpdate = this.updates.event;
  private readonly rounds = new Map<string, Round>();
  private readonly reports = new WeakMap<
    Analysis,
    { readonly outcomes: readonly Outcome[]; readonly findings: Finding[] }
  >();

  constructor(
    private readonly documents: Documents,
    private readonly runner: CheckRunner,
  ) {}

  /** Resolves when each of the document's protocols has a result, or is no longer wanted. */
  async check(uri: string, settings: Settings): Promise<void> {
    const analysis = this.documents.openDocument(uri) && this.documents.analysisOf(uri);
    if (!analysis) return;
    const key = analysis.file.textDocument.uri;
    const models = modelsOf(analysis).flatMap(questionsOf);
    const round: Round = {
      version: analysis.file.textDocument.version,
      results: new Map(models.map((model) => [keyOf(model), this.runner.cached(model)])),
    };
    this.rounds.set(key, round);
    this.cancelUnwanted();
    this.updates.fire(key);
    const unanswered = models.filter((model) => !round.results.get(keyOf(model)));
    await Promise.all(
      unanswered.map(async (model) => {
        const result = await this.runner.run(model, settings);
        if (this.rounds.get(key) !== round || !round.results.has(keyOf(model))) return;
        round.results.set(keyOf(model), result);
        this.updates.fire(key);
      }),
    );
  }

  /** Stops the checks of protocols that an edit has changed or removed. */
  dropOutdatedChecks(analysis: Analysis): void {
    const results = this.rounds.get(analysis.file.textDocument.uri)?.results;
    if (!results || ![...results.values()].includes(undefined)) return;
    const keys = new Set(modelsOf(analysis).flatMap(questionsOf).map(keyOf));
    for (const [key, result] of results) if (!result && !keys.has(key)) results.delete(key);
    this.cancelUnwanted();
  }

  forget(uri: string): void {
    this.rounds.delete(uri);
    this.cancelUnwanted();
  }

  /** The file's own protocols first, then the imported ones that it starts with `new`. */
  standings(analysis: Analysis): Standing[] {
    const { uri, version } = analysis.file.textDocument;
    const round = this.rounds.get(uri);
    return modelsOf(analysis).map((model): Standing => {
      if (!round) return { model, state: 'unchecked' };
      const questions = questionsOf(model);
      const answers = questions.map((question) => round.results.get(keyOf(question)));
      const [properties, rules] = answers;
      if (questions.some((question, index) => round.results.has(keyOf(question)) && !answers[index]))
        return {
          model,
          state: 'checking',
          withoutRules: properties && { model: withoutRules(model), result: properties },
        };
      const result = questions.length === 1 ? properties : properties && rules && joined(properties)(rules);
      return { model, result, state: result && round.version === version ? 'current' : 'stale' };
    });
  }

  standingOf(analysis: Analysis, protocol: string | ProtocolModel): Standing | undefined {
    return this.standings(analysis).find(({ model }) =>
      typeof protocol === 'string' ? model.name === protocol : model.declaration === protocol.declaration,
    );
  }

  findings(analysis: Analysis): Finding[] {
    const outcomes = this.standings(analysis).map((standing) => standing.withoutRules ?? standing);
    const known = this.reports.get(analysis);
    if (known?.outcomes.every(({ result }, index) => result === outcomes[index].result)) return known.findings;
    const findings = report(analysis, outcomes);
    this.reports.set(analysis, { outcomes, findings });
    return findings;
  }

  private cancelUnwanted(): void {
    this.runner.cancelAllBut(new Set([...this.rounds.values()].flatMap(({ results }) => [...results.keys()])));
  }
}
