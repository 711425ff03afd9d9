// What the server adds to the Language Server Protocol. The client imports this file, so it holds types and names only.
import type { Claim, FileSummary } from '@crashstop/ide';
import type { Location, WorkspaceEdit } from 'vscode-languageserver';

export type { FileSummary, ProtocolSummary, VerdictState } from '@crashstop/ide';
export * from './view/protocol.js';

/** Commands that lenses carry, and that the client implements. */
export const CHECK_COMMAND = 'crashstop.check';
export const WALK_TRACE_COMMAND = 'crashstop.walkTrace';
export const SHOW_VERDICTS_COMMAND = 'crashstop.showVerdicts';
export const TRY_SIZE_COMMAND = 'crashstop.trySize';
export const RESET_SIZE_COMMAND = 'crashstop.resetSize';
export const GENERATE_COMMAND = 'crashstop.generate';
export const SHOW_PROJECTION_COMMAND = 'crashstop.showProjection';
export const SHOW_ASSUMPTIONS_COMMAND = 'crashstop.showAssumptions';

/** Runs after a repair's edit, with what the repair decided, a sentence each, and the document's URI, to check it again. */
export const SHOW_DECISIONS_COMMAND = 'crashstop.showDecisions';

/** {@link DocumentParams} → `null`, once the document's protocols are checked. */
export const CHECK_REQUEST = 'crashstop/check';
/** {@link TraceParams} → {@link TraceResult}, or `null` if that property or rule has no current run. */
export const TRACE_REQUEST = 'crashstop/trace';
/** {@link ProjectionParams} → {@link ProjectionResult}. */
export const PROJECTION_REQUEST = 'crashstop/projection';
/** {@link ProtocolParams} → {@link AssumptionsResult}. Slow, and cancellable. */
export const ASSUMPTIONS_REQUEST = 'crashstop/assumptions';
/** {@link SizeParams} → `null`, once the document is checked with that value. Without one, the file's own is back. */
export const SIZE_REQUEST = 'crashstop/size';
/** {@link DocumentParams} → {@link GenerateResult}, once the document is checked and its TypeScript is written. */
export const GENERATE_REQUEST = 'crashstop/generate';
/** Sent with {@link UpdatedParams} whenever a document's analysis or its verdicts change. */
export const UPDATED_NOTIFICATION = 'crashstop/updated';

/** The extension's initialisation options. Other clients may give their settings there. */
export interface ExtensionOptions {
  readonly isExtension: true;
}

export interface DocumentParams {
  readonly uri: string;
}

export interface ProtocolParams extends DocumentParams {
  readonly protocol: string;
}

export interface UpdatedParams extends DocumentParams {
  /** Of the text that the summary is for. */
  readonly version: number;
  readonly summary?: FileSummary;
}

/** A lens's `data`. The protocol's commands have no tooltip yet. */
export interface LensData {
  readonly tooltip: string;
}

export type TraceParams = ProtocolParams & Claim;

export interface TraceResult {
  readonly title: string;
  /** Whether the run bears a rule out, and is no failure. */
  readonly isWitness: boolean;
  readonly cause: string;
  readonly loopStart: number | null;
  readonly steps: readonly { readonly text: string; readonly location: Location }[];
  readonly fault: Location;
}

/** The file that was written, or why none was. `null` if the user chose to keep the one that is there. */
export type GenerateResult = { readonly uri: string } | { readonly refusal: string } | null;

export interface SizeParams extends DocumentParams {
  readonly constant: string;
  readonly value?: number;
}

/** The roles to pick a projection from. */
export interface RolesParams extends ProtocolParams {
  readonly roles: readonly string[];
}

export interface ProjectionParams extends ProtocolParams {
  readonly role: string;
}

export interface ProjectionResult {
  readonly text: string;
}

export interface AssumptionChoice {
  readonly group: string;
  readonly label: string;
  readonly description: string;
  /** `null` where there is nothing to change, or no way to write it in this notation. */
  readonly edit: WorkspaceEdit | null;
}

export interface AssumptionsResult {
  readonly choices: readonly AssumptionChoice[];
}
