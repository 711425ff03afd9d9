import { runFitsInDiagnostic } from '@crashstop/ide';
import { relatedPlaces, type Finding, type Severity } from '@crashstop/language';
import { DiagnosticSeverity, DiagnosticTag, type ClientCapabilities, type Diagnostic } from 'vscode-languageserver';
import { manualEntry } from './manual.js';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

const FADED: readonly Finding['code'][] = ['dead-branch', 'needless-crash-branch', 'unreachable-statement'];

/** `isForHover` leaves out a run that is too long for VS Code's hover, which shows the diagnostic. */
export function toDiagnostic(finding: Finding, isForHover = false): Diagnostic {
  const { severity, code, message, location } = finding;
  const relatedInformation = relatedPlaces(
    isForHover && !runFitsInDiagnostic(finding) ? { ...finding, failure: undefined } : finding,
  );
  return {
    source: 'crashstop',
    severity: SEVERITIES[severity],
    code,
    codeDescription: { href: manualEntry(code) },
    message,
    range: location.range,
    ...(relatedInformation.length > 0 && { relatedInformation }),
    ...(FADED.includes(code) && { tags: [DiagnosticTag.Unnecessary] }),
  };
}

/** Without the parts that the client does not say it takes. */
export function diagnosticAsDeclared(
  client: ClientCapabilities,
  { relatedInformation, tags, codeDescription, ...diagnostic }: Diagnostic,
): Diagnostic {
  const declared = client.textDocument?.publishDiagnostics;
  return {
    ...diagnostic,
    ...(declared?.relatedInformation && { relatedInformation }),
    ...(declared?.tagSupport && { tags }),
    ...(declared?.codeDescriptionSupport && { codeDescription }),
  };
}
