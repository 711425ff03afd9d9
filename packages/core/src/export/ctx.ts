import { memberNamed } from '../model/members.js';
import { BASIC_TYPES } from '../model/names.js';
import type { Protocol } from '../model/protocol.js';
import { CRASH, reachableNodes, type ActionNode, type NodeId, type TypeGraph } from '../model/types.js';
import { listOf } from '../model/wording.js';
import { actionsOf } from './contents.js';
import { CtxLayout, LINE_BREAK, SEQUENCE } from './ctx-layout.js';
import { CtxPayloads, type Piece } from './ctx-payloads.js';
import { asciiName, FreshNames, oneLine } from './fresh-names.js';
import { notesOnRules, type Exported, type Refusal } from './outcome.js';

/** A `.ctx` type is a tree, so what the graph shares is copied. This many copied messages are too many. */
const MAX_COPIES = 100_000;
/** Readers of `.ctx` files recurse on brackets, and are sure to take them this deep. */
const SAFE_NESTING = 100;

/** mpstk's parser tries these first, on a mere prefix, wherever a payload starts. */
const BASIC_PREFIX = /^([Bb]ool|[Ii]nt|[Ss]tr|[Uu]nit)/;
const RESERVED_ROLES = ['end', 'rec', ...BASIC_TYPES.keys()];

