import { fileOf, withEdits, type ProtocolModel } from '@crashstop/language';
import type { TextEdit } from 'vscode-languageserver-types';
import { declaredName } from '../search/farewells.js';
import { reliableRoleEdits } from '../writing/assumption-edits.js';
import { counterpartIn } from './follow-up.js';

/** The protocol after edits to what it assumes; nothing if its notation has no such edits. */
export function assuming(model: ProtocolModel, edits: readonly TextEdit[] | undefined): ProtocolModel | undefined {
  return edits && counterpartIn(withEdits(fileOf(model.declaration), edits), model);
}

/** The protocol with one more role, or family, marked reliable. */
export function trusting(model: ProtocolModel, declared: string): ProtocolModel | undefined {
  const names = model.protocol.roles.flatMap(({ name, reliable }) =>
    reliable || declaredName(name) === declared ? [name] : [],
  );
  return assuming(model, reliableRoleEdits(model, names));
}
