import { foldingRanges } from '@crashstop/ide';
import { aboutFile, type Handler } from './handler.js';

export const foldingRange: Handler = ({ connection, documents, client }) => {
  connection.onFoldingRanges(
    aboutFile(documents, (file) => foldingRanges(file).slice(0, client.textDocument?.foldingRange?.rangeLimit)),
  );
  return { foldingRangeProvider: true };
};
