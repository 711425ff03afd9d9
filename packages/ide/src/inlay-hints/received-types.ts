import { ast, locate, rangeContains, rangesTouch, type Processes } from '@crashstop/language';
import { InlayHintKind, type InlayHint, type Range } from 'vscode-languageserver-types';
import { typeList } from '../hover/process-names.js';

/** The type after each variable that a receive binds. */
export function receivedTypeHints(processes: Processes, range: Range): InlayHint[] {
  const { map } = processes;
  const shown = new Set(processes.declarations.filter((declaration) => rangesTouch(locate(declaration).range, range)));
  return map.occurrences.flatMap(({ name, process }) => {
    const types =
      shown.has(process) && ast.isBinder(map.nodeOf(name.id))
        ? processes.typingOf(process)?.types.get(name.id)
        : undefined;
    const position = types && map.locate(name.id).range.end;
    return types && position && rangeContains(range, position)
      ? [{ position, label: `: ${typeList(processes, types)}`, kind: InlayHintKind.Type }]
      : [];
  });
}
