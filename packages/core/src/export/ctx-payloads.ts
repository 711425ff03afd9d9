import type { ActionNode, Branch, NodeId, Payload, TypeGraph } from '../model/types.js';
import { labelsCarrying, payloadsOf } from './contents.js';
import { asciiName, FreshNames } from './fresh-names.js';

/** Text, or a node whose type goes there. */
export type Piece = string | NodeId;

/**
 * mpstk has one payload, of four basic types or a session type. The rest are written as session types that fit one
 * another exactly when the originals do. They receive from made-up roles, so no real endpoint fits them.
 */
export class CtxPayloads {
  /** The mappings used so far, in words. */
  readonly notes = new Set<string>();
  private readonly labelsCarryingReal: ReadonlySet<string>;
  private readonly opaqueLabels: ReadonlyMap<string, string>;
  private readonly markers: Readonly<Record<'number' | 'opaque' | 'tuple' | 'endpoint', string>>;

  constructor(
    private readonly graph: TypeGraph,
    actions: readonly ActionNode[],
    roleNames: FreshNames,
  ) {
    this.labelsCarryingReal = labelsCarrying(actions, (payloads) =>
      payloads.some((payload) => payload.kind === 'basic' && payload.name === 'real'),
    );
    const opaque = payloadsOf(actions)
      .filter((payload) => payload.kind === 'opaque')
      .map((payload) => payload.name);
    this.opaqueLabels = new FreshNames(['crash']).claimAll(opaque, (name) => asciiName(name, 'type'));
    this.markers = {
      number: roleNames.claim('number'),
      opaque: roleNames.claim('opaque'),
      tuple: roleNames.claim('tuple'),
      endpoint: roleNames.claim('spent'),
    };
  }

  /** What follows the label, parentheses included. */
  write({ label, payloads }: Branch): Piece[] {
    const written = payloads.map((payload) => ['(', this.writeOne(payload, label), ')']);
    if (written.length <= 1) return written.flat();
    const item = `${this.markers.tuple}&item`;
    this.notes.add(`Several payloads (A, B) are written as one, the session type ${item}(A) . ${item}(B).`);
    return ['(', ...written.flatMap((pieces, index) => [index === 0 ? item : ` . ${item}`, ...pieces]), ')'];
  }

  private writeOne(payload: Payload, label: string): Piece {
    const { number, opaque, endpoint } = this.markers;
    if (payload.kind === 'endpoint') {
      if (this.graph[payload.node].kind !== 'end') return payload.node;
      this.notes.add(`An endpoint that has ended is written as ${endpoint}&endpoint, since "end" means no payload.`);
      return `${endpoint}&endpoint`;
    }
    if (payload.kind === 'opaque') {
      const written = `${opaque}&${this.opaqueLabels.get(payload.name)}`;
      this.notes.add(`The type ${payload.name} is written as the session type ${written}, which fits only itself.`);
      return written;
    }
    const isNumber = payload.name === 'int' || payload.name === 'real';
    if (!isNumber || !this.labelsCarryingReal.has(label)) return payload.name;
    const [whole, any] = [`${number}&whole`, `${number}&{whole, fraction}`];
    this.notes.add(
      `real is written as the session type ${any}, and an int under the same label as its subtype ${whole}.`,
    );
    return payload.name === 'int' ? whole : any;
  }
}
