import { commands, DiagnosticSeverity, languages, type Position, type TextDocument } from 'vscode';

/**
 * Ticks a step of the walkthrough, through a context key. Its `onCommand` events would not do: VS Code does not see
 * the commands that a lens runs with arguments.
 */
export function tick(step: 'trace' | 'simulate' | 'fix'): void {
  void commands.executeCommand('setContext', `crashstop.walkthrough.${step}`, true);
}

/** A hover over a failure shows its run. */
export function noteHover({ uri }: TextDocument, position: Position): void {
  const isOnFailure = languages
    .getDiagnostics(uri)
    .some(
      ({ severity, range, relatedInformation }) =>
        severity === DiagnosticSeverity.Error && range.contains(position) && relatedInformation?.length,
    );
  if (isOnFailure) tick('trace');
}
