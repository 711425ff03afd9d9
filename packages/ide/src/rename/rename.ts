import { BASIC_TYPES, CRASH, entryOf, labelNeedsParentheses, writeLabel, writeName } from '@crashstop/core';
import {
  analyse,
  ast,
  firstFrom,
  isError,
  isIntact,
  kindOf,
  nameOfWord,
  Workspace,
  type Problem,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, UriUtils } from 'langium';
import { filesTiedTo, referencesTo } from '../navigation/references.js';
import { linksOf } from '../occurrences/links.js';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { occurrenceAt, occurrencesOf } from '../occurrences/occurrences.js';
import { textAfter, type Changes, type Replacement } from '../text/text-edit.js';
import { wordAt } from '../text/token-search.js';

export interface Refusal {
  readonly refusal: string;
}

const MPSTK_WORD = /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*$/u;

/** The name that a rename at this offset would change. */
export function renameTarget(file: SourceFile, offset: number): NameOccurrence | Refusal {
  const occurrence = occurrenceAt(file, offset);
  if (occurrence?.kind === 'module' && !ast.isImport(occurrence.declares ? occurrence.node : occurrence.target))
    return { refusal: 'A module is named after its file. Rename or move the file, and its name follows everywhere.' };
  if (occurrence) return occurrence;
  const word = nameOfWord(wordAt(file, offset)?.image ?? '');
  if (word === CRASH)
    return { refusal: '`crash` cannot be renamed: it is how a role detects a crash, not a label of yours.' };
  return {
    refusal: BASIC_TYPES.has(word)
      ? `${word} is a built-in type, and cannot be renamed.`
      : 'There is no name to rename here.',
  };
}

/** The changes that give a name, wherever it occurs, another spelling and the same meaning; or why there are none. */
export function rename(occurrence: NameOccurrence, typed: string, workspace: readonly SourceFile[]): Changes | Refusal {
  const name = /^`[^`]*`$/.test(typed.trim()) ? nameOfWord(typed.trim()) : typed.trim().normalize('NFC');
  const invalid = whyInvalid(occurrence, name);
  if (invalid) return { refusal: invalid };
  if (name === occurrence.name) return new Map();
  const isLocalName = ['variable', 'loop', 'payload', 'index', 'rule', 'module'].includes(occurrence.kind);
  const files = filesTiedTo(occurrence.file, isLocalName ? [] : workspace);
  const references = referencesTo(occurrence, files);
  const unsure = whyUnsure(references, isLocalName ? [occurrence.file] : files);
  if (unsure !== undefined) return { refusal: unsure };
  const plain = respelt(references, (reference) => spell(name, reference));
  const refusal = whyChanged(references, name, files, plain);
  if (refusal === undefined) return plain;
  // Some words are keywords in a few places only, as `never` is in a rule. Only reading the result shows that.
  const quoted = respelt(references, () => `\`${name}\``);
  const hasQuotes = ast.isMpstFile(occurrence.file.parseResult.value);
  return hasQuotes && whyChanged(references, name, files, quoted) === undefined ? quoted : { refusal };
}

function respelt(references: readonly NameOccurrence[], write: (reference: NameOccurrence) => string): Changes {
  const changes = new Map<SourceFile, Replacement[]>();
  for (const reference of references)
    entryOf(changes, reference.file, () => []).push({
      start: reference.start,
      end: reference.end,
      text: write(reference),
    });
  return changes;
}

/** A name as it must be written in place of an occurrence. */
export function spell(name: string, { file, kind, end }: Pick<NameOccurrence, 'file' | 'kind' | 'end'>): string {
  if (!ast.isMpstFile(file.parseResult.value)) return name;
  const hasParentheses = kindOf(file.tokens[firstFrom(file.tokens, end)]) === '(';
  return kind === 'label' && (hasParentheses || !labelNeedsParentheses(name)) ? writeLabel(name) : writeName(name);
}

