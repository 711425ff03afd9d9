import { filesTiedTo, occurrenceAt, referencesTo, type NameOccurrence } from '@crashstop/ide';
import { locationOf } from '../edits.js';
import { acrossFiles, type Handler } from './handler.js';

export const references: Handler = (context) => {
  context.connection.onReferences(
    acrossFiles(context, (file, { position, context: { includeDeclaration } }, workspace) => {
      const name = occurrenceAt(file, file.textDocument.offsetAt(position));
      // Every statement that has a label declares it, and each is a use too.
      const isWanted = ({ declares, kind }: NameOccurrence): boolean =>
        includeDeclaration || !declares || kind === 'label';
      return name && referencesTo(name, filesTiedTo(file, workspace)).filter(isWanted).map(locationOf);
    }),
  );
  return { referencesProvider: true };
};
