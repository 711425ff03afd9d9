import { memberNamed } from '../model/members.js';
import { writeName } from '../model/names.js';
import { DEFAULT_REQUIRED, type Property } from '../model/properties.js';
import type { Protocol, Queues } from '../model/protocol.js';
import type { NodeId, Payload, TypeGraph } from '../model/types.js';
import { actionsFrom } from './contents.js';
import { FreshNames, oneLine } from './fresh-names.js';
import { asWritten, blankLineBetween, braced, INDENT, indent, LocalBlocks, type WrittenGraph } from './local-blocks.js';
import { FileScope, PayloadWriter } from './mpst-payloads.js';
import { RoleSpelling, writeRole, type RoleGroup } from './mpst-roles.js';
import { rulesToMpst } from './mpst-rules.js';
import { groupBy, shareRepeats } from './repeats.js';

export interface MpstOptions {
  readonly name: string;
  /** The required properties. Left out, they are the default ones. */
  readonly ensures?: readonly Property[];
}

export interface NamedProtocol extends MpstOptions {
  readonly protocol: Protocol;
}

/** A whole `.mpst` file that has the protocol, and gives the same verdicts. */
export function toMpst(protocol: Protocol, options: MpstOptions): string {
  return protocolsToMpst([{ ...options, protocol }]);
}

/** One `.mpst` file: the type declarations, the protocols in order, and then any helpers for endpoint payloads. */
export function protocolsToMpst(protocols: readonly NamedProtocol[]): string {
  const protocolNames = new FreshNames();
  const names = protocols.map(({ name }) => protocolNames.claim(spellable(name)));
  const scope = new FileScope(
    protocols.map(({ protocol }) => protocol),
    names,
  );
  const writers = protocols.map(
    ({ protocol }, index) => new ProtocolWriter(shareRepeats(protocol), names[index], scope),
  );
  const written = writers.map((writer, index) => writer.write(protocols[index].ensures ?? DEFAULT_REQUIRED));
  const helpers = writers.map((writer) => writer.payloads.helperProtocol());
  return toText(blankLineBetween([scope.declarations(), ...written, ...helpers]));
}

/** The `local` blocks of one role or family alone. `name` is the protocol's, which the types of endpoint payloads are named after. */
export function roleToMpst(protocol: Protocol, role: string, name = 'Protocol'): string {
  const writer = new ProtocolWriter(shareRepeats(protocol), spellable(name), new FileScope([protocol], [name]));
  const group = writer.roles.groups.find((each) => each.name === role);
  return toText(blankLineBetween(writer.blocksOf(group ?? { name: role })));
}

export interface LocalTypeOptions {
  /** Who has this type: a choice between sends is written `choice at` this role. */
  readonly role?: string;
  readonly maxLines?: number;
  /** How the user spells an endpoint payload, where that is known. */
  readonly endpointName?: (node: NodeId) => string | undefined;
}

/** What remains of a local type at a node, as statements for a person to read. A long one ends in `…`. */
export function localTypeToMpst(graph: TypeGraph, node: NodeId, options: LocalTypeOptions = {}): string {
  const { role = 'self', maxLines = 16, endpointName } = options;
  const writePayload = (payload: Payload): string =>
    payload.kind === 'endpoint' ? (endpointName?.(payload.node) ?? 'endpoint') : writeName(payload.name);
  const blocks = new LocalBlocks(asWritten(graph), [node], {
    role,
    writeRole,
    names: new FreshNames(),
    writePayloads: ({ payloads }) => payloads.map(writePayload).join(', '),
  });
  const lines = blankLineBetween([blocks.body(node), ...blocks.namedBlocks()]);
  return cutOff(lines, maxLines).join('\n') || 'end;';
}

class ProtocolWriter {
  readonly payloads: PayloadWriter;
  readonly roles: RoleSpelling;
  private readonly graph: WrittenGraph;
  private readonly names: FreshNames;
  /** `.mpst` declares every peer, so one that never answers becomes a role that has already ended. It has no start. */
  private readonly starts: ReadonlyMap<string, NodeId>;

