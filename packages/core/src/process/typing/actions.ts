import {
  CRASH,
  findBranch,
  isWatcher,
  sendsAt,
  type ActionNode,
  type Branch,
  type NodeId,
  type Payload,
} from '../../model/types.js';
import { countOf, listOf, quoteLabel } from '../../model/wording.js';
import { entryOf } from '../../model/collections.js';
import type { DeadActions } from './dead-actions.js';
import type { Environment } from './environment.js';
import { forget, payloadsFor, type Destination, type ExpressionTyper } from './expressions.js';
import type { Findings } from './findings.js';
import type { TypeMessage } from '../messages.js';
import {
  referenceKey,
  type Action,
  type Name,
  type Program,
  type ReceiveBranch,
  type ReceiveStatement,
  type SendStatement,
} from '../program.js';
import { describeDuty, describeMessage, quoteKey } from '../wording.js';

interface Position {
  readonly id: NodeId;
  readonly node: ActionNode;
}

/** A branch is dead only if no path needs it, so a receive is judged once all paths have come by. */
interface Coverage {
  readonly first: Position;
  readonly environment: Environment;
  readonly entered: Set<ReceiveBranch>;
  readonly missing: Map<string, NodeId>;
  watcher?: Position;
}

/** Holds sends and receives to the types of their endpoints. */
export class ActionTyper {
  private readonly coverage = new Map<ReceiveStatement, Coverage>();

  constructor(
    private readonly program: Program,
    private readonly findings: Findings,
    private readonly expressions: ExpressionTyper,
    private readonly dead: DeadActions,
  ) {}

  send(statement: SendStatement, environment: Environment): Environment {
    const { endpoint, label, values } = statement;
    const position = label.text === CRASH ? undefined : this.position(statement, environment);
    const branch = position && this.sentBranch(statement, position);
    const declared =
      position && branch ? { node: position.id, branch } : this.onlyMeaning(statement, label, environment);
    const payloads = declared && this.payloads(statement, label, values.length, declared);
    // The endpoint is in use while its payloads are taken, so it cannot travel over itself.
    const rest = values.reduce((before, value, index) => {
      if (position && value.kind === 'reference' && referenceKey(value) === referenceKey(endpoint)) {
        const message = `${quoteKey(referenceKey(value))} cannot be sent over itself. Send it over another endpoint.`;
        this.findings.report({ code: 'endpoint-shared', at: value.id, message });
        return before;
      }
      const destination: Destination | undefined = payloads && {
        code: 'payload-mismatch',
        type: payloads[index],
        description: describeMessage(this.program, label.text, declared.branch.payloads),
        declared: { node: declared.node, label: label.text },
      };
      return this.expressions.hand(value, destination, before);
    }, environment);
    return branch ? this.advance(statement, label, branch, rest) : this.giveUp(statement, rest);
  }

  /** The environment in which each branch starts; nothing for a branch that cannot run in this one. */
  receive(statement: ReceiveStatement, environment: Environment): (Environment | undefined)[] {
    const { branches } = statement;
    const position = this.position(statement, environment);
    const unchecked = (branch: ReceiveBranch): Environment =>
      this.bindAll(branch, undefined, this.giveUp(statement, environment));
    if (!position) {
      return branches.map((branch) => {
        const declared = this.onlyMeaning(statement, branch.label, environment);
        const payloads = declared && this.payloads(statement, branch.label, branch.binders.length, declared);
        return declared ? this.bindAll(branch, payloads, environment).adrift() : unchecked(branch);
      });
    }
    const coverage = entryOf(this.coverage, statement, (): Coverage => ({
      first: position,
      environment,
      entered: new Set(),
      missing: new Map(),
    }));
    const handled = new Set(branches.map(({ label }) => label.text));
    const declared = new Map(position.node.branches.map((branch) => [branch.label, branch]));
    const missing = [...declared.keys()].filter((label) => !handled.has(label));
    for (const label of missing) entryOf(coverage.missing, label, () => position.id);
    if (isWatcher(position.node)) coverage.watcher ??= position;
    return branches.map((branch) => {
      const match = declared.get(branch.label.text);
      // Where a label is missing, a strange one is likely that label misspelt, and its path is worth following.
      if (!match) return missing.length > 0 ? unchecked(branch) : undefined;
      coverage.entered.add(branch);
      this.findings.noteNode(branch.label, position.id);
      const payloads = this.payloads(statement, branch.label, branch.binders.length, {
        node: position.id,
        branch: match,
      });
      return this.bindAll(branch, payloads, this.advance(statement, branch.label, match, environment));
    });
  }

