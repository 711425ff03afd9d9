import { createHash } from 'node:crypto';
import type { CheckResult } from '@crashstop/core';
import { countOf, memoised, type ProtocolModel } from '@crashstop/language';
import { LRUCache } from 'lru-cache';
import {
  MessageType,
  ShowMessageNotification,
  type Connection,
  type WorkDoneProgressServerReporter,
} from 'vscode-languageserver';
import { limitsOf, type Settings } from '../settings.js';
import type { WorkerPool } from '../workers/pool.js';

const CACHED_RESULTS = 200;

/** Equal for two models exactly when the checker would be asked the same question. */
export const keyOf = memoised(({ protocol, checked, required, rules }: ProtocolModel): string =>
  createHash('sha256')
    .update(JSON.stringify([protocol, checked, required, rules.length]))
    .digest('base64'),
);

/** Runs the checker off the main thread, once for each distinct model, and shows its progress. */
export class CheckRunner {
  private readonly decided = new LRUCache<string, CheckResult>({ max: CACHED_RESULTS });
  private readonly running = new Map<
    string,
    { readonly abort: AbortController; readonly result: Promise<CheckResult> }
  >();

  constructor(
    private readonly connection: Connection,
    private readonly pool: WorkerPool,
  ) {}

  cached(model: ProtocolModel): CheckResult | undefined {
    return this.decided.get(keyOf(model));
  }

  /** Never rejects: what goes wrong gives `unknown`. */
  run(model: ProtocolModel, settings: Settings): Promise<CheckResult> {
    const key = keyOf(model);
    const underWay = this.running.get(key);
    if (underWay && !underWay.abort.signal.aborted) return underWay.result;
    const abort = new AbortController();
    const result = this.checkWithProgress(model, settings, abort).then((outcome) => {
      if (this.running.get(key)?.abort === abort) this.running.delete(key);
      // A limit may fall elsewhere next time, so such a result is shown but not reused.
      if (outcome.limit === null) this.decided.set(key, outcome);
      return outcome;
    });
    this.running.set(key, { abort, result });
    return result;
  }

  cancelAllBut(wanted: ReadonlySet<string>): void {
    for (const [key, { abort }] of this.running) if (!wanted.has(key)) abort.abort();
  }

  private async checkWithProgress(
    model: ProtocolModel,
    settings: Settings,
    abort: AbortController,
  ): Promise<CheckResult> {
    let progress: Promise<WorkDoneProgressServerReporter | undefined> | undefined;
    const onProgress = (states: number): void => {
      progress ??= this.beginProgress(model, abort);
      void progress.then((reporter) => reporter?.report(countOf(states, 'state')));
    };
    const input = {
      protocol: model.protocol,
      required: model.required,
      options: {
        properties: model.checked,
        ...limitsOf(settings),
        rules: model.rules.length > 0,
        coverage: model.checked.length > 0,
      },
    };
    const attempt = (): Promise<CheckResult | undefined> =>
      this.pool.run('check', input, { signal: abort.signal, onProgress });
    try {
      // A thread can die for reasons that have nothing to do with this protocol.
      return (await attempt().catch(attempt)) ?? undecided(model);
    } catch (error) {
      this.connection.console.error(String(error));
      const message = `crashstop could not finish checking ${model.name}. Its output channel has the details.`;
      void this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
      return undecided(model);
    } finally {
      void progress?.then((reporter) => reporter?.done());
    }
  }

  private async beginProgress(
    model: ProtocolModel,
    abort: AbortController,
  ): Promise<WorkDoneProgressServerReporter | undefined> {
    const reporter = await this.connection.window.createWorkDoneProgress().catch(() => undefined);
    reporter?.begin(
      `Checking ${model.checked.length > 0 ? '' : 'the rules of '}${model.name}`,
      undefined,
      undefined,
      true,
    );
    reporter?.token.onCancellationRequested(() => abort.abort());
    return reporter;
  }
}

function undecided({ checked }: ProtocolModel): CheckResult {
  const properties = Object.fromEntries(checked.map((property) => [property, { verdict: 'unknown' }]));
  return { properties, unsafePlaces: [], states: 0, milliseconds: 0, limit: 'cancelled' };
}
