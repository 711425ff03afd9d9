import { projectionText } from '@crashstop/ide';
import { PROJECTION_REQUEST, type ProjectionParams, type ProjectionResult } from '../protocol.js';
import type { Handler } from './handler.js';

export const projection: Handler = ({ connection, documents }) => {
  connection.onRequest(PROJECTION_REQUEST, ({ uri, protocol, role }: ProjectionParams): ProjectionResult => ({
    text: projectionText(documents.analysisOf(uri), protocol, role),
  }));
  return {};
};
