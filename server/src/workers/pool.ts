import type { Worker } from 'node:worker_threads';
import type { CancellationToken } from 'vscode-languageserver';
import type { JobInput, JobName, JobReply, JobRequest, JobResult } from './jobs.js';

/** Starts a thread that calls `serveJobs`. */
export type SpawnWorker = () => Worker;

export interface JobOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: number) => void;
}

export function signalOf(token: CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  else token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}

/** How long a cancelled job has to return what it has so far, before its thread is stopped. */
const GRACE_MS = 1000;

/** Runs jobs on up to `size` threads, first come first served. One thread stays warm between jobs. */
export class WorkerPool {
  private spare: Worker | undefined;
  private running = 0;
  private readonly waiting = new Set<() => void>();

  constructor(
    private readonly spawn: SpawnWorker,
    private readonly size: number,
  ) {}

  /** Rejects if the job throws or its thread dies. Gives nothing if it was cancelled before it had a result. */
  async run<N extends JobName>(
    name: N,
    input: JobInput<N>,
    options: JobOptions = {},
  ): Promise<JobResult<N> | undefined> {
    while (this.running >= this.size && !options.signal?.aborted) await this.vacancy(options.signal);
    if (options.signal?.aborted) return undefined;
    this.running++;
    try {
      return (await this.runOnWorker(name, input, options)) as JobResult<N> | undefined;
    } finally {
      this.running--;
      for (const wake of [...this.waiting]) wake();
    }
  }

  private vacancy(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.waiting.delete(wake);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.waiting.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }

  private runOnWorker(name: JobName, input: unknown, { signal, onProgress }: JobOptions): Promise<unknown> {
    const worker = this.spare ?? this.start();
    this.spare = undefined;
    worker.ref();
    const request: JobRequest = { name, input, cancelled: new Int32Array(new SharedArrayBuffer(4)) };
    return new Promise((resolve, reject) => {
      let grace: NodeJS.Timeout | undefined;
      const finish = (isReusable: boolean): void => {
        clearTimeout(grace);
        signal?.removeEventListener('abort', cancel);
        worker.off('message', onReply).off('error', onDeath).off('exit', onDeath).unref();
        if (isReusable && !this.spare) this.spare = worker;
        else void worker.terminate();
      };
      const cancel = (): void => {
        Atomics.store(request.cancelled, 0, 1);
        grace = setTimeout(() => {
          finish(false);
          resolve(undefined);
        }, GRACE_MS);
      };
      let wasLong = false;
      const onReply = (reply: JobReply): void => {
        if ('progress' in reply) {
          wasLong = true;
          onProgress?.(reply.progress);
          return;
        }
        // An idle thread never collects its garbage, so one that ran a long job is let go.
        finish('result' in reply && !wasLong);
        if ('result' in reply) resolve(reply.result);
        else reject(new Error(reply.error));
      };
      const onDeath = (cause: unknown): void => {
        finish(false);
        reject(cause instanceof Error ? cause : new Error('The worker thread stopped.'));
      };
      signal?.addEventListener('abort', cancel);
      worker.on('message', onReply).on('error', onDeath).on('exit', onDeath).postMessage(request);
    });
  }

  private start(): Worker {
    const worker = this.spawn();
    const forget = (): void => {
      if (this.spare === worker) this.spare = undefined;
    };
    return worker.on('error', forget).on('exit', forget);
  }
}
