import { entryOf, variableAt } from '@crashstop/core';
import { analyse, ast, filesUnder, importedFiles, memoised, type SourceFile } from '@crashstop/language';
import { linksOf } from '../occurrences/links.js';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { declarationOf, ownName } from '../occurrences/occurrences.js';
import { isReceived } from '../occurrences/routes.js';

const neighboursIn = memoised((file: SourceFile) => {
  const neighbours = new Map<NameOccurrence, NameOccurrence[]>();
  for (const [a, b] of linksOf(file).links) {
    entryOf(neighbours, a, () => []).push(b);
    entryOf(neighbours, b, () => []).push(a);
  }
  return neighbours;
});

/** All the occurrences that name the same thing as this one, as far as `files` show, by file and then in order. */
export function referencesTo(
  occurrence: NameOccurrence,
  files: readonly SourceFile[] = filesUnder(occurrence.file),
): NameOccurrence[] {
  if (occurrence.kind === 'variable') return variableOccurrences(occurrence);
  const tables = files.map(neighboursIn);
  const found = new Set([occurrence]);
  for (const member of found)
    for (const table of tables) for (const neighbour of table.get(member) ?? []) found.add(neighbour);
  return [...found].sort((a, b) =>
    a.file === b.file ? a.start - b.start : a.file.textDocument.uri < b.file.textDocument.uri ? -1 : 1,
  );
}

/**
 * Where a name is declared. A label has no one such place: from a process this gives the statements that it carries
 * out, and from a send or a receive of a local protocol its counterparts.
 */
export function definitionsOf(occurrence: NameOccurrence): NameOccurrence[] {
  const { kind, declares, target, file } = occurrence;
  if (target) return [declarationOf(occurrence) ?? []].flat();
  if (declares && kind !== 'label') return [occurrence];
  const nearest = declares ? [] : [...new Set(neighboursIn(file).get(occurrence))].filter((other) => other.declares);
  if (nearest.length > 0) return nearest;
  const declarations = referencesTo(occurrence).filter((other) => other.declares);
  const counterparts =
    kind === 'label' ? declarations.filter((other) => isReceiving(other) !== isReceiving(occurrence)) : [];
  return counterparts.length > 0 ? counterparts : declarations;
}

/** The files that imports tie to one, in either direction and however indirectly: all in which a rename can matter. */
export function filesTiedTo(file: SourceFile, workspace: readonly SourceFile[]): SourceFile[] {
  const importers = new Map<SourceFile, SourceFile[]>();
  const known = new Set([file, ...workspace]);
  for (const importer of known) {
    for (const imported of importedFiles(importer)) {
      known.add(imported);
      entryOf(importers, imported, () => []).push(importer);
    }
  }
  const tied = new Set([file]);
  for (const current of tied)
    for (const other of [...importedFiles(current), ...(importers.get(current) ?? [])]) tied.add(other);
  return [...tied];
}

function variableOccurrences(occurrence: NameOccurrence): NameOccurrence[] {
  const { map } = analyse(occurrence.file).processes;
  const known = map.occurrences.find(({ name }) => map.nodeOf(name.id) === occurrence.node);
  const definition = known && map.definitions.get(known.process);
  if (!definition) return [occurrence];
  const { binders, uses } = variableAt(definition, known.name);
  return [...binders, ...uses].flatMap(({ id }) => ownName(map.nodeOf(id)) ?? []).sort((a, b) => a.start - b.start);
}

function isReceiving({ node }: NameOccurrence): boolean {
  return ast.isMessage(node) ? isReceived(node) : ast.isOption(node) && node.$container.operator === '&';
}
