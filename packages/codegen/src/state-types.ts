import { capitalised, isWatcher, type NodeId } from '@crashstop/core';
import { END, offersAt, type Machine, type Offer, type Party } from './machine.js';
import type { ModuleScope } from './scope.js';
import {
  declaration,
  docComment,
  fits,
  identifier,
  indent,
  propertyKey,
  quote,
  RESERVED_WORDS,
  union,
} from './typescript.js';
import { payloadNames, type NamedGroup } from './wording.js';

interface StateType extends NamedGroup {
  readonly name: string;
  /** The table of a type that has several turns, and takes one as its parameter. */
  readonly table?: string;
}

/** The types of one party's states. */
export class StateTypes {
  /** The type that the party starts at. */
  readonly start: string;
  private readonly anyState: string;
  private readonly types: readonly StateType[];
  private readonly typeByTurn: ReadonlyMap<NodeId, StateType>;
  private readonly hasTurns: boolean;

  constructor(
    private readonly scope: ModuleScope,
    private readonly machine: Machine,
    private readonly party: Party,
    prefix: string,
    groups: readonly NamedGroup[],
  ) {
    const stem = identifier(prefix + capitalised(party.name));
    this.start = scope.claim(stem);
    this.anyState = scope.claim(`${stem}State`);
    this.types = groups.map((group) => {
      const name = scope.claim(identifier(stem + capitalised(group.at)));
      return { ...group, name, table: group.turns.length > 1 ? scope.claim(`${name}Turns`) : undefined };
    });
    this.typeByTurn = new Map(this.types.flatMap((type) => type.turns.map((turn) => [turn, type])));
    this.hasTurns = this.types.some(({ table }) => table);
  }

  /** The type of a state that is at one of these nodes. */
  typeAt(ids: readonly NodeId[], turns = [...new Set(ids)].join(' | ')): string {
    const types = [...new Set(ids.map((id) => this.typeByTurn.get(id)))];
    if (types.length > 1 && this.hasTurns) return `${this.anyState}<${turns}>`;
    const argument = new Set(ids).size === 1 ? ids[0] : turns;
    return types
      .map((type) => (!type ? this.scope.runtime('Finished') : type.table ? `${type.name}<${argument}>` : type.name))
      .join(' | ');
  }

  declarations(docs: readonly string[]): string[] {
    const { name, roles } = this.party;
    return [
      [
        ...docComment(`Where ${name} starts.`, ...docs),
        `export type ${this.start} = ${this.typeAt(roles.map(({ start }) => start))};`,
      ],
      ...this.types.flatMap((type) => this.declarationsOf(type)),
      [...docComment(`Any state of ${name}. \`at\` tells which.`), ...this.anyStateType()],
    ].map(declaration);
  }

  /** These are long and dull, and belong at the end of the module. */
  tables(): string[] {
    const { nodes } = this.machine;
    return this.types.flatMap(({ table, turns }) => {
      if (!table) return [];
      const rows = turns.flatMap((turn) => {
        const offers = offersAt(nodes, turn);
        if (nodes[turn].kind === 'choose') return union(`${turn}:`, this.messagesTo(offers), 1);
        const next = offers.map((offer) => `${propertyKey(offer.label)}: ${offer.next}`).join('; ');
        return `${turn}: { peer: ${quote(offers[0].peer)}; next: { ${next} } };`;
      });
      return declaration([`interface ${table} {`, ...indent(rows), '}']);
    });
  }

  private anyStateType(): string[] {
    const { scope } = this;
    const finished = scope.runtime('Finished');
    if (!this.hasTurns)
      return union(`export type ${this.anyState} =`, [...this.types.map(({ name }) => name), finished]);
    const ifAny = (turns: string | number, type: string): string =>
      `${scope.runtime('IfAny')}<Turn & ${turns}, ${type}>`;
    const members = this.types.map(({ name, table, turns }) =>
      table ? ifAny(`keyof ${table}`, `${name}<Turn & keyof ${table}>`) : ifAny(turns[0], name),
    );
    return union(`export type ${this.anyState}<Turn = number> =`, [...members, ifAny(END, finished)]);
  }

  private declarationsOf(type: StateType): string[][] {
    const { name, table, at, docs, turns } = type;
    const isChoose = this.machine.nodes[turns[0]].kind === 'choose';
    const { members, aliases } = isChoose ? this.choosing(type) : this.acting(type);
    return [
      [
        ...docComment(...docs),
        ...openingOf('interface', name, table, '{'),
        ...indent([`readonly at: ${quote(at)};`, ...members]),
        '}',
      ],
      ...aliases,
    ];
  }

