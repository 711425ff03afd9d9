import type { Branch, NodeId } from '../model/types.js';

/** `from` picks a label and sends it to `to`. A `crash` branch is `to` detecting that `from` has crashed. */
export interface Interaction {
  readonly kind: 'interaction';
  readonly from: string;
  readonly to: string;
  /** Each `next` is a point of the global graph; endpoint payloads are nodes of a type graph. */
  readonly branches: readonly Branch[];
  /** Its crash branch is a handler: the other roles follow it only as far as they can. */
  readonly handled?: boolean;
}

/** `from` picks a receiver. Each branch has a receiver's name as its label, and leads to an interaction with it. */
export interface ReceiverChoice {
  readonly kind: 'choose';
  readonly from: string;
  readonly branches: readonly Branch[];
}

/** A loop that never ends. The roles that are not in it go on to what follows. */
export interface Fork {
  readonly kind: 'fork';
  readonly looping: readonly string[];
  readonly loop: NodeId;
  readonly after: NodeId;
}

export type GlobalPoint = { readonly kind: 'end' } | Interaction | ReceiverChoice | Fork;

export type GlobalGraph = readonly GlobalPoint[];
