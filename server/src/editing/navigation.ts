import {
  definitionsOf,
  filesTiedTo,
  importLinks,
  occurrenceAt,
  rangeOfSpan,
  referencesTo,
  rename,
  renameTarget,
  type NameOccurrence,
} from '@crashstop/ide';
import { rangeContains, type SourceFile } from '@crashstop/language';
import {
  DocumentHighlightKind,
  LSPErrorCodes,
  Range,
  ResponseError,
  type Location,
  type Position,
  type TextDocumentPositionParams,
} from 'vscode-languageserver';
import type { Documents } from '../documents.js';
import type { Feature } from '../feature.js';
import { aboutFile, editorUri, workspaceEdit } from './requests.js';

/** Definitions, references, highlights, links and rename. */
export const navigation: Feature = {
  capabilities: {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    documentLinkProvider: { resolveProvider: false },
    renameProvider: { prepareProvider: true },
  },

  register({ connection, documents }) {
    const locationOf = (occurrence: NameOccurrence): Location => ({
      uri: editorUri(documents, occurrence.file.textDocument.uri),
      range: rangeOfSpan(occurrence.file, occurrence),
    });
    connection.onDefinition(
      aboutFile(documents, (file, { position }) => {
        const link = importLinks(file).find(({ range }) => rangeContains(range, position));
        const name = nameAt(file, position);
        return link
          ? [{ uri: editorUri(documents, link.target), range: Range.create(0, 0, 0, 0) }]
          : name && definitionsOf(name).map(locationOf);
      }),
    );
    connection.onReferences(
      acrossFiles(documents, (file, { position, context }, workspace) => {
        const name = nameAt(file, position);
        // Every statement that has a label declares it, and each is a use too.
        const isWanted = ({ declares, kind }: NameOccurrence): boolean =>
          context.includeDeclaration || !declares || kind === 'label';
        return name && referencesTo(name, filesTiedTo(file, workspace)).filter(isWanted).map(locationOf);
      }),
    );
    connection.onDocumentHighlight(
      aboutFile(documents, (file, { position }) => {
        const name = nameAt(file, position);
        return (
          name &&
          referencesTo(name)
            .filter((other) => other.file === file)
            .map((other) => ({
              range: rangeOfSpan(file, other),
              kind: other.declares ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
            }))
        );
      }),
    );
    connection.onDocumentLinks(aboutFile(documents, importLinks));
    connection.onPrepareRename(
      aboutFile(documents, (file, { position }) => {
        const name = unlessRefused(renameTarget(file, file.textDocument.offsetAt(position)));
        return { range: rangeOfSpan(file, name), placeholder: name.name };
      }),
    );
    connection.onRenameRequest(
      acrossFiles(documents, (file, { position, newName }, workspace) => {
        const name = unlessRefused(renameTarget(file, file.textDocument.offsetAt(position)));
        return workspaceEdit(documents, unlessRefused(rename(name, newName, workspace)));
      }),
    );
  },
};

function nameAt(file: SourceFile, position: Position): NameOccurrence | undefined {
  return occurrenceAt(file, file.textDocument.offsetAt(position));
}

/** Reads the workspace before the file, since a change that it finds on disk can give the file new imports. */
function acrossFiles<P extends TextDocumentPositionParams, R>(
  documents: Documents,
  answer: (file: SourceFile, params: P, workspace: readonly SourceFile[]) => R | undefined,
): (params: P) => R | null {
  return (params) => {
    const workspace = documents.allFiles();
    return aboutFile(documents, (file) => answer(file, params, workspace))(params);
  };
}

function unlessRefused<T extends object>(result: T | { readonly refusal: string }): T {
  if ('refusal' in result) throw new ResponseError(LSPErrorCodes.RequestFailed, result.refusal);
  return result;
}
