import {
  ast,
  declarationsOf,
  locationKey,
  memoised,
  type Analysis,
  type Finding,
  type Problem,
  type SourceFile,
} from '@crashstop/language';
import { rangeOfSpan, spanOfRange } from '../text/text-edit.js';
import type { Span } from '../text/token-search.js';
import { followEdit } from './follow-edit.js';
import type { Standing } from './standing.js';

/** A failure that a check found, and where it was last seen. */
interface Sighting {
  readonly problem: Pick<Problem, 'severity' | 'code' | 'message'>;
  readonly file: SourceFile;
  readonly span: Span;
}

/** Keeps the failures of one document in sight between an edit and the next check. */
export class StaleFailures {
  private readonly byProtocol = new Map<string, Sighting[]>();

  /** The findings to show for a version of the document. Call it for each version that is shown, in order. */
  shownWith(analysis: Analysis, standings: readonly Standing[], findings: readonly Finding[]): Finding[] {
    const { file } = analysis;
    const decided = new Set(
      standings.flatMap(({ model, result, withoutRules }) => (result || withoutRules ? [model.name] : [])),
    );
    for (const name of this.byProtocol.keys())
      if (decided.has(name) || !mayDeclare(analysis, name)) this.byProtocol.delete(name);
    const kept = this.follow(analysis, findings);
    for (const { failure, severity, code, message, location } of findings) {
      if (!failure) continue;
      const sightings = this.byProtocol.get(failure.model.name) ?? [];
      sightings.push({ problem: { severity, code, message }, file, span: spanOfRange(file, location.range) });
      this.byProtocol.set(failure.model.name, sightings);
    }
    const replaced = new Set(kept.map(keyOf));
    const stale = new Set(standings.flatMap(({ model, state }) => (state === 'stale' ? [model.declaration] : [])));
    return [
      ...findings
        .filter((finding) => !replaced.has(keyOf(finding)))
        .map((finding) =>
          finding.failure && stale.has(finding.failure.model.declaration) ? marked(finding) : finding,
        ),
      ...kept.map(marked),
    ];
  }

  /** Moves each sighting to this version. One that is not found stays where it was, as an undo may bring it back. */
  private follow({ file, protocols }: Analysis, findings: readonly Finding[]): Problem[] {
    const followFrom = memoised((before: SourceFile) => followEdit(before, file));
    const current = new Set(findings.map(keyOf));
    return [...this.byProtocol].flatMap(([name, sightings]) =>
      sightings.flatMap(({ problem, ...last }, index) => {
        const span = followFrom(last.file)(last.span);
        if (!span) return [];
        sightings[index] = { problem, file, span };
        const moved = { ...problem, location: { uri: file.textDocument.uri, range: rangeOfSpan(file, span) } };
        // A missing crash branch is also looked for as the user types, so it is known when that is mended.
        const isMended =
          problem.code === 'missing-crash-branch' &&
          protocols.some((model) => model.name === name) &&
          !current.has(keyOf(moved));
        return isMended ? [] : [moved];
      }),
    );
  }
}

/** A syntax error may hide a protocol. */
function mayDeclare({ file }: Analysis, name: string): boolean {
  return (
    file.syntaxProblems.length > 0 ||
    ast.isMpstkFile(file.parseResult.value) ||
    declarationsOf(file).some((declaration) => ast.isProtocolDeclaration(declaration) && declaration.name === name)
  );
}

function keyOf({ location, code }: Problem): string {
  return `${locationKey(location)} ${code}`;
}

function marked(finding: Finding): Finding {
  return { ...finding, message: `(stale) ${finding.message}` };
}
