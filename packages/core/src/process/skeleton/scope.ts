import type { NodeId } from '../../model/types.js';
import type { ProcessDefinition, SessionProtocol } from '../program.js';

/** `Protocol@Name`. */
export interface TypeName {
  readonly protocol: string;
  readonly name: string;
  /** The node that a parameter of this type has. Copies of it may go by the same name. */
  readonly node: NodeId;
}

/** What code that is written into one file can mention. */
export interface SkeletonScope {
  readonly types: ReadonlyMap<NodeId, TypeName>;
  readonly protocols: readonly SessionProtocol[];
  readonly opaqueTypes: ReadonlySet<string>;
  readonly processes: readonly ProcessDefinition[];
  /** Top-level names that a new process may not take, besides those of `processes`. */
  readonly takenNames?: readonly string[];
  /** What the protocol calls a payload, if anything. */
  readonly payloadName?: (node: NodeId, label: string, index: number) => string | undefined;
  /** Gives an id that the program does not use. */
  readonly newId: () => number;
}
