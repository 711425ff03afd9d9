import { SIZE_REQUEST, type SizeParams } from '@crashstop/server/protocol';
import { window } from 'vscode';
import { withoutLinks } from '../labels.js';
import type { Server } from '../server.js';

export async function trySize(server: Server, params: SizeParams): Promise<void> {
  const typed = await window.showInputBox({
    title: 'Try another size',
    prompt: withoutLinks(`Check with this value for ${params.constant}. The file stays as it is.`),
    value: params.value?.toString(),
    validateInput: (text) => (/^\s*-?\d{1,15}\s*$/.test(text) ? undefined : 'Type a whole number.'),
  });
  if (typed !== undefined) await server.request(SIZE_REQUEST, { ...params, value: Number(typed) });
}
