import type { SourceFile } from '@crashstop/language';
import { nameIn } from './dialect.js';
import type { FreshWords } from './fresh-words.js';
import { withBodies, type Script, type Statement } from './script.js';

export interface Voice {
  readonly file: SourceFile;
  /** In a local type, the role that goes unnamed, as the script spells it. */
  readonly owner: string | undefined;
  readonly words: FreshWords;
  readonly blockName: (block: number) => string;
}

/** Stands for the role whose local type a script is part of. */
export const OWNER = '';

/** A script as `.mpst` or Scribble statements. What is short and flat goes on one line. */
export function linesOf(script: Script, voice: Voice): string[] {
  const roleText = (role: string): string => {
    const [, name, index = ''] = /^(.*?)(\[.*\])?$/s.exec(role) as RegExpExecArray;
    return nameIn(voice.file, name) + index;
  };
  const blocks = (parts: readonly (readonly [head: string, body: Script])[]): string[] => {
    const bodies = parts.map(([, body]) => linesOf(body, voice));
    if (bodies.every(isBrief)) return [parts.map(([head], index) => `${head} ${braced(bodies[index])}`).join(' ')];
    return [...parts.flatMap(([head], index) => [`${index > 0 ? '} ' : ''}${head} {`, ...bodies[index]]), '}'];
  };
  return withMulticasts(script).flatMap((statement): string[] => {
    switch (statement.kind) {
      case 'message': {
        const { signature, from, to } = statement;
        const head = from === OWNER ? signature : `${signature} from ${roleText(from)}`;
        return [to[0] === OWNER ? `${head};` : `${head} to ${to.map(roleText).join(', ')};`];
      }
      case 'choice': {
        const opening = `choice at ${statement.at === OWNER ? voice.owner : roleText(statement.at)}`;
        return blocks(statement.branches.map((body, index) => [index === 0 ? opening : 'or', body]));
      }
      case 'rec':
        return blocks([[`rec ${loopName(statement.loop, voice.words)}`, statement.body]]);
      case 'for':
        return blocks([[`for ${statement.range}`, statement.body]]);
      case 'if':
        return blocks(
          statement.arms.map(({ condition, body }, index) => [
            [...(index > 0 ? ['else'] : []), ...(condition === undefined ? [] : ['if', condition])].join(' '),
            body,
          ]),
        );
      case 'continue':
        return [`continue ${loopName(statement.loop, voice.words)};`];
      case 'do': {
        const call = `do ${voice.blockName(statement.block)}`;
        return [voice.owner === undefined ? `${call}(${statement.roles.map(roleText).join(', ')});` : `${call};`];
      }
      case 'end':
        return ['end;'];
    }
  });
}

export function loopName(loop: number, words: FreshWords): string {
  return words.name(`loop ${loop}`, loop < 0 ? ['stopped', 'halted'] : ['drain', 'hear out', 'listen', 'wind down']);
}

/** Whether some lines read well between braces on one line: a simple statement or two detections, and perhaps a jump. */
export function isBrief(lines: readonly string[]): boolean {
  const actions = lines.filter((line) => !/^(end;|continue |do )/.test(line));
  return actions.length <= (actions.every(isDetection) ? 2 : 1) && !lines.some((line) => line.includes('{'));
}

function isDetection(text: string): boolean {
  return /^crash\b/.test(text);
}

export function braced(lines: readonly string[]): string {
  return ['{', ...lines, '}'].join(' ');
}

/** The script with its roles called by other names. */
export function renamed(script: Script, name: (role: string) => string): Script {
  return script.map((statement): Statement => {
    if (statement.kind === 'message') return { ...statement, from: name(statement.from), to: statement.to.map(name) };
    if (statement.kind === 'do') return { ...statement, roles: statement.roles.map(name) };
    const inner = withBodies(statement, (body) => renamed(body, name));
    return inner.kind === 'choice' ? { ...inner, at: name(inner.at) } : inner;
  });
}

/** Sends of one message to several roles in a row become one statement. */
function withMulticasts(script: Script): Script {
  const merged: Statement[] = [];
  for (const statement of script) {
    const last = merged.at(-1);
    const repeats =
      last?.kind === 'message' &&
      statement.kind === 'message' &&
      last.signature === statement.signature &&
      last.from === statement.from &&
      !isDetection(last.signature) &&
      !statement.to.some((to) => to === OWNER || last.to.includes(to));
    if (repeats) merged[merged.length - 1] = { ...last, to: [...last.to, ...statement.to] };
    else merged.push(statement);
  }
  return merged;
}
