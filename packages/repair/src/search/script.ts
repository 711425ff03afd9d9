import { CRASH, type NodeId } from '@crashstop/core';
import type { Addition, Errand, LastWord } from './plan.js';
import type { Conversation, Exchange } from './receives.js';

export interface ScriptBranch {
  readonly label: string;
  readonly payload: string;
  /** Absent where every branch goes on alike, as the exchange's `then`. */
  readonly next?: Script;
}

export interface ScriptExchange {
  readonly kind: 'exchange';
  readonly from: string;
  readonly to: string;
  readonly branches: readonly ScriptBranch[];
  readonly then?: Script;
  /** Set if the script comes back to this exchange. */
  readonly loop?: number;
}

/** The body of a new branch, in no particular notation. `rejoin` goes on with what the user wrote. */
export type Script =
  { readonly kind: 'end' | 'rejoin' } | { readonly kind: 'continue'; readonly loop: number } | ScriptExchange;

/** Who knows what, part of the way through a recovery. */
interface Knowledge {
  /** Roles that are giving up: each says so in place of its next message to each peer. */
  readonly quitting: readonly string[];
  readonly dead: readonly string[];
  /** Pairs that talk no more, as one has told the other or has been found dead. */
  readonly parted: readonly string[];
  /** The last words of the pairs that have not talked since the failure. */
  readonly owed: readonly LastWord[];
}

interface Way {
  readonly label: string;
  readonly payload: string;
  readonly node: NodeId;
  readonly knowledge: Knowledge;
}

/** A longer handler is no help to read. */
const MAX_EXCHANGES = 60;
const END: Script = { kind: 'end' };

/**
 * Writes the body of a new branch. With `rejoins`, carrying on needs no body of its own. Nothing if it gets too long.
 * `farewell` is the label by which a role says that it gives up.
 */
export function scriptFor(addition: Addition, farewell: string, rejoins: boolean): Script | undefined {
  const { receive, label, handler } = addition;
  const { conversation, exchange } = receive;
  const { from, to } = exchange;
  if (handler.kind === 'halt')
    return {
      kind: 'exchange',
      from,
      to,
      loop: 0,
      branches: [{ label: CRASH, payload: '' }],
      then: { kind: 'continue', loop: 0 },
    };
  let body: Script | undefined = { kind: handler.kind === 'stop' ? 'end' : 'rejoin' };
  if (handler.kind === 'wind-down' || (handler.kind === 'carry-on' && !rejoins)) {
    // With one unreliable role, a farewell can only mean that it has crashed.
    const dead = label === CRASH ? [from] : conversation.unreliable.size === 1 ? [...conversation.unreliable] : [];
    const told = handler.errands.filter(({ kind }) => kind === 'tell').map(({ peer }) => peer);
    const knowledge = {
      quitting: handler.kind === 'wind-down' ? [to] : [],
      dead,
      parted: [from, ...dead, ...told].map((peer) => pairOf(to, peer)),
      owed: handler.lastWords ?? [],
    };
    const start = exchange.options.find((option) => option.label === handler.after)?.next as NodeId;
    body = new Recovery(conversation, farewell, handler.quitters).write(start, knowledge);
  }
  return body && handler.errands.reduceRight((then, errand) => errandScript(errand, addition, farewell, then), body);
}

function errandScript(
  errand: Errand,
  { receive: { conversation, exchange }, handler }: Addition,
  farewell: string,
  then: Script,
): Script {
  const [from, to] = errand.kind === 'tell' ? [exchange.to, errand.peer] : [errand.peer, exchange.to];
  const labels = new Map(errand.kind === 'tell' ? [] : errand.options.map(({ label, payload }) => [label, payload]));
  if (errand.kind === 'tell' || handler.quitters.includes(from)) labels.set(farewell, '()');
  if (from !== conversation.owner && conversation.unreliable.has(from)) labels.set(CRASH, '');
  return { kind: 'exchange', from, to, branches: [...labels].map(([label, payload]) => ({ label, payload })), then };
}

/**
 * Follows a conversation as it goes once some roles know of a failure. Communication is synchronous, so a role cannot
 * just shout: it must go on listening to each peer until it is its own turn to speak.
 */
class Recovery {
  private exchanges = 0;
  /** The situations being written, each with its loop's number once something has come back to it. */
  private readonly path = new Map<string, number | undefined>();
  private loops = 0;

  constructor(
    private readonly conversation: Conversation,
    private readonly farewell: string,
    private readonly quitters: readonly string[],
  ) {}

  write(node: NodeId, knowledge: Knowledge): Script | undefined {
    const script = this.script(node, knowledge);
    return this.exchanges > MAX_EXCHANGES ? undefined : script;
  }

