import type { ClientCapabilities, Connection } from 'vscode-languageserver';
import type { Verdicts } from './checks/verdicts.js';
import type { Documents } from './documents.js';
import type { Settings } from './settings.js';
import type { WorkerPool } from './workers/pool.js';

export interface ServerContext {
  readonly connection: Connection;
  readonly documents: Documents;
  readonly verdicts: Verdicts;
  /** For slow requests. The checks on save have threads of their own. */
  readonly workers: WorkerPool;
  client: ClientCapabilities;
  /** Whether the client is our VS Code extension, which runs the lenses' commands and shows diagnostics in hovers. */
  isExtension: boolean;
  settings: Settings;
}
