import { roleToMpst } from '@crashstop/core';
import type { Analysis } from '@crashstop/language';

/** A role's local type as a document of its own, or a comment that says why there is none. */
export function projectionText(analysis: Analysis | undefined, protocol: string, role: string): string {
  const model = analysis?.protocols.find(({ name }) => name === protocol);
  if (!model) return `// ${protocol} has errors, or is gone. Its projection will be back once it is mended.\n`;
  if (!model.protocol.roles.some(({ name }) => name === role)) return `// ${protocol} has no role ${role} any more.\n`;
  return `// What ${role} does in ${protocol}.\n\n${roleToMpst(model.protocol, role, protocol)}`;
}
