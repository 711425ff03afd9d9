import type { ProtocolModel } from '../analysis/protocol-model.js';
import { isClassicScribble } from '../names/declarations.js';
import type { Problem } from '../problems/problem.js';
import { fileOf } from '../source/source-file.js';
import type { Outcome } from './checks.js';

/** What a protocol's verdicts rest on that its text does not spell out, a sentence or two each. Show them with the verdicts. */
export function verdictNotes({ model }: Outcome): string[] {
  return [assumedReliable(model)?.message].filter((note) => note !== undefined);
}

/** Ticks on classic Scribble say nothing about crashes, and a reader who came for crashes would think that they do. */
export function assumedReliable({ declaration, protocol, location }: ProtocolModel): Problem | undefined {
  if (!isClassicScribble(fileOf(declaration)) || !protocol.roles.every(({ reliable }) => reliable)) return undefined;
  const message =
    'Every role was taken to be reliable, as this Scribble file does not speak of crashes. To ask about them, mark the roles that never crash `reliable`, or check with `--reliable none`.';
  return { severity: 'information', code: 'assumed-reliable', message, location };
}
