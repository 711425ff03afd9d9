import { analyse, withEdits, withText, type ProtocolModel, type SourceFile } from '@crashstop/language';
import { budgetEdits, queueEdits, reliableRoleEdits, tidied } from '@crashstop/repair';
import { CommandError } from './exit.js';
import { queuesOf, reliableOf, type QueueFlags } from './options.js';

export interface AssumptionFlags extends QueueFlags {
  readonly reliable?: readonly string[];
  readonly maxCrashes?: number;
}

/** The file with what the flags assume written into each of its protocols. */
export function withAssumptionsWritten(start: SourceFile, path: string, flags: AssumptionFlags): SourceFile {
  let file = start;
  const write = (
    flag: string,
    reason: string,
    editsFor: (model: ProtocolModel) => ReturnType<typeof queueEdits>,
  ): void => {
    for (const index of analyse(start).protocols.keys()) {
      const edits = editsFor(analyse(file).protocols[index]);
      if (!edits) throw new CommandError(`${flag} cannot be written into ${path}: ${reason}`);
      if (edits.length > 0) file = withEdits(file, edits);
    }
  };
  const { maxCrashes } = flags;
  const reliable = reliableOf(flags, [analyse(start)]);
  const queues = queuesOf(flags, [analyse(start)]);
  const isMpst = start.notation === 'mpst';
  if (reliable !== undefined) {
    const hasFamilies = analyse(start).protocols.some(({ families }) => families.size > 0);
    write(
      '--reliable',
      hasFamilies ? 'a family is reliable as a whole or not at all' : 'it has no way to mark a role',
      (model) => reliableRoleEdits(model, reliable === 'all' ? model.protocol.roles.map(({ name }) => name) : reliable),
    );
  }
  if (queues.queues !== undefined || queues.volatile !== undefined) {
    const flag = queues.queues !== undefined ? '--queues' : queues.volatile ? '--volatile' : '--no-volatile';
    write(flag, '`queues` is only for .mpst files', (model) => queueEdits(model, queues));
  }
  if (maxCrashes !== undefined)
    write('--max-crashes', '`tolerates` is only for .mpst files', (model) =>
      isMpst ? budgetEdits(model, maxCrashes) : undefined,
    );
  return file === start ? start : withText(start, tidied(start, file));
}
