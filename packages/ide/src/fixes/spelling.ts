import { BASIC_TYPES } from '@crashstop/core';
import {
  ast,
  closestName,
  isUnknown,
  likelyInteger,
  likelyName,
  likelyProperty,
  lookAlikeOf,
  protocolAround,
  type Problem,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, type ReferenceInfo } from 'langium';
import { recursionVariablesAround } from '../completion/in-mpstk.js';
import { writeModule } from '../imports/modules.js';
import { fileNamed } from '../occurrences/modules.js';
import type { NameOccurrence } from '../occurrences/occurrence.js';
import { occurrenceAt, ownName } from '../occurrences/occurrences.js';
import { routesOf } from '../occurrences/routes.js';
import { spell } from '../rename/rename.js';
import { changesIn, spanOfRange, type Replacement } from '../text/text-edit.js';
import type { Fix } from './fix.js';

/** The unknown name that a problem is about. Of `a.b.Name`, the last word. */
export function unknownUse(file: SourceFile, problem: Problem): NameOccurrence | undefined {
  if (ast.isVariableUse(problem.node)) return ownName(problem.node);
  const written = unknownReference(file, problem)?.reference.$refNode;
  return written && occurrenceAt(file, written.end - 1);
}

function unknownReference(file: SourceFile, { node, location }: Problem): ReferenceInfo | undefined {
  const { start } = spanOfRange(file, location.range);
  return (
    node && AstUtils.streamReferences(node).find((info) => info.reference.$refNode?.offset === start && isUnknown(info))
  );
}

export function correctSpelling(file: SourceFile, problem: Problem): Fix[] {
  const span = spanOfRange(file, problem.location.range);
  const name = likelySpelling(file, problem);
  if (name === undefined) return [];
  const dot = name.lastIndexOf('.');
  const module = dot > 0 && fileNamed(file, name.slice(0, dot)) ? name.slice(0, dot) : undefined;
  const place = { file, kind: ast.isMessageEvent(problem.node) ? 'label' : 'role', end: span.end } as const;
  const spelt =
    module === undefined ? spell(name, place) : `${writeModule(module)}.${spell(name.slice(dot + 1), place)}`;
  const text = ast.isRequirement(problem.node) ? name : spelt;
  return [{ title: `Change to ${text}`, changes: changesIn(file, { ...span, text }), preferred: true }];
}

function likelySpelling(file: SourceFile, problem: Problem): string | undefined {
  const { node } = problem;
  if (ast.isRequirement(node)) return likelyProperty(node.property);
  if (ast.isVariableUse(node)) return likelyInteger(node);
  if (ast.isMessageEvent(node)) {
    const routes = routesOf(protocolAround(node) as ast.ProtocolDeclaration);
    // The empty label has no word to replace.
    return (
      node.label &&
      closestName(
        node.label,
        [...routes.values()].map(({ label }) => label),
      )
    );
  }
  if (ast.isWord(node)) {
    const isPayload = node.$container.$container.$containerProperty === 'payload';
    const basics = isPayload ? [...BASIC_TYPES].filter(([, type]) => type !== 'real').map(([word]) => word) : [];
    return closestName(node.name, [...recursionVariablesAround(node), 'end', ...basics]);
  }
  if (ast.isPrefix(node)) {
    const own = AstUtils.getContainerOfType(node, ast.isEntry);
    const peers = own?.$container.entries.filter((entry) => entry !== own && entry.session === own.session) ?? [];
    return closestName(
      node.role,
      peers.map(({ name }) => name),
    );
  }
  const reference = unknownReference(file, problem);
  return reference && likelyName(reference);
}

/** A line gets one syntax error, so this mends all of the line: quotation marks come in pairs. */
export function replaceLookAlikes(file: SourceFile, { location: { range } }: Problem): Fix[] {
  const { textDocument, parseResult } = file;
  const text = textDocument.getText();
  const line = spanOfRange(file, { start: range.start, end: { line: range.start.line + 1, character: 0 } });
  const changes: Replacement[] = [];
  let isQuoted = false;
  for (const { offset, length } of parseResult.lexerErrors.filter(
    ({ offset }) => offset >= line.start && offset < line.end,
  )) {
    for (const { 0: character, index } of text.slice(offset, offset + length).matchAll(/[^]/gu)) {
      const [start, meant] = [offset + index, lookAlikeOf(character)?.meant];
      const isApostrophe = /^\p{L}.\p{L}$/u.test(text.slice(start - 1, start + 2));
      if (meant === undefined || (isQuoted && (meant !== '"' || isApostrophe))) continue;
      if (meant === '"') isQuoted = !isQuoted;
      changes.push({ start, end: start + character.length, text: meant });
    }
  }
  if (changes[0]?.start !== line.start) return [];
  const [{ start, end, text: meant }] = changes;
  const single = meant === '' ? 'Delete the invisible character' : `Replace ${text.slice(start, end)} with ${meant}`;
  return [
    {
      title: changes.length === 1 ? single : 'Replace the look-alike characters on this line',
      changes: changesIn(file, ...changes),
      preferred: true,
    },
  ];
}