function whyInvalid({ file, kind }: NameOccurrence, name: string): string | undefined {
  if (name === '') return 'A name cannot be empty.';
  if (kind === 'label' && name === CRASH)
    return 'A label cannot be called `crash`: that would turn the message into the detection of a crash.';
  if (kind === 'type' && BASIC_TYPES.has(name)) return `${name} is a built-in type. Choose another name.`;
  if (ast.isMpstFile(file.parseResult.value))
    return /[`\p{Cc}]/u.test(name)
      ? 'A name cannot hold a backtick, a line break or another control character.'
      : undefined;
  return MPSTK_WORD.test(name) ? undefined : 'In this notation a name is made of letters, digits and underscores.';
}

/** An error can hide what a namesake means, and then a rename might leave it behind. */
function whyUnsure(references: readonly NameOccurrence[], files: readonly SourceFile[]): string | undefined {
  const [{ name, kind }] = references;
  const known = new Set(references);
  const isUnclear = (other: NameOccurrence | undefined): boolean => {
    if (!other) return true;
    if (other.kind !== kind || other.target || known.has(other)) return false;
    const declaration = AstUtils.getContainerOfType(other.node, ast.isDeclaration);
    if (declaration && isIntact(declaration)) return false;
    return kind === 'variable'
      ? declaration === AstUtils.getContainerOfType(references[0].node, ast.isDeclaration)
      : kind === 'label' || !other.declares;
  };
  for (const file of files) {
    const words =
      file.syntaxProblems.length === 0
        ? []
        : file.tokens.filter((token) => kindOf(token) === 'ID' && nameOfWord(token.image) === name);
    const untyped = [...(linksOf(file).untyped ?? [])].find((other) => other.kind === kind && other.name === name);
    const offset =
      untyped?.start ?? words.find(({ startOffset }) => isUnclear(occurrenceAt(file, startOffset)))?.startOffset;
    if (offset !== undefined)
      return `An error hides what ${name} means ${describePlace(file, offset)}. Mend it, then rename.`;
  }
  return undefined;
}

/** Makes the change on copies of the files: the same occurrences must still belong together, with no new error. */
function whyChanged(
  references: readonly NameOccurrence[],
  name: string,
  files: readonly SourceFile[],
  renaming: Changes,
): string | undefined {
  const [first] = references;
  const sources = new Map(
    files.map((file) => [
      file.textDocument.uri,
      {
        text: textAfter(file, renaming.get(file) ?? []),
        notation: file.notation,
        constants: file.constants,
        importPaths: file.importPaths,
      },
    ]),
  );
  const workspace = new Workspace((uri) => sources.get(uri) ?? { failure: 'there is no such file' });
  const copies = new Map(files.map((file) => [file, workspace.load(file.textDocument.uri) as SourceFile]));
  const originals = new Map<NameOccurrence, NameOccurrence>();
  for (const [file, copy] of copies) {
    const [before, after] = [occurrencesOf(file), occurrencesOf(copy)];
    if (before.length !== after.length)
      return `${name} has a meaning of its own where ${first.name} is used. Choose another name.`;
    after.forEach((occurrence, index) => originals.set(occurrence, before[index]));
  }
  const renamed = new Set(references);
  const anchor = references.find(({ declares }) => declares) ?? first;
  const start = occurrencesOf(copies.get(anchor.file) as SourceFile)[occurrencesOf(anchor.file).indexOf(anchor)];
  const joined = new Set(
    referencesTo(start, [...copies.values()]).map((occurrence) => originals.get(occurrence) as NameOccurrence),
  );
  const captured = [...joined].find((occurrence) => !renamed.has(occurrence));
  const lost = references.find((occurrence) => !joined.has(occurrence));
  if (captured)
    return `The ${first.kind} ${first.name} would be confused with the ${name} ${describePlace(captured.file, captured.start)}. Choose another name.`;
  if (lost)
    return `The ${first.name} ${describePlace(lost.file, lost.start)} would come to mean another ${name}. Choose another name.`;
  for (const [file, copy] of copies) {
    const error = newError(file, copy);
    if (error)
      return `That would cause an error ${describePlace(copy, copy.textDocument.offsetAt(error.location.range.start))}: ${error.message}`;
  }
  return undefined;
}

function newError(before: SourceFile, after: SourceFile): Problem | undefined {
  const keyOf = ({ code, location }: Problem): string => `${code} ${location.range.start.line}`;
  const known = new Map<string, Problem[]>();
  for (const problem of analyse(before).problems) entryOf(known, keyOf(problem), () => []).push(problem);
  return analyse(after).problems.find((problem) => isError(problem) && !known.get(keyOf(problem))?.pop());
}

function describePlace(file: SourceFile, offset: number): string {
  return `on line ${file.textDocument.positionAt(offset).line + 1} of ${UriUtils.basename(file.uri)}`;
}
