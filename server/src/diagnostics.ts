import { relatedPlaces, type Finding, type Related, type Severity } from '@crashstop/language';
import { DiagnosticSeverity, DiagnosticTag, type ClientCapabilities, type Diagnostic } from 'vscode-languageserver';
import { manualEntry } from './manual.js';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

const FADED: readonly Finding['code'][] = ['dead-branch', 'needless-crash-branch', 'unreachable-statement'];

/** VS Code's hover has room for this many related places above its link to the quick fixes. */
const PLACES_IN_HOVER = 6;

export function toDiagnostic(finding: Finding, isForHover = false): Diagnostic {
  const { severity, code, message, location } = finding;
  const relatedInformation = isForHover ? lastPlaces(finding) : relatedPlaces(finding);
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

/** The end of a run is where it goes wrong. */
function lastPlaces(finding: Finding): Related[] {
  const places = relatedPlaces(finding);
  if (!finding.failure || places.length <= PLACES_IN_HOVER) return places;
  const last = places.slice(1 - PLACES_IN_HOVER);
  return [
    { location: places[0].location, message: 'The run starts here. Counterexample shows all its steps.' },
    ...last,
  ];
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
