// Names and doc comments for states, from the source where it has them.
import { capitalised, CRASH, FreshNames, isWatcher, listOf, quoteLabel } from '@crashstop/core';
import { docCommentOf } from '@crashstop/ide';
import { ast, type ProtocolModel } from '@crashstop/language';
import type { AstNode } from 'langium';
import { offersAt, type Machine, type Offer, type Party, type StateGroup } from './machine.js';

export interface NamedGroup extends StateGroup {
  /** Tells it from its party's other states. */
  readonly at: string;
  readonly docs: readonly string[];
}

const MAX_LABELS_IN_NAME = 3;

/** A block, a loop or an `aux` protocol gives its name to the first state inside it. */
export function nameGroups(model: ProtocolModel, machine: Machine, party: Party): NamedGroup[] {
  const entered = new Set<AstNode>();
  const names = new FreshNames(['end']);
  return party.groups.map((group) => {
    const statements = machine.sitesOf(group.turns[0]).map(({ statement }) => statement);
    const scopes = scopesAround(statements[0], model).filter((scope) => !entered.has(scope));
    for (const scope of scopes) entered.add(scope);
    const offers = offersAt(machine.nodes, group.turns[0]);
    const written = [...scopes, ...statements.filter(ast.isChoice)].flatMap((node) => docCommentOf(node) ?? []);
    const messages = offers.flatMap((offer) => {
      const message = messageOf(machine, offer);
      const doc = message && docCommentOf(message);
      return doc === undefined ? [] : offers.length === 1 ? doc : `${quoteLabel(offer.label)}: ${doc}`;
    });
    return {
      ...group,
      at: names.claim(scopes[0]?.name ?? nameByDeed(machine, group)),
      docs: [...new Set([describe(machine, party, group), ...written, ...messages])],
    };
  });
}

/** The outermost first. */
function scopesAround(statement: AstNode | undefined, model: ProtocolModel): (AstNode & { readonly name: string })[] {
  const scopes: (AstNode & { name: string })[] = [];
  for (let node = statement; node && node !== model.declaration; node = node.$container) {
    const isScope = ast.isRec(node) || ast.isLocal(node) || ast.isProtocolDeclaration(node);
    if (isScope && 'name' in node && typeof node.name === 'string') scopes.unshift(node as AstNode & { name: string });
  }
  return scopes;
}

function nameByDeed({ nodes, partyOf }: Machine, { turns: [id] }: StateGroup): string {
  const offers = offersAt(nodes, id);
  const peer = capitalised(partyOf(offers[0].peer));
  if (isWatcher(nodes[id])) return `Watches${peer}`;
  const labels = [...new Set(offers.filter(({ label }) => label !== CRASH).map(({ label }) => capitalised(label)))];
  const subject = labels.length <= MAX_LABELS_IN_NAME && !labels.includes('') ? labels.join('Or') : undefined;
  if (nodes[id].kind === 'receive') return `Awaits${subject ?? peer}`;
  return subject ? `Sends${subject}` : nodes[id].kind === 'choose' ? 'Chooses' : `SendsTo${peer}`;
}

function describe({ nodes, partyOf }: Machine, party: Party, { turns }: StateGroup): string {
  const offers = turns.flatMap((turn) => offersAt(nodes, turn));
  const members = [...new Set(offers.map(({ peer }) => peer))];
  const peers = members.map((peer) => (members.length > 1 && partyOf(peer) !== peer ? `a ${partyOf(peer)}` : peer));
  const whom = listOf([...new Set(peers)], 'or');
  const what = listOf([...new Set(offers.map(({ label }) => quoteLabel(label)))], 'or');
  const node = nodes[turns[0]];
  if (isWatcher(node)) return `${party.name} watches for a crash of ${whom}.`;
  return `${party.name} ${node.kind === 'receive' ? `waits for ${what} from` : `sends ${what} to`} ${whom}.`;
}

function messageOf(machine: Machine, { node, label }: Offer): AstNode | undefined {
  return machine.sitesOf(node).flatMap(({ messages }) => messages.get(label) ?? [])[0];
}

/** What the source calls each payload, if anything. */
export function payloadNames(machine: Machine, offer: Offer): (string | undefined)[] {
  const message = messageOf(machine, offer);
  return offer.payloads.map((_, index) => (ast.isMessage(message) ? message.payloads[index]?.name : undefined));
}

export function protocolDoc({ declaration }: ProtocolModel): string | undefined {
  return ast.isProtocolDeclaration(declaration) ? docCommentOf(declaration) : undefined;
}

/** The comments on a role's declaration and on its own `local` block. */
export function partyDocs({ declaration }: ProtocolModel, party: Party): string[] {
  if (!ast.isProtocolDeclaration(declaration)) return [];
  const role = declaration.roles.find(({ name }) => name === party.name);
  const local = declaration.locals.find((each) => each.name === undefined && each.role.ref === role);
  return [role, local].flatMap((node) => (node && docCommentOf(node)) ?? []);
}
