import { writeName } from '../model/names.js';
import { DEFAULT_REQUIRED, type Property } from '../model/properties.js';
import type { Protocol, Role } from '../model/protocol.js';
import type { NodeId, Payload, TypeGraph } from '../model/types.js';
import { actionsFrom } from './contents.js';
import { FreshNames, oneLine } from './fresh-names.js';
import { blankLineBetween, braced, INDENT, indent, LocalBlocks } from './local-blocks.js';
import { declareRoles, FileScope, PayloadWriter } from './mpst-payloads.js';
import { shareRepeats } from './repeats.js';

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

/** One role's `local` blocks alone. `name` is the protocol's, which the types of endpoint payloads are named after. */
export function roleToMpst(protocol: Protocol, role: string, name = 'Protocol'): string {
  const shared = shareRepeats(protocol);
  const writer = new ProtocolWriter(shared, spellable(name), new FileScope([protocol], [name]));
  const blocks = shared.roles.filter((each) => each.name === role).flatMap((each) => writer.blocksOf(each));
  return toText(blankLineBetween(blocks));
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
  const blocks = new LocalBlocks(graph, [node], {
    role,
    names: new FreshNames(),
    writePayloads: ({ payloads }) => payloads.map(writePayload).join(', '),
  });
  const lines = blankLineBetween([blocks.body(node), ...blocks.namedBlocks()]);
  return cutOff(lines, maxLines).join('\n') || 'end;';
}

class ProtocolWriter {
  readonly payloads: PayloadWriter;
  private readonly names: FreshNames;
  /** `.mpst` declares every peer, so one that never answers becomes a role that has already ended. */
  private readonly silentRoles: readonly string[];

  constructor(
    private readonly protocol: Protocol,
    private readonly name: string,
    scope: FileScope,
  ) {
    const roles = new Set(protocol.roles.map((role) => role.name));
    const peers = actionsFrom(
      protocol.nodes,
      protocol.roles.map((role) => role.start),
    ).map((action) => action.peer);
    this.silentRoles = [...new Set(peers)].filter((peer) => !roles.has(peer));
    this.names = new FreshNames([...roles, ...this.silentRoles]);
    this.payloads = new PayloadWriter(protocol, name, scope);
  }

  write(ensures: readonly Property[]): string[] {
    const blocks = this.protocol.roles.flatMap((role) => this.blocksOf(role));
    const silentBlocks = this.silentRoles.map((role) => `local ${writeName(role)} { } // never answers`);
    const roles = [...this.protocol.roles, ...this.silentRoles.map((name) => ({ name, reliable: true }))];
    const header = `protocol ${writeName(this.name)}(${declareRoles(roles)})`;
    const clauses = [...toleratesClause(this.protocol.maxCrashes), ...ensuresClause(ensures)];
    const body = blankLineBetween([...blocks, silentBlocks]);
    return clauses.length === 0 ? braced(header, body) : [header, ...indent(clauses), '{', ...indent(body), '}'];
  }

  blocksOf({ name: role, start }: Role): string[][] {
    const { writePayloads } = this.payloads;
    const blocks = new LocalBlocks(this.protocol.nodes, [start], { role, names: this.names, writePayloads });
    return [braced(`local ${writeName(role)}`, blocks.body(start)), ...blocks.namedBlocks()];
  }
}

/** A protocol can be named after its file, whose name may hold what even backticks cannot. */
function spellable(name: string): string {
  return oneLine(name).replaceAll('`', '_') || 'Protocol';
}

function toleratesClause(maxCrashes: number | null): string[] {
  return maxCrashes === null ? [] : [`tolerates ${maxCrashes} ${maxCrashes === 1 ? 'crash' : 'crashes'}`];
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
