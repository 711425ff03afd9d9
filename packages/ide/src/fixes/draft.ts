import {
  CRASH,
  entryOf,
  findBranch,
  isWatcher,
  roleToMpst,
  StepRules,
  STOP,
  writeName,
  type ActionNode,
  type Branch,
  type NodeId,
  type Payload,
  type State,
  type TypeNode,
} from '@crashstop/core';
import { analyse, ast, fileOf, withText, type ProtocolModel } from '@crashstop/language';
import { sourceOf } from '../text/source-text.js';
import { textAfter } from '../text/text-edit.js';
import { insertion, spanOfNode } from './fix.js';

/** How many places of roles, over all states, a draft may look at. It is worked out while the user waits. */
const MOST_WORK = 100_000;
/** No name of the user's has a backtick, so this one is told apart in the written text. */
const PAYLOAD_MARK = /``(\d+)`/g;

/**
 * A first `local` block for a role that has none: it receives what the others send to it, and sends what they expect.
 * The lines have a tab for each level. Nothing if the protocol has other errors, is too large, or never needs the role.
 */
export function draftLocal(protocol: ast.ProtocolDeclaration, role: string): string[] | undefined {
  const file = fileOf(protocol);
  const served = new Set(protocol.locals.filter(({ name }) => name === undefined).map((local) => local.role.$refText));
  const blocks = protocol.roles
    .filter(({ name }) => !served.has(name))
    .map(({ name }) => `local ${writeName(name)} { }`);
  const completed = withText(file, textAfter(file, [insertion(spanOfNode(protocol).end - 1, blocks.join(' '))]));
  const model = analyse(completed).protocols.find(({ name }) => name === protocol.name);
  // The draft may bring named blocks, which must not clash with the role's own.
  if (!model || protocol.locals.some((local) => local.role.$refText === role)) return undefined;
  const mirror = new Mirror(model, role);
  if (!mirror.build() || mirror.nodes[0].kind === 'end') return undefined;
  const ended = mirror.nodes.push({ kind: 'end' }) - 1;
  const roles = model.protocol.roles.map((other) => ({ ...other, start: other.name === role ? 0 : ended }));
  const text = roleToMpst({ ...model.protocol, nodes: mirror.nodes, roles }, role).replace(
    PAYLOAD_MARK,
    (_, index: string) => mirror.payloads[Number(index)],
  );
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2)));
}

/** Each node stands for the states in which the other roles may be at rest, as far as the missing role can tell. */
class Mirror {
  readonly nodes: TypeNode[] = [];
  /** Payload lists as they are written. The nodes carry marks for them, so that names and spellings are kept. */
  readonly payloads: string[] = [];
  private readonly marks = new Map<string, Payload[]>();
  private readonly rules: StepRules;
  private readonly ids = new Map<string, NodeId>();
  private readonly situations: (readonly State[])[] = [];
  private workLeft = MOST_WORK;

  constructor(
    private readonly model: ProtocolModel,
    private readonly role: string,
  ) {
    // What works when sends wait for receives is also a fair first draft over queues.
    this.rules = new StepRules({ ...model.protocol, queues: undefined });
  }

  /** Says whether it finished. */
  build(): boolean {
    this.nodeFor([this.rules.initial]);
    for (const states of this.situations) if (this.workLeft > 0) this.nodes.push(this.actionIn(states));
    return this.workLeft > 0;
  }

  private nodeFor(starts: readonly State[]): NodeId {
    const found = new Map(starts.map((state) => [state.join(), state]));
    const atRest: string[] = [];
    for (const [key, state] of found) {
      const moves = this.rules.moves(state);
      const transitions = [...moves, ...this.rules.crashes(state)];
      this.workLeft -= state.length * (1 + transitions.length);
      if (this.workLeft <= 0) break;
      if (moves.length === 0) atRest.push(key);
      for (const { target } of transitions) found.set(target.join(), target);
    }
    atRest.sort();
    return entryOf(
      this.ids,
      atRest.join(' '),
      () => this.situations.push(atRest.map((key) => found.get(key) as State)) - 1,
    );
  }

  /** Serves the runs with the fewest crashes. If only a further crash makes anyone need the role, it watches for that. */
  private actionIn(states: readonly State[]): TypeNode {
    const crashesIn = (state: State): number => state.filter((place) => place === STOP).length;
    const ranked = states.toSorted((a, b) => crashesIn(a) - crashesIn(b));
    const needy = ranked.find((state) => this.callersIn(state).length > 0);
    if (!needy) return { kind: 'end' };
    const { roles } = this.model.protocol;
    const downed = roles.find((_, index) => needy[index] === STOP && ranked[0][index] !== STOP);
    if (downed && crashesIn(needy) > crashesIn(ranked[0]))
      return { kind: 'receive', peer: downed.name, branches: this.crashBranch(states, downed.name) };
    const calm = ranked.filter((state) => crashesIn(state) === crashesIn(needy));
    const callers = this.callersIn(needy);
    const peer = callers.find((caller) => calm.every((state) => this.callersIn(state).includes(caller))) ?? callers[0];
    return this.exchange(
      states,
      roles.findIndex(({ name }) => name === peer),
      this.rules.actionOf(needy, peer) as ActionNode,
    );
  }

  private exchange(states: readonly State[], peerIndex: number, wanted: ActionNode): ActionNode {
    const { nodes, roles } = this.model.protocol;
    const peer = roles[peerIndex].name;
    const ready = states.filter(
      (state) => this.callersIn(state).includes(peer) && nodes[state[peerIndex]].kind === wanted.kind,
    );
    const actionAt = (state: State): ActionNode => nodes[state[peerIndex]] as ActionNode;
    const offered = new Map(
      ready.flatMap((state) => actionAt(state).branches.map(({ label }) => [label, state[peerIndex]] as const)),
    );
    offered.delete(CRASH);
    const isSend = wanted.kind === 'receive';
    const accepted = [...offered].filter(([label]) => ready.every((state) => findBranch(actionAt(state), label)));
    const lost = isSend ? states.filter((state) => state[peerIndex] === STOP) : [];
    const branches = (isSend && accepted.length > 0 ? accepted : [...offered]).map(([label, node]): Branch => {
      const after = ready.flatMap((state) => {
        const branch = findBranch(actionAt(state), label);
        return branch ? [state.with(peerIndex, branch.next)] : [];
      });
      return { label, payloads: this.payloadsAt(node, label), next: this.nodeFor([...after, ...lost]) };
    });
    return isSend
      ? { kind: 'send', peer, branches }
      : { kind: 'receive', peer, branches: [...branches, ...this.crashBranch(states, peer)] };
  }

  private crashBranch(states: readonly State[], peer: string): Branch[] {
    const crashed = states.filter((state) => this.rules.placeOf(state, peer) === STOP);
    return crashed.length > 0 ? [{ label: CRASH, payloads: [], next: this.nodeFor(crashed) }] : [];
  }

  /** The roles that wait to exchange a message with the missing one. */
  private callersIn(state: State): string[] {
    return this.model.protocol.roles.flatMap(({ name }) => {
      const action = this.rules.actionOf(state, name);
      return action?.kind !== 'choose' && action?.peer === this.role && !isWatcher(action) ? [name] : [];
    });
  }

  private payloadsAt(node: NodeId, label: string): Payload[] {
    const message = this.model.sitesOf(node)[0]?.messages.get(label);
    const text = ast.isMessage(message) ? message.payloads.map(sourceOf).join(', ') : '';
    return text === ''
      ? []
      : entryOf(this.marks, text, () => [{ kind: 'opaque', name: `\`${this.payloads.push(text) - 1}` }]);
  }
}
