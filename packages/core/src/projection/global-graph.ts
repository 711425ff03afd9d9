import type { Branch } from '../model/types.js';

/** `from` picks a label and sends it to `to`. A `crash` branch is `to` detecting that `from` has crashed. */
export interface Interaction {
  readonly kind: 'interaction';
  readonly from: string;
  readonly to: string;
  /** Each `next` is a point of the global graph; endpoint payloads are nodes of a type graph. */
  readonly branches: readonly Branch[];
}

export type GlobalPoint = { readonly kind: 'end' } | Interaction;

export type GlobalGraph = readonly GlobalPoint[];
