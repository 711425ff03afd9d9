import { locate, type Analysis } from '@crashstop/language';
import { Command, type CodeLens, type Range } from 'vscode-languageserver';
import type { ServerContext } from '../context.js';
import { SHOW_VIEW_COMMAND, type SceneParams, type Subject } from './protocol.js';
import { runnable } from './scenes.js';
import { traceChoices } from './trace-scene.js';

/** The lenses that open the protocol view. */
export function viewLenses({ verdicts }: ServerContext, analysis: Analysis): CodeLens[] {
  const lens = (range: Range, title: string, subject: Subject): CodeLens => {
    const params: SceneParams = { uri: analysis.file.textDocument.uri, subject };
    return { range, command: Command.create(title, SHOW_VIEW_COMMAND, params) };
  };
  const standings = new Map(verdicts.standings(analysis).map((standing) => [standing.model.declaration, standing]));
  const onProtocols = analysis.protocols.flatMap(({ declaration, name: protocol, location: { range } }) => {
    const standing = standings.get(declaration);
    const known = standing?.withoutRules ?? standing;
    const fails = known?.result && traceChoices(known.model, known.result).some(({ kind }) => kind === 'error');
    return [
      ...(fails ? [lens(range, 'Counterexample', { kind: 'trace', protocol })] : []),
      lens(range, 'Simulate', { kind: 'simulation', protocol, steps: [] }),
    ];
  });
  const onProcesses = runnable(analysis).flatMap((node) => {
    const { range } = locate({ node, property: 'name' });
    return [
      lens(range, 'Run', { kind: 'run', process: node.name, crashes: false, seed: 0 }),
      lens(range, 'Run with crashes', { kind: 'run', process: node.name, crashes: true }),
    ];
  });
  return [...onProtocols, ...onProcesses];
}
