import { commands, DiagnosticSeverity, languages, type Position, type TextDocument } from 'vscode';

const WALKTHROUGH = 'crashstop.crashstop-vscode#gettingStarted';

/**
 * A step's own completion events are not enough: VS Code does not see the commands that a lens runs, and ignores a
 * context key that was set before the walkthrough first opened.
 */
export function tick(step: 'trace' | 'simulate' | 'fix'): void {
  commands.executeCommand('welcome.markStepComplete', `${WALKTHROUGH}#${step}`).then(undefined, () => undefined);
}

/** In a file that fails, a hover over an error shows its run. */
export function noteHover({ uri }: TextDocument, position: Position): void {
  const isOnFailure = languages
    .getDiagnostics(uri)
    .some(({ severity, range }) => severity === DiagnosticSeverity.Error && range.contains(position));
  if (isOnFailure) tick('trace');
}
