import { foldingRanges } from '@crashstop/ide';
import { aboutFile, type Handler } from './handler.js';

export const foldingRange: Handler = ({ connection, documents }) => {
  connection.onFoldingRanges(aboutFile(documents, foldingRanges));
  return { foldingRangeProvider: true };
};
