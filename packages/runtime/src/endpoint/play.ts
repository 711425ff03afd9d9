import type { RoleDefinition } from '../contract/definition.js';
import { withDefaults } from '../contract/options.js';
import type { Player, PlayOptions } from '../contract/roles.js';
import { Endpoint, type Connect } from './endpoint.js';
import { Validators } from './schemas.js';
import { stateAt, type Part } from './states.js';

export interface Casting extends Pick<Part, 'model' | 'stopsHere'> {
  /** A role, or a family. */
  readonly role: string;
  readonly connect: Connect;
}

/** Rejects as soon as the role cannot go on, even while the player is busy with something else. */
export async function play(casting: Casting, player: Player<never>, options: PlayOptions = {}): Promise<void> {
  const { model, connect, stopsHere } = casting;
  if (typeof player !== 'function') throw new TypeError(`Expected a function that plays ${casting.role}.`);
  withDefaults(options, {}, ['schemas', 'signal']);
  const { schemas, signal } = options;
  if (signal && typeof signal.addEventListener !== 'function')
    throw new TypeError('signal must be an AbortSignal, such as `controller.signal`.');
  const validators = new Validators(model.protocol, schemas);
  const { fingerprint, roles } = model.definition;
  const endpoint = new Endpoint(connect, { fingerprint, role: casting.role, vets: validators.names }, validators);
  const failure = new Promise<never>((_, reject) =>
    endpoint.signal.addEventListener('abort', () => reject(endpoint.signal.reason)),
  );

  const perform = async (): Promise<void> => {
    const role = await endpoint.welcomed();
    endpoint.signal.throwIfAborted();
    const { start, family } = roles.find(({ name }) => name === role) as RoleDefinition;
    const members = family === undefined ? [] : roles.filter((each) => each.family === family);
    const index = members.findIndex(({ name }) => name === role) + 1;
    const part = { model, endpoint, validators, stopsHere, visited: new Set<number>(), finished: { at: 'end' } };
    const last: unknown = await player(stateAt(part, start) as never, { role, index, signal: endpoint.signal });
    if (last !== part.finished)
      throw new Error(`The function that plays ${role} did not return its finished state${describeOther(last)}.`);
    await endpoint.finished();
  };

  const abort = (): void => endpoint.quit('aborted', signal?.reason);
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    await Promise.race([failure, perform()]);
  } catch (error) {
    endpoint.quit('threw', error);
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}

function describeOther(returned: unknown): string {
  const { at, next } = Object(returned) as { at?: unknown; next?: unknown };
  if (typeof at === 'string' && at !== 'end') return `, but the state ${at}`;
  return typeof next === 'object' ? ', but a message, whose state is in `next`' : '';
}
