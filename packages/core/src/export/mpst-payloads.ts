import { memberNamed } from '../model/members.js';
import { BASIC_TYPES, writeName } from '../model/names.js';
import type { Protocol } from '../model/protocol.js';
import { CRASH, findBranch, type ActionNode, type Branch, type NodeId, type Payload } from '../model/types.js';
import { actionsFrom, actionsOf, labelsCarrying, payloadsOf } from './contents.js';
import { capitalised, FreshNames } from './fresh-names.js';
import { asWritten, blankLineBetween, braced, LocalBlocks } from './local-blocks.js';
import { RoleSpelling } from './mpst-roles.js';

/** The top-level names of one `.mpst` file, and its `type` declarations. */
export class FileScope {
  readonly names: FreshNames;
  private readonly opaqueNames: Map<string, string>;
  private unitName: string | undefined;

  constructor(protocols: readonly Protocol[], protocolNames: readonly string[]) {
    this.names = new FreshNames([...BASIC_TYPES.keys(), ...protocolNames]);
    const payloads = protocols.flatMap((protocol) => payloadsOf(actionsOf(protocol)));
    const opaque = payloads.filter((payload) => payload.kind === 'opaque').map((payload) => payload.name);
    this.opaqueNames = this.names.claimAll(opaque, (name) => name);
  }

  opaqueType(name: string): string {
    return writeName(this.opaqueNames.get(name) ?? name);
  }

  /** Stands in for mpstk's `unit` where it must stay different from no payload: `.mpst` has them the same. */
  unitType(): string {
    return (this.unitName ??= this.names.claim('UnitValue'));
  }

  /** Complete once the protocols are written. */
  declarations(): string[] {
    const types = [...this.opaqueNames.values()].map((name) => `type ${writeName(name)};`);
    return this.unitName ? [...types, `type ${this.unitName}; // mpstk tells unit from no payload`] : types;
  }
}

/**
 * Writes one protocol's payloads. The type of an endpoint can mention any peer, the role that sends it included, so
 * these types become blocks of a helper protocol, at a role that none of them mentions.
 */
export class PayloadWriter {
  private readonly labelsCarryingNothing: ReadonlySet<string>;
  private readonly helper: EndpointHelper | undefined;

  constructor(
    protocol: Protocol,
    private readonly protocolName: string,
    private readonly scope: FileScope,
  ) {
    const actions = actionsOf(protocol);
    this.labelsCarryingNothing = labelsCarrying(actions, (payloads) => payloads.length === 0);
    const endpoints = payloadsOf(actions)
      .filter((payload) => payload.kind === 'endpoint')
      .map((payload) => payload.node);
    if (endpoints.length > 0) this.helper = this.createHelper(protocol, [...new Set(endpoints)]);
  }

  readonly writePayloads = ({ label, payloads }: Branch): string => {
    const isUnit = payloads.length === 1 && payloads[0].kind === 'basic' && payloads[0].name === 'unit';
    if (isUnit && this.labelsCarryingNothing.has(label)) return this.scope.unitType();
    return payloads.map((payload) => this.writePayload(payload)).join(', ');
  };

  /** The helper protocol for the payloads written so far; no lines if there is no endpoint among them. */
  helperProtocol(): string[] {
    if (!this.helper) return [];
    const { name, roles, blocks } = this.helper;
    const idle = roles.groups.map((role) => `local ${writeName(role.name)} { }`);
    return [
      `// The types of the endpoints that ${writeName(this.protocolName)} sends. It is never run.`,
      ...braced(`protocol ${name}(${roles.declarations()})`, blankLineBetween([idle, ...blocks.namedBlocks()])),
    ];
  }

  private writePayload(payload: Payload): string {
    if (payload.kind === 'basic') return payload.name;
    if (payload.kind === 'opaque') return this.scope.opaqueType(payload.name);
    const { name, blocks } = this.helper as EndpointHelper;
    return `${name}@${blocks.blockName(payload.node)}`;
  }

  private createHelper({ nodes }: Protocol, endpoints: readonly NodeId[]): EndpointHelper {
    const actions = actionsFrom(nodes, endpoints);
    const peers = new Set(actions.map((action) => action.peer));
    const watched = new Set(actions.filter(handlesCrash).map((action) => action.peer));
    const names = new FreshNames([...peers].flatMap((peer) => [peer, memberNamed(peer)?.family ?? peer]));
    const role = names.claim('Holder');
    const roles = new RoleSpelling([role, ...peers].map((name) => ({ name, reliable: !watched.has(name) })));
    const { writePayloads } = this;
    return {
      name: writeName(this.scope.names.claim(`${capitalised(this.protocolName)}Endpoints`)),
      roles,
      blocks: new LocalBlocks(asWritten(nodes), endpoints, { role, names, writeRole: roles.write, writePayloads }),
    };
  }
}

interface EndpointHelper {
  readonly name: string;
  readonly roles: RoleSpelling;
  readonly blocks: LocalBlocks;
}

function handlesCrash(action: ActionNode): boolean {
  return findBranch(action, CRASH) !== undefined;
}
