import type { Step } from './definition.js';

export interface Outcome {
  /** The run, in the steps of the JSON report. It holds no payloads. */
  readonly steps: readonly Step[];
  /** Whether the run was longer than `maxRecordedSteps`, so that `steps` is only its start. */
  readonly truncated: boolean;
  readonly crashes: readonly { readonly role: string; readonly reason: string }[];
}
