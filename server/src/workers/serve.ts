import { parentPort } from 'node:worker_threads';
import { JOBS, type JobControl, type JobReply, type JobRequest } from './jobs.js';

const PROGRESS_INTERVAL_MS = 200;

/** The main loop of a worker thread. */
export function serveJobs(): void {
  const reply = (message: JobReply): void => parentPort?.postMessage(message);
  parentPort?.on('message', ({ name, input, cancelled }: JobRequest) => {
    let lastProgress = Date.now();
    const control: JobControl = {
      isCancelled: () => Atomics.load(cancelled, 0) !== 0,
      onProgress(progress) {
        if (Date.now() - lastProgress < PROGRESS_INTERVAL_MS) return;
        lastProgress = Date.now();
        reply({ progress });
      },
    };
    try {
      reply({ result: JOBS[name](input as never, control) });
    } catch (error) {
      reply({ error: error instanceof Error ? (error.stack ?? error.message) : String(error) });
    }
  });
}