/** The protocol as a typing context for mpstk-crash-stop, with the same verdicts. */
export function toCtx(protocol: Protocol, { name }: { readonly name: string }): Exported | Refusal {
  const refusal = unsupported(protocol, name);
  if (refusal) return { refusal };
  const { nodes, roles, maxCrashes } = protocol;
  const mayCrash = roles.filter((role) => !role.reliable && nodes[role.start].kind !== 'end').length;
  if (maxCrashes !== null && maxCrashes > 0 && maxCrashes < mayCrash) {
    return {
      refusal:
        `${name} lets at most ${maxCrashes} of its ${mayCrash} unreliable roles crash, and a .ctx file has no crash ` +
        'budget. Remove the "tolerates" clause, or export to mcrl2, which keeps it.',
    };
  }
  const writer = new TypeWriter(protocol);
  const entries: string[] = [];
  for (const role of roles) {
    const entry = writer.entry(role.name, !role.reliable && maxCrashes !== 0, role.start);
    if (entry === undefined) {
      return {
        refusal:
          `${name} is too large for a .ctx file, which cannot share what follows a choice: writing ${role.name} out ` +
          `would repeat more than ${MAX_COPIES.toLocaleString('en')} messages. Export to mpst or mcrl2, which share it.`,
      };
    }
    entries.push(entry);
  }
  const notes = [...budgetNotes(maxCrashes, mayCrash), ...notesOnRules(protocol), ...writer.notes()].map(oneLine);
  const header = [`${oneLine(name)}, for mpstk-crash-stop. An entry marked "!" may crash.`, ...notes];
  return { text: `${header.map((line) => `# ${line}\n`).join('')}${entries.join(',\n')}\n`, notes };
}

/** What mpstk's theory lacks. A role made up to take a choice of receiver would add crashes and waits of its own. */
function unsupported({ nodes, roles, queues }: Protocol, name: string): string | undefined {
  if (queues) {
    return (
      `${name} runs over queues, and a .ctx file has only the rendezvous. Export to promela or mcrl2, which encode ` +
      'bounded queues, or add --queues 0 to export the protocol without them.'
    );
  }
  for (const role of roles) {
    const choice = reachableNodes(nodes, [role.start], true)
      .map((id) => nodes[id])
      .find((node) => node.kind === 'choose');
    if (!choice) continue;
    const peers = choice.branches.map(({ label }) => label);
    return (
      `the type of ${role.name} chooses a receiver (${listOf(peers, 'or')}), and a choice in a .ctx file sends to ` +
      'one peer only. Export to mpst, promela or mcrl2, which keep the choice.'
    );
  }
  return undefined;
}

function budgetNotes(maxCrashes: number | null, mayCrash: number): string[] {
  if (maxCrashes === null || mayCrash === 0) return [];
  if (maxCrashes === 0) return ['The protocol tolerates no crash, so every role is written as reliable.'];
  return [`The crash budget of ${maxCrashes} is left out: it already lets every unreliable role crash.`];
}

type Task = Piece | { readonly leave: NodeId };

/** A node on the path being written. It gets a `μ`, at `slot` in the output, once something leads back to it. */
interface Binder {
  readonly slot: number;
  variable?: string;
}

class TypeWriter {
  private readonly graph: TypeGraph;
  private readonly roleNames: ReadonlyMap<string, string>;
  private readonly labels: ReadonlyMap<string, string>;
  private readonly payloads: CtxPayloads;
  private readonly written = new Set<NodeId>();
  private copies = 0;
  private deepest = 0;

  constructor(protocol: Protocol) {
    const actions = actionsOf(protocol);
    const names = new FreshNames(RESERVED_ROLES);
    const roles = [...protocol.roles.map((role) => role.name), ...actions.map((action) => action.peer)];
    const labels = actions.flatMap((action) => action.branches.map((branch) => branch.label));
    this.graph = protocol.nodes;
    this.roleNames = names.claimAll(roles, (role) => asciiName(role, 'role'));
    this.labels = new FreshNames().claimAll([CRASH, ...labels], (label) => asciiName(label, 'm'));
    this.payloads = new CtxPayloads(protocol.nodes, actions, names);
  }

  notes(): string[] {
    const tooDeep = `Brackets nest ${this.deepest} deep here, which may be too deep for mpstk or crashstop to read.`;
    return [
      ...renamings('role', this.roleNames),
      ...renamings('label', this.labels),
      ...this.payloads.notes,
      ...(this.deepest > SAFE_NESTING ? [tooDeep] : []),
    ];
  }

  /** Nothing if the type unfolds too far. */
  entry(role: string, mayCrash: boolean, start: NodeId): string | undefined {
    const output = new CtxLayout(`${mayCrash ? '!' : ''}s[${this.roleNames.get(role)}]: `);
    const variables = new FreshNames(this.roleNames.values());
    const path = new Map<NodeId, Binder>();
    const tasks: Task[] = [start];
    for (let task = tasks.pop(); task !== undefined && this.copies <= MAX_COPIES; task = tasks.pop()) {
      if (typeof task === 'string') output.write(task);
      else if (typeof task === 'object') path.delete(task.leave);
      else {
        const node = this.graph[task];
        const binder = path.get(task);
        if (binder) {
          binder.variable ??= variables.claim('t');
          output.fill(binder.slot, `μ(${binder.variable}) `);
          output.write(binder.variable);
        } else if (!('peer' in node)) {
          output.write('end');
        } else {
          if (this.written.has(task)) this.copies += node.branches.length;
          this.written.add(task);
          path.set(task, { slot: output.reserve() });
          tasks.push({ leave: task });
          for (const part of this.parts(node, path).reverse()) tasks.push(part);
        }
      }
    }
    this.deepest = Math.max(this.deepest, output.deepest);
    return this.copies > MAX_COPIES ? undefined : output.text();
  }

  private parts(node: ActionNode, path: ReadonlyMap<NodeId, Binder>): Task[] {
    const head = `${this.roleNames.get(node.peer)}${node.kind === 'send' ? '⊕' : '&'}`;
    const branches = node.branches.map((branch): Task[] => [
      `${this.labels.get(branch.label)}`,
      ...this.payloads.write(branch).flatMap((piece) => this.guarded(piece)),
      ...(this.graph[branch.next].kind === 'end' ? [] : [SEQUENCE, branch.next]),
    ]);
    if (branches.length === 1) return [head, ...branches[0]];
    const isShort = node.branches.every(({ next }) => this.graph[next].kind === 'end' || path.has(next));
    const separated = branches.flatMap((branch, index): Task[] => {
      if (isShort) return index === 0 ? branch : [', ', ...branch];
      return [index === 0 ? '' : ',', LINE_BREAK, ...branch];
    });
    return [head, '{', ...separated, '}'];
  }

  /** Parentheses keep mpstk from reading the start of a role's name as a basic type. */
  private guarded(piece: Piece): Piece[] {
    const node = typeof piece === 'number' ? this.graph[piece] : undefined;
    const looksBasic = node && 'peer' in node && BASIC_PREFIX.test(`${this.roleNames.get(node.peer)}`);
    return looksBasic ? ['(', piece, ')'] : [piece];
  }
}

/** One note serves for the members of a family, but for any whose name was taken. */
function renamings(kind: string, names: ReadonlyMap<string, string>): string[] {
  const notes = [...names]
    .filter(([from, to]) => from !== to)
    .map(([from, to]) => {
      const member = memberNamed(from);
      return member && to === `${member.family}_${member.number}`
        ? `The ${kind}s ${member.family}[n] are written as ${member.family}_n.`
        : `The ${kind} "${from}" is written as ${to}.`;
    });
  return [...new Set(notes)];
}
