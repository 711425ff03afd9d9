import { CRASH, memberNamed, quoteLabel, writeLabel, writeName, type ProcessProblem } from '@crashstop/core';
import { ast, type Processes } from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import { Layout } from '../text/layout.js';
import { changesIn } from '../text/text-edit.js';
import { insertion, spanOfNode, type Fix } from './fix.js';

/** "Send `ready` first", where the protocol has one bare message before what a statement does. */
export function skippedStep({ file, map, program }: Processes, problems: readonly ProcessProblem[]): Fix[] {
  const isAction = (node: unknown): node is ast.Send | ast.Receive => ast.isSend(node) || ast.isReceive(node);
  const statement = AstUtils.getContainerOfType(map.nodeOf(problems[0].at) as AstNode, isAction);
  if (!statement) return [];
  const { variable, roles } = statement.channel;
  const addressed = roles[roles.length - 1];
  const steps = problems.map(({ expected }) => {
    const due = expected && program.nodes[expected.node];
    if (due?.kind !== 'send' && due?.kind !== 'receive') return undefined;
    const [only, ...others] = due.branches.filter(({ label }) => label !== CRASH);
    const then = only && program.nodes[only.next];
    const isAddressed = (peer: string): boolean => (memberNamed(peer)?.family ?? peer) === addressed.name;
    const fits = then?.kind === (ast.isSend(statement) ? 'send' : 'receive') && isAddressed(then.peer);
    if (!fits || others.length > 0 || only.payloads.length > 0) return undefined;
    // A member has a name here only if the statement gives it one.
    const peer = due.peer === then.peer ? addressed.$cstNode?.text : !memberNamed(due.peer) && writeName(due.peer);
    const session = roles.length > 1 ? `[${roles[0].$cstNode?.text}]` : '';
    const text = `${due.kind} ${writeName(variable)}${session}[${peer}] ${only.label && writeLabel(only.label)}();`;
    return peer
      ? { title: `${due.kind === 'send' ? 'Send' : 'Receive'} ${quoteLabel(only.label)} first`, text }
      : undefined;
  });
  const [step] = steps;
  if (!step || steps.some((other) => other?.text !== step.text)) return [];
  const { start } = spanOfNode(statement);
  const layout = Layout.of(file);
  const gap = layout.startsLine(start) ? layout.lineBreak(start) : ' ';
  return [{ title: step.title, preferred: true, changes: changesIn(file, insertion(start, step.text + gap)) }];
}