  private acting({ name, table, turns, docs }: StateType): { members: string[]; aliases: string[][] } {
    const { scope, machine } = this;
    const node = machine.nodes[turns[0]];
    const offers = offersAt(machine.nodes, turns[0]);
    const all = turns.flatMap((turn) => offersAt(machine.nodes, turn));
    const peer = all.every((each) => each.peer === offers[0].peer) ? quote(offers[0].peer) : `${table}[Turn]['peer']`;
    const nextOf = ({ label }: Offer): string =>
      this.typeAt(
        all.filter((each) => each.label === label).map(({ next }) => next),
        `${table}[Turn]['next'][${quote(label)}]`,
      );
    const members = [`readonly peer: ${peer};`, ...docComment(...docs.slice(1))];
    if (isWatcher(node)) {
      const watch = `watch(peer: ${peer}): Promise<${scope.runtime('Watched')}<${nextOf(offers[0])}>>;`;
      return { members: [...members, watch], aliases: [] };
    }
    const messages = offers.map(
      (offer) => `${scope.runtime('Message')}<${quote(offer.label)}, ${this.tupleOf(offer)}, ${nextOf(offer)}>`,
    );
    const method = (carried: string): string =>
      node.kind === 'send'
        ? `readonly send: ${scope.runtime(table && offers.length === 1 ? 'SendInTurn' : 'Send')}<${peer}, ${carried}>;`
        : `receive(peer: ${peer}): Promise<${carried}>;`;
    if (messages.length === 1 && !table) return { members: [...members, method(messages[0])], aliases: [] };
    const alias = scope.claim(`${name}Message`);
    // A turn is left out where every message is the same at all of them.
    const parameter = messages.some((message) => message.includes(`${table}[Turn]`)) ? table : undefined;
    const opening = openingOf('type', alias, parameter, '=');
    return {
      members: [...members, method(parameter ? `${alias}<Turn>` : alias)],
      aliases: [[...opening.slice(0, -1), ...union(opening[opening.length - 1], messages)]],
    };
  }

  private choosing({ name, table, turns, docs }: StateType): { members: string[]; aliases: string[][] } {
    const { scope } = this;
    const messages = table ? `${table}[Turn]` : scope.claim(`${name}Message`);
    const of = (helper: string): string => `${scope.runtime(helper)}<${messages}, Peer, Label>`;
    const members = [
      `readonly peers: readonly ${messages}['peer'][];`,
      ...docComment(...docs.slice(1)),
      `send<Peer extends ${messages}['peer'], Label extends string>(`,
      ...indent(['peer: Peer,', `label: ${of('LabelTo')},`, `...payload: ${of('PayloadTo')}`]),
      `): Promise<${this.hasTurns ? `${this.anyState}<${of('NextAfter')}>` : of('NextAfter')}>;`,
    ];
    const offers = offersAt(this.machine.nodes, turns[0]);
    return { members, aliases: table ? [] : [union(`type ${messages} =`, this.messagesTo(offers))] };
  }

  /** Where states have turns, `next` is a number: a send to any of several peers must lead to one type, not a union. */
  private messagesTo(offers: readonly Offer[]): string[] {
    return offers.map((offer) => {
      const next = this.hasTurns ? offer.next : this.typeAt([offer.next]);
      return `${this.scope.runtime('MessageTo')}<${quote(offer.peer)}, ${quote(offer.label)}, ${this.tupleOf(offer)}, ${next}>`;
    });
  }

  private tupleOf(offer: Offer): string {
    const names = payloadNames(this.machine, offer);
    const isNamed = names.some((name) => name !== undefined);
    const items = offer.payloads.map((payload, index) => {
      const name = identifier(names[index] ?? `value${index + 1}`);
      const type = this.scope.typeOf(payload);
      return isNamed ? `${name}${RESERVED_WORDS.includes(name) ? '_' : ''}: ${type}` : type;
    });
    return `[${items.join(', ')}]`;
  }
}

function openingOf(keyword: string, name: string, table: string | undefined, last: string): string[] {
  if (!table) return [`export ${keyword} ${name} ${last}`];
  const parameter = `Turn extends keyof ${table} = keyof ${table}`;
  const line = `export ${keyword} ${name}<${parameter}> ${last}`;
  return fits(line) ? [line] : [`export ${keyword} ${name}<`, `  ${parameter},`, `> ${last}`];
}
