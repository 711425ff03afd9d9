import { CHECK_REQUEST, type DocumentParams } from '../protocol.js';
import type { Handler } from './handler.js';

export const check: Handler = (context) => {
  context.connection.onRequest(CHECK_REQUEST, async ({ uri }: DocumentParams) => {
    await context.verdicts.check(uri, context.settings);
    return null;
  });
  return {};
};