  /** Reports the missing and the further branches of the receives met so far, and gives the dead ones, with their endpoints adrift. */
  judgeReceives(): { branch: ReceiveBranch; environment: Environment }[] {
    const receives = [...this.coverage];
    this.coverage.clear();
    return receives.flatMap(([statement, coverage]) => {
      const dead = statement.branches.filter((branch) => !coverage.entered.has(branch));
      const { watcher, missing } = coverage;
      const misspelt = watcher ? this.judgeWatcher(statement, watcher) : this.judgeDead(statement, coverage, dead);
      const unexplained = [...missing].filter(([label]) => !misspelt.includes(label));
      this.judgeMissing(statement, new Map(unexplained));
      return dead.map((branch) => ({
        branch,
        environment: this.bindAll(branch, undefined, coverage.environment.adrift()),
      }));
    });
  }

  /** Like {@link judgeDead}, for a receive that some path reaches as a watcher. */
  private judgeWatcher({ branches }: ReceiveStatement, { id, node }: Position): string[] {
    const further = branches.filter(({ label }) => label.text !== CRASH);
    const alternatives = further.length === branches.length ? [CRASH] : [];
    for (const { label } of further) {
      const message = `The protocol only waits for ${node.peer} to crash here, so ${quoteLabel(label.text)} may not be received. Handle \`crash\` alone.`;
      this.findings.report({ code: 'unknown-label', at: label.id, message, expected: { node: id }, alternatives });
    }
    return further.length > 0 ? alternatives : [];
  }

  /** Reports the branches that the type lacks, and gives the missing labels that those errors account for. */
  private judgeDead(
    { peer }: ReceiveStatement,
    { first, missing }: Coverage,
    dead: readonly ReceiveBranch[],
  ): string[] {
    const alternatives = [...missing.keys()];
    const messages = alternatives.filter((label) => label !== CRASH);
    const misspelt = new Set(messages.length > 0 ? dead.filter(({ label }) => label.text !== CRASH) : []);
    const expected = { node: first.id };
    for (const branch of dead) {
      const { id, text } = branch.label;
      if (misspelt.has(branch)) {
        const unhandled = listOf(messages.map(quoteLabel), 'or');
        const message = `${peer.text} never sends ${quoteLabel(text)} here. The protocol expects a branch for ${unhandled}.`;
        this.findings.report({ code: 'unknown-label', at: id, message, expected, alternatives });
      } else {
        const message = `This branch can never run: here the protocol expects to ${describeDuty(this.program.nodes, first.id)}. Remove it, or add it to the protocol.`;
        this.findings.report({ code: 'unreachable-branch', at: id, message, expected, alternatives });
      }
    }
    return messages.length <= misspelt.size ? messages : [];
  }

  private judgeMissing({ id: at, peer }: ReceiveStatement, missing: ReadonlyMap<string, NodeId>): void {
    const messages = [...missing].filter(([label]) => label !== CRASH);
    if (messages.length > 0) {
      const [[label, node]] = messages;
      const unhandled = messages.map(([each]) => quoteLabel(each));
      const message = `${peer.text} may send ${listOf(unhandled, 'or')} here, which this receive does not handle. Add a branch for ${messages.length > 1 ? 'each' : 'it'}.`;
      this.findings.report({
        code: 'missing-branch',
        at,
        message,
        expected: { node, label },
        alternatives: [...missing.keys()],
      });
    }
    const crashing = missing.get(CRASH);
    if (crashing !== undefined) {
      const message = `This waits for ${peer.text}, but the protocol expects it to handle ${peer.text}'s crash too. Add a crash branch, or mark ${peer.text} reliable.`;
      this.findings.report({ code: 'missing-crash-branch', at, message, expected: { node: crashing, label: CRASH } });
    }
  }

