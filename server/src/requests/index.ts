import { assumptions } from './assumptions.js';
import { check } from './check.js';
import { codeAction } from './code-action.js';
import { codeLens } from './code-lens.js';
import { completion } from './completion.js';
import { definition } from './definition.js';
import { documentHighlight } from './document-highlight.js';
import { documentLink } from './document-link.js';
import { documentSymbol } from './document-symbol.js';
import { executeCommand } from './execute-command.js';
import { foldingRange } from './folding-range.js';
import { formatting } from './formatting.js';
import { generate } from './generate.js';
import type { Handler } from './handler.js';
import { hover } from './hover.js';
import { inlayHint } from './inlay-hint.js';
import { machine } from './machine.js';
import { projection } from './projection.js';
import { references } from './references.js';
import { renameSymbol } from './rename.js';
import { scene } from './scene.js';
import { semanticTokens } from './semantic-tokens.js';
import { signatureHelp } from './signature-help.js';
import { size } from './size.js';
import { trace } from './trace.js';
import { willRenameFiles } from './will-rename-files.js';
import { workspaceSymbol } from './workspace-symbol.js';

export const HANDLERS: readonly Handler[] = [
  assumptions,
  check,
  codeAction,
  codeLens,
  completion,
  definition,
  documentHighlight,
  documentLink,
  documentSymbol,
  executeCommand,
  foldingRange,
  formatting,
  generate,
  hover,
  inlayHint,
  machine,
  projection,
  references,
  renameSymbol,
  scene,
  semanticTokens,
  signatureHelp,
  size,
  trace,
  willRenameFiles,
  workspaceSymbol,
];
