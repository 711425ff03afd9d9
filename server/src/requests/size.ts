import { ErrorCodes, ResponseError } from 'vscode-languageserver';
import { SIZE_REQUEST, type SizeParams } from '../protocol.js';
import type { Handler } from './handler.js';

export const size: Handler = (context) => {
  context.connection.onRequest(SIZE_REQUEST, async ({ uri, constant, value }: SizeParams) => {
    if (value !== undefined && !Number.isSafeInteger(value))
      throw new ResponseError(ErrorCodes.InvalidParams, `${constant} must be a whole number.`);
    context.documents.tryConstant(uri, constant, value);
    await context.verdicts.check(uri, context.settings);
    return null;
  });
  return {};
};