  /** Where the endpoint stands, if it allows this kind of action with this peer. */
  private position({ id: at, kind, endpoint, peer }: Action, environment: Environment): Position | undefined {
    const open = this.expressions.subject(endpoint, environment);
    if (!open) return undefined;
    const { nodes } = this.program;
    const sends = sendsAt(nodes, open.node);
    const id = sends.get(peer.text) ?? open.node;
    const node = nodes[id];
    if ('peer' in node && node.peer === peer.text) {
      this.findings.noteNode(peer, id);
      if (node.kind === kind) return { id, node };
    }
    const expects = `The protocol expects ${quoteKey(open.key)} to ${describeDuty(nodes, open.node)} here`;
    const expected = { node: open.node };
    const alternatives = kind === 'send' ? [...sends.keys()] : node.kind === 'receive' ? [node.peer] : [];
    this.findings.report(
      alternatives.length > 0
        ? {
            code: 'wrong-peer',
            at: peer.id,
            message: `${expects}, not to talk to ${peer.text}.`,
            expected,
            alternatives,
          }
        : { code: 'wrong-action', at, message: `${expects}, not to ${kind}.`, expected },
    );
    return undefined;
  }

  /** For an endpoint that is adrift, the message that a label stands for, if its protocol has just one such. */
  private onlyMeaning(action: Action, label: Name, environment: Environment): TypeMessage | undefined {
    const node = environment.lastSeen(referenceKey(action.endpoint));
    const meanings = node === undefined ? [] : this.dead.meanings(action, label, node);
    return meanings.length === 1 ? meanings[0] : undefined;
  }

  private sentBranch({ endpoint, label }: SendStatement, { id, node }: Position): Branch | undefined {
    const branch = findBranch(node, label.text);
    if (branch) this.findings.noteNode(label, id);
    else {
      const message = `The protocol expects ${quoteKey(referenceKey(endpoint))} to ${describeDuty(this.program.nodes, id)} here, not ${quoteLabel(label.text)}.`;
      const alternatives = node.branches.map((other) => other.label);
      this.findings.report({ code: 'unknown-label', at: label.id, message, expected: { node: id }, alternatives });
    }
    return branch;
  }

  /** The payload types, if the statement has one value or binder for each. */
  private payloads(
    { kind }: Action,
    label: Name,
    count: number,
    { node, branch }: Omit<TypeMessage, 'peer'>,
  ): readonly Payload[] | undefined {
    const payloads = label.text === CRASH ? branch.payloads : payloadsFor(branch.payloads, count);
    if (payloads.length === count) return payloads;
    const carries = `${describeMessage(this.program, label.text, branch.payloads)} carries ${countOf(branch.payloads.length, 'value')}`;
    const message = `${carries}, but this ${kind === 'send' ? 'sends' : 'names'} ${count || 'none'}.`;
    this.findings.report({
      code: 'payload-mismatch',
      at: label.id,
      message,
      expected: { node, label: label.text },
    });
    return undefined;
  }

  private giveUp({ endpoint }: Action, environment: Environment): Environment {
    return this.expressions.strays(endpoint, environment)
      ? environment.withoutEndpoints([])
      : forget(endpoint, environment);
  }

  private advance({ endpoint }: Action, label: Name, { next }: Branch, environment: Environment): Environment {
    return this.expressions.store(referenceKey(endpoint), [{ kind: 'endpoint', node: next }], label.id, environment);
  }

  private bindAll(
    { binders }: ReceiveBranch,
    payloads: readonly Payload[] | undefined,
    environment: Environment,
  ): Environment {
    return binders.reduce(
      (rest, binder, index) => this.expressions.bind(binder, payloads ? [payloads[index]] : [], rest),
      environment,
    );
  }
}