  constructor(
    private readonly protocol: Protocol,
    private readonly name: string,
    scope: FileScope,
  ) {
    this.starts = new Map(protocol.roles.map(({ name, start }) => [name, start]));
    const peers = new Set(actionsFrom(protocol.nodes, [...this.starts.values()]).map((action) => action.peer));
    const silent = [...peers].filter((peer) => !this.starts.has(peer)).map((name) => ({ name, reliable: true }));
    this.roles = new RoleSpelling([...protocol.roles, ...silent]);
    this.graph = asWritten(protocol.nodes);
    this.names = new FreshNames(this.roles.groups.map((group) => group.name));
    this.payloads = new PayloadWriter(protocol, name, scope);
  }

  write(ensures: readonly Property[]): string[] {
    const { maxCrashes, queues, rules = [] } = this.protocol;
    const header = `protocol ${writeName(this.name)}(${this.roles.declarations()})`;
    const clauses = [...toleratesClause(maxCrashes), ...queuesClause(queues), ...ensuresClause(ensures)];
    const blocks = this.roles.groups.flatMap((group) => this.blocksOf(group));
    const body = blankLineBetween([rulesToMpst(rules, this.roles), ...blocks]);
    return clauses.length === 0 ? braced(header, body) : [header, ...indent(clauses), '{', ...indent(body), '}'];
  }

  blocksOf({ name, members }: Omit<RoleGroup, 'reliable'>): string[][] {
    const header = `local ${this.roles.write(name)}`;
    if (!members && !this.starts.has(name)) return [[`${header} { } // never answers`]];
    const kinds = this.alike(members ?? [name], name).map((roles) => ({
      roles,
      ...this.typeOf(roles[0], name, this.names),
    }));
    const named = kinds.flatMap((kind) => kind.named);
    if (kinds.length === 1) return [braced(header, kinds[0].body), ...named];
    const arms = kinds.flatMap(({ roles, body }, index) => {
      const condition = roles.map((role) => `i == ${memberNamed(role)?.number}`).join(' || ');
      const opening =
        index === 0 ? `if ${condition} {` : `} else ${index + 1 < kinds.length ? `if ${condition} ` : ''}{`;
      return [opening, ...indent(body)];
    });
    return [braced(`${header}[i]`, [...arms, '}']), ...named];
  }

  /** Sorts the members of a family by how their types are written, the most common way last. */
  private alike(roles: readonly string[], owner: string): (readonly string[])[] {
    if (roles.length === 1) return [roles];
    const byText = groupBy(roles, (role) => JSON.stringify(this.typeOf(role, owner, new FreshNames())));
    return [...byText.values()].sort((a, b) => a.length - b.length);
  }

  private typeOf(role: string, owner: string, names: FreshNames): { body: string[]; named: string[][] } {
    const start = this.starts.get(role);
    if (start === undefined) return { body: [], named: [] };
    const { writePayloads } = this.payloads;
    const blocks = new LocalBlocks(this.graph, [start], {
      role: owner,
      names,
      writeRole: this.roles.write,
      writePayloads,
    });
    return { body: blocks.body(start), named: blocks.namedBlocks() };
  }
}

/** A protocol can be named after its file, whose name may hold what even backticks cannot. */
function spellable(name: string): string {
  return oneLine(name).replaceAll('`', '_') || 'Protocol';
}

function toleratesClause(maxCrashes: number | null): string[] {
  return maxCrashes === null ? [] : [`tolerates ${maxCrashes} ${maxCrashes === 1 ? 'crash' : 'crashes'}`];
}

function queuesClause(queues: Queues | undefined): string[] {
  return queues ? [`queues ${queues.capacity}${queues.volatile ? ' volatile' : ''}`] : [];
}

function ensuresClause(ensures: readonly Property[]): string[] {
  const required = new Set<Property>(['safe', ...ensures]);
  if (required.size === DEFAULT_REQUIRED.length && DEFAULT_REQUIRED.every((property) => required.has(property)))
    return [];
  return [`ensures ${[...required].slice(1).join(', ') || 'safe'}`];
}

/** Keeps the first lines, and closes the braces that they leave open. */
function cutOff(lines: readonly string[], maxLines: number): readonly string[] {
  const kept = lines.slice(0, maxLines);
  const rest = lines.slice(maxLines);
  if (rest.every((line) => line.trim() === '}')) return lines;
  const last = kept.at(-1) ?? '';
  const open = (last.length - last.trimStart().length) / INDENT.length + (last.endsWith('{') ? 1 : 0);
  const closers = Array.from({ length: open }, (_, index) => `${INDENT.repeat(open - 1 - index)}}`);
  return [...kept, `${INDENT.repeat(open)}…`, ...closers];
}

function toText(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}
