import { CRASH } from '@crashstop/core';
import type { ast } from '@crashstop/language';
import type { FreshWords } from './fresh-words.js';
import type { Insertion } from './insertions.js';
import type { Plan } from '../search/plan.js';
import { scriptFor, type Script } from '../search/script.js';

/** A .ctx type cannot share what follows a choice, so a short script may still be too long to write. */
const MAX_BRANCH_CHARACTERS = 4000;

/** The insertions that add a plan's branches to a .ctx file; nothing if one of them cannot be written. */
export function ctxInsertions(plan: Plan, words: FreshWords): Insertion[] | undefined {
  const insertions: Insertion[] = [];
  // The branches of a chain's links all go at its end, the innermost first.
  const additions = [...plan.values()].sort(
    (a, b) => b.receive.offset - a.receive.offset || Number(a.label === CRASH) - Number(b.label === CRASH),
  );
  for (const [index, addition] of additions.entries()) {
    const prefix = addition.receive.statement as ast.Prefix;
    const script = scriptFor(addition, words.farewell, false);
    const body = script && continuation(script, addition.receive.exchange.to, words);
    if (body === undefined) return undefined;
    const last = prefix.braced ? prefix.options[prefix.options.length - 1] : prefix.$container.$container;
    const closes = !prefix.braced && additions[index + 1]?.receive !== addition.receive;
    insertions.push({
      offset: last.$cstNode?.end ?? 0,
      text: `, ${addition.label}${body}${closes ? '}' : ''}`,
      addition,
      part: 'branch',
    });
    if (closes)
      insertions.push({ offset: prefix.options[0].$cstNode?.offset ?? 0, text: '{', addition, part: 'opening' });
  }
  return insertions;
}

function continuation(script: Script, owner: string, words: FreshWords): string | undefined {
  if (script.kind === 'continue') return ` . ${words.loop(script.loop)}`;
  if (script.kind !== 'exchange') return '';
  const shared = script.then && continuation(script.then, owner, words);
  const rests = script.branches.map(({ next }) => (next ? continuation(next, owner, words) : shared));
  if (rests.includes(undefined)) return undefined;
  const options = script.branches.map(
    ({ label, payload }, index) => `${label}${payload === '()' ? '' : payload}${rests[index]}`,
  );
  const action = script.from === owner ? `${withinSession(script.to)}⊕` : `${withinSession(script.from)}&`;
  const text = ` . ${script.loop === undefined ? '' : `μ(${words.loop(script.loop)}) `}${action}${options.length > 1 ? `{${options.join(', ')}}` : options[0]}`;
  return text.length > MAX_BRANCH_CHARACTERS ? undefined : text;
}

function withinSession(role: string): string {
  return /\[(.*)\]$/.exec(role)?.[1] ?? role;
}