  private script(start: NodeId, knowledge: Knowledge): Script {
    const [key, exchange] = this.nextExchange(start, knowledge);
    if (!exchange) return this.lastWords(knowledge);
    if (this.path.has(key)) {
      const loop = this.path.get(key) ?? this.loops++;
      this.path.set(key, loop);
      return { kind: 'continue', loop };
    }
    if (++this.exchanges > MAX_EXCHANGES) return END;
    this.path.set(key, undefined);
    const ways = this.waysThrough(exchange, knowledge);
    const goOnAlike = new Set(ways.map((way) => this.nextExchange(way.node, way.knowledge)[0])).size === 1;
    const then = goOnAlike ? this.script(ways[0].node, ways[0].knowledge) : undefined;
    const branches = ways.map(({ label, payload, node, knowledge }) => ({
      label,
      payload,
      next: then ? undefined : this.script(node, knowledge),
    }));
    const loop = this.path.get(key);
    this.path.delete(key);
    return { kind: 'exchange', from: exchange.from, to: exchange.to, branches, then, loop };
  }

  /** Skips what parted pairs would have said. The key is the same for two situations that go on alike. */
  private nextExchange(start: NodeId, knowledge: Knowledge): [key: string, exchange?: Exchange] {
    const skipped = new Set([start]);
    for (const node of skipped) {
      const exchange = this.conversation.exchanges.get(node);
      if (!exchange) break;
      if (!knowledge.parted.includes(pairOf(exchange.from, exchange.to))) {
        const { quitting, dead, parted, owed } = knowledge;
        const relevant = this.conversation.owner === undefined ? [quitting, dead, parted] : [parted];
        return [JSON.stringify([node, owed, ...relevant.map((names) => [...new Set(names)].sort())]), exchange];
      }
      skipped.add(this.guess(exchange));
    }
    return [JSON.stringify(this.lastWords(knowledge))];
  }

  /** How the script ends. A role that has not heard of the crash has finished by now, so it learns of it as a watcher. */
  private lastWords({ owed, dead, parted, quitting }: Knowledge): Script {
    const informed = new Set([...quitting, ...dead]);
    const exchanges: ScriptExchange[] = [];
    const detection = { label: CRASH, payload: '' };
    for (const { crashed, from, to } of owed) {
      if (!dead.includes(crashed) || parted.includes(pairOf(from, to))) continue;
      if (dead.includes(from) && dead.includes(to)) continue;
      for (const role of [from, to].filter((role) => !informed.has(role))) {
        informed.add(role);
        exchanges.push({ kind: 'exchange', from: crashed, to: role, branches: [detection] });
      }
      const branches = [
        ...(dead.includes(from) ? [] : [{ label: this.farewell, payload: '()' }]),
        ...(this.conversation.unreliable.has(from) ? [detection] : []),
      ];
      exchanges.push({ kind: 'exchange', from, to, branches });
    }
    return exchanges.reduceRight<Script>((then, exchange) => ({ ...exchange, then }), END);
  }

  private waysThrough(exchange: Exchange, knowledge: Knowledge): Way[] {
    const { from, to, options } = exchange;
    const { owner, unreliable } = this.conversation;
    const givesUp = knowledge.quitting.length > 0;
    const parting = (label: string, node: NodeId, dies: boolean): Way => ({
      label,
      payload: label === CRASH ? '' : '()',
      node,
      knowledge: {
        quitting: givesUp ? [...knowledge.quitting, to] : [],
        dead: dies ? [...knowledge.dead, from] : knowledge.dead,
        parted: [...knowledge.parted, pairOf(from, to)],
        owed: knowledge.owed,
      },
    });
    const guess = this.guess(exchange);
    const messages = options.filter(({ label }) => label !== CRASH);
    const mayCrash = from !== owner && unreliable.has(from);
    if (knowledge.dead.includes(from) || messages.length === 0) return [parting(CRASH, guess, true)];
    if (knowledge.quitting.includes(from))
      return [parting(this.farewell, guess, false), ...(mayCrash ? [parting(CRASH, guess, false)] : [])];
    const owed = knowledge.owed.filter((word) => pairOf(word.from, word.to) !== pairOf(from, to));
    return [
      ...messages.map(({ label, payload, next }) => ({
        label,
        payload,
        node: next,
        knowledge: { ...knowledge, owed },
      })),
      ...(this.quitters.includes(from) ? [parting(this.farewell, guess, false)] : []),
      ...(mayCrash ? [parting(CRASH, options.find(({ label }) => label === CRASH)?.next ?? guess, true)] : []),
    ];
  }

  private guess(exchange: Exchange): NodeId {
    return (this.conversation.messagesByExit(exchange)[0] ?? exchange.options[0]).next;
  }
}

function pairOf(a: string, b: string): string {
  return JSON.stringify([a, b].sort());
}
