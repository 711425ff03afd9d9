import type { Analysis } from '@crashstop/language';
import type {
  CancellationToken,
  ClientCapabilities,
  CodeAction,
  CodeActionParams,
  CodeLens,
  CompletionItem,
  Connection,
  Position,
  Range,
  ServerCapabilities,
} from 'vscode-languageserver';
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
  settings: Settings;
}

export interface HoverPart {
  readonly markdown: string;
  readonly range: Range;
}

/** One part of the server. The requests that several parts answer together are gathered for them. */
export interface Feature {
  readonly capabilities?: ServerCapabilities;
  /** Adds handlers for the requests that it alone answers. */
  register?(context: ServerContext): void;
  hover?(context: ServerContext, analysis: Analysis, position: Position): readonly HoverPart[];
  lenses?(context: ServerContext, analysis: Analysis): readonly CodeLens[];
  completions?(context: ServerContext, analysis: Analysis, position: Position): readonly CompletionItem[];
  codeActions?(
    context: ServerContext,
    analysis: Analysis,
    params: CodeActionParams,
    token: CancellationToken,
  ): readonly CodeAction[] | Promise<readonly CodeAction[]>;
}

/** Whether a request for code actions wants those of a kind. */
export function asksFor({ context: { only } }: CodeActionParams, kind: string): boolean {
  return only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true;
}
