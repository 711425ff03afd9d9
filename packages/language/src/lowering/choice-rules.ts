import type { Code } from '../problems/codes.js';
import { locateHead, problemAtHead } from '../problems/heads.js';
import type { Problem } from '../problems/problem.js';
import { quoteLabel } from '../problems/wording.js';
import { ANY_SENDER } from '../syntax/unsupported.js';
import type { ChoicePoint, MessagePoint, Written } from './flow.js';

/** What is wrong with the first messages of a choice's branches: they have one sender, and can be told apart. */
export function headProblems(messages: readonly MessagePoint[], choice: ChoicePoint): Problem[] {
  const [first] = messages;
  const rival = messages.find(({ from }) => from !== first.from);
  if (rival && messages.every(({ to }) => to === first.to) && (first.owner ?? choice.at) === first.to)
    return [flowProblem('unsupported', rival, ANY_SENDER, [first, 'The other branch starts here.'])];
  const seen = new Map<string, MessagePoint>();
  return messages.flatMap((message) => {
    const problem = deciderProblem(message, choice);
    if (problem) return problem;
    const key = JSON.stringify([message.to, message.label]);
    const twin = seen.get(key);
    if (!twin) seen.set(key, message);
    const text = `Two branches start with ${quoteLabel(message.label)}, so ${message.to || 'the receiver'} cannot tell them apart. Give each its own label.`;
    return twin ? flowProblem('ill-formed-choice', message, text, [twin, 'The other branch starts here.']) : [];
  });
}

/** A branch starts with a message from the role that chooses, or with another choice of that role. */
export function deciderProblem(head: MessagePoint | ChoicePoint, choice: ChoicePoint): Problem | undefined {
  const { at } = choice;
  const [decider, owner] = head.kind === 'message' ? [head.from, head.owner] : [head.at];
  if (at === undefined || decider === undefined || decider === at) return undefined;
  const rule =
    owner === undefined ? `a message from ${at}` : owner === at ? 'a send' : `a receive or \`crash\` from ${at}`;
  const found =
    head.kind === 'choice'
      ? `a choice at ${decider}`
      : owner === decider
        ? 'a send'
        : `${owner === undefined ? 'a message' : 'a receive'} from ${decider}`;
  const message = `In a choice at ${at}, each branch starts with ${rule}, but this is ${found}.`;
  return flowProblem('ill-formed-choice', head, message, [choice, 'The choice is here.']);
}

export function flowProblem(
  code: Code,
  { origin, bindings }: Written,
  message: string,
  other?: [place: Written, note: string],
): Problem {
  const related = other && [{ location: locateHead(other[0].origin), message: other[1] }];
  return { ...problemAtHead('error', code, origin, message, related), bindings };
}
