import { CRASH, reachableNodes, type NodeId } from '../../model/types.js';
import { listOf, quoteLabel } from '../../model/wording.js';
import { entryOf } from '../../model/collections.js';
import { messagesAt, type TypeMessage } from '../messages.js';
import type { Action, Name, Program, SessionProtocol } from '../program.js';
import type { Findings } from './findings.js';
import type { Owners } from './owners.js';

/** In a branch that can never run, an endpoint stands nowhere in its type. Its peers and labels must still exist. */
export class DeadActions {
  private readonly messages = new Map<SessionProtocol, Map<string, TypeMessage[]>>();

  constructor(
    private readonly program: Program,
    private readonly findings: Findings,
    private readonly owners: Owners,
  ) {}

  /** The messages that a label of `action` may stand for, on an endpoint that was last seen at `node`. */
  meanings({ peer }: Action, label: Name, node: NodeId): readonly TypeMessage[] {
    const protocol = this.owners.of(node)?.protocol;
    if (!protocol) return [];
    const roles = protocol.roles.map(({ name }) => name);
    if (!roles.includes(peer.text)) {
      const message = `${protocol.name} has no role ${peer.text}. It has ${listOf(roles)}.`;
      this.findings.report({ code: 'unknown-role', at: peer.id, message, alternatives: roles });
    }
    const messages = entryOf(this.messages, protocol, () => this.messagesOf(protocol));
    if (!messages.has(label.text) && label.text !== CRASH) {
      const message = `${protocol.name} has no message ${quoteLabel(label.text)}.`;
      const alternatives = [...messages.keys()].filter((other) => other !== CRASH);
      this.findings.report({ code: 'unknown-label', at: label.id, message, alternatives });
    }
    return messages.get(label.text) ?? [];
  }

  /** By label, one for each list of payloads. */
  private messagesOf({ roles }: SessionProtocol): Map<string, TypeMessage[]> {
    const { nodes } = this.program;
    const distinct = new Map<string, TypeMessage>();
    const starts = roles.map(({ start }) => start);
    for (const message of reachableNodes(nodes, starts).flatMap((id) => messagesAt(nodes, id)))
      entryOf(distinct, JSON.stringify([message.branch.label, message.branch.payloads]), () => message);
    const byLabel = new Map<string, TypeMessage[]>();
    for (const declared of distinct.values()) entryOf(byLabel, declared.branch.label, () => []).push(declared);
    return byLabel;
  }
}
