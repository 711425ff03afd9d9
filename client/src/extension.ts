import {
  CHECK_COMMAND,
  GENERATE_COMMAND,
  RESET_SIZE_COMMAND,
  SHOW_ASSUMPTIONS_COMMAND,
  SHOW_DECISIONS_COMMAND,
  SHOW_PROJECTION_COMMAND,
  SHOW_VERDICTS_COMMAND,
  SHOW_VIEW_COMMAND,
  SIZE_REQUEST,
  TRY_SIZE_COMMAND,
  WALK_TRACE_COMMAND,
  type SceneParams,
  type SizeParams,
  type TraceParams,
} from '@crashstop/server/protocol';
import { commands, window, type ExtensionContext } from 'vscode';
import { showAssumptions } from './commands/assumptions.js';
import { check } from './commands/check.js';
import { afterRepair, registerDecisionLists } from './commands/decisions.js';
import { explain, EXPLAIN_COMMAND } from './explain.js';
import { fixAll } from './commands/fix-all.js';
import { generate } from './commands/generate.js';
import { registerLensCommand } from './commands/lens-command.js';
import { Projections } from './commands/projection.js';
import { openSample } from './commands/sample.js';
import { trySize } from './commands/size.js';
import { pickRun, showVerdicts } from './commands/verdicts.js';
import { walkTrace } from './commands/walk-trace.js';
import { LANGUAGES, Server } from './server.js';
import { showStatus } from './status-bar.js';
import { ProtocolView, VIEW_TYPE } from './view/protocol-view.js';
import { tick } from './walkthrough.js';

const NO_PROTOCOL = 'This file has no protocol, or its protocols have errors.';
const NO_GLOBAL_PROTOCOL = 'This file has no global protocol, or its global protocols have errors.';

let running: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const projections = new Projections(server);
  const view = new ProtocolView(server, context.extensionUri);
  context.subscriptions.push(
    projections,
    registerDecisionLists(),
    showStatus(server),
    window.registerWebviewPanelSerializer(VIEW_TYPE, view),
    commands.registerCommand(CHECK_COMMAND, check.bind(undefined, server)),
    commands.registerCommand(GENERATE_COMMAND, generate.bind(undefined, server)),
    commands.registerCommand(EXPLAIN_COMMAND, explain.bind(undefined, context.extensionUri)),
    commands.registerCommand('crashstop.fixAll', () => fixAll(server)),
    commands.registerCommand(SHOW_DECISIONS_COMMAND, afterRepair.bind(undefined, server)),
    commands.registerCommand('crashstop.openSample', () => openSample(context.extensionUri)),
    commands.registerCommand('crashstop.restart', () => server.start()),
    commands.registerCommand(SHOW_VERDICTS_COMMAND, showVerdicts.bind(undefined, server)),
    commands.registerCommand(WALK_TRACE_COMMAND, async (given?: TraceParams) => {
      const run = given ?? (await pickRun(server));
      if (run) await walkTrace(server, run);
    }),
    commands.registerCommand(RESET_SIZE_COMMAND, (params: SizeParams) => server.request(SIZE_REQUEST, params)),
    registerLensCommand(TRY_SIZE_COMMAND, 'This file has no constant.', trySize.bind(undefined, server)),
    registerLensCommand(SHOW_ASSUMPTIONS_COMMAND, NO_PROTOCOL, showAssumptions.bind(undefined, server)),
    registerLensCommand(SHOW_PROJECTION_COMMAND, NO_GLOBAL_PROTOCOL, projections.show.bind(projections)),
    registerLensCommand(SHOW_VIEW_COMMAND, NO_PROTOCOL, (params: SceneParams) => {
      if (params.subject.kind !== 'run') tick(params.subject.kind === 'trace' ? 'trace' : 'simulate');
      return view.show(params);
    }),
  );
  await commands.executeCommand('setContext', 'crashstop.languages', LANGUAGES);
  await server.start();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
