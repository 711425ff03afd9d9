import {
  describeDuty,
  describeMessage,
  describeType,
  writeLabel,
  writeName,
  type Branch,
  type TypeMessage,
} from '@crashstop/core';
import { kindOf, nameOfWord, type Processes, type Token } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { indented } from '../skeletons/lines.js';
import { writeKey, writeMessage } from '../skeletons/printer.js';
import { payloadName } from '../skeletons/scope.js';
import { isBeforeValue, type TypingContext } from './context.js';
import { arrivalsAt, cursorAt, type Arrival, type Cursor } from './process-cursor.js';
import { nextActions, type NextAction } from './process-steps.js';
import { escapeSnippet, type Suggestion } from './suggestion.js';

/** Inside a process: the endpoints, peers and labels that the types allow next, whole sends and receives, and variables. */
export function suggestByTypes(context: TypingContext): Suggestion[] {
  const { file, word } = context;
  const cursor = cursorAt(context);
  if (!cursor) return [];
  const { processes, arrivals } = arrivalsAt(file, cursor);
  const gap = file.textDocument.getText()[word.start - 1] === ']' ? ' ' : '';
  const suggestions = new Completer(processes, arrivals, cursor).suggestions();
  return [...new Map(suggestions.map((suggestion) => [suggestion.label, suggestion])).values()].map(
    ({ snippet, ...rest }) => ({ ...rest, snippet: gap + (snippet ?? escapeSnippet(rest.label)) }),
  );
}

class Completer {
  /** The number of the last tab stop. */
  private stops = 0;

  private readonly actions: readonly NextAction[];

  constructor(
    private readonly processes: Processes,
    private readonly arrivals: readonly Arrival[],
    private readonly cursor: Cursor,
  ) {
    this.actions = nextActions(processes, arrivals);
  }

  suggestions(): Suggestion[] {
    const { head } = this.cursor;
    const keyword = kindOf(head[0]);
    if (head.length === 0) return this.actions.flatMap((action) => this.statements(action, `${action.kind} `));
    const inChannel = keyword === 'send' || keyword === 'receive' ? this.inChannel(keyword) : undefined;
    if (inChannel || keyword === 'receive') return inChannel ?? [];
    const [beforeLast, last] = [head.at(-2), head[head.length - 1]];
    if (kindOf(last) === '[' && beforeLast)
      return this.roles(this.actions.filter(({ variable }) => variable === nameOfWord(beforeLast.image)));
    return isBeforeValue(last) ? this.variables() : [];
  }

  /** Up to the label of a send or a receive. Nothing beyond it. */
  private inChannel(keyword: NextAction['kind']): Suggestion[] | undefined {
    const { head, labels } = this.cursor;
    const actions = this.actions.filter(({ kind }) => kind === keyword);
    if (head.length === 1)
      return actions.flatMap((action) => (this.atLineEnd() ? this.statements(action, '') : [this.endpoint(action)]));
    const brackets = bracketsIn(head.slice(2));
    if (!brackets) return undefined;
    const { closed, open } = brackets;
    const own = actions.filter(({ variable }) => variable === nameOfWord(head[1].image));
    const plain = own.filter(({ role }) => role === undefined);
    if (open === '' && closed.length === 0) return [...plain.map((action) => this.peer(action)), ...this.roles(own)];
    if (open === '') return naming(own, 'role', closed[0]).map((action) => this.peer(action));
    if (open !== undefined || closed.length === 0) return [];
    const chosen = naming(
      closed.length > 1 ? naming(own, 'role', closed[0]) : plain,
      'peer',
      closed[closed.length - 1],
    );
    return chosen.flatMap((action) => (labels ? this.branches(action, labels) : this.messages(action)));
  }

  private statements(action: NextAction, keyword: string): Suggestion[] {
    if (!this.atLineEnd()) return [];
    const channel = `${keyword}${writeEndpoint(action)}[${action.peer}] `;
    return this.messages(action).map((message) => ({
      ...message,
      label: channel + message.label,
      snippet: escapeSnippet(channel) + message.snippet,
    }));
  }

  private messages(action: NextAction): Suggestion[] {
    if (!this.atLineEnd()) return action.options.map((option) => this.label(option.branch));
    if (action.kind === 'send' || action.options.length === 1) {
      return action.options.map((option) => ({
        ...this.label(option.branch),
        snippet: this.fresh(() => `${this.message(option)};`),
      }));
    }
    const label = `{ ${action.options.map(({ branch }) => writeLabel(branch.label) || '()').join(', ')} }`;
    const snippet = this.fresh(() =>
      ['{', ...indented(action.options.flatMap((option) => this.branch(option))), '}'].join('\n'),
    );
    return [{ label, kind: CompletionItemKind.Snippet, detail: 'every branch that the protocol expects', snippet }];
  }

  private branches({ options }: NextAction, present: readonly string[]): Suggestion[] {
    const handled = new Set(present.map(nameOfWord));
    const isWritten =
      this.cursor.word.start < this.cursor.word.end && (this.cursor.next === '(' || this.cursor.next === '{');
    return options
      .filter(({ branch }) => !handled.has(branch.label))
      .map((option) => ({
        ...this.label(option.branch),
        ...(!isWritten && { snippet: this.fresh(() => this.branch(option).join('\n')) }),
      }));
  }

  private branch(option: TypeMessage): string[] {
    return [`${this.message(option)} {`, `\t${this.stop('')}`, '}'];
  }

  private message({ node, branch: { label, payloads } }: TypeMessage): string {
    const [source] = this.processes.sourcesOf({ node, label });
    const names = payloads.map((_, index) =>
      writeName(payloadName(source, index) ?? (payloads.length > 1 ? `value${index + 1}` : 'value')),
    );
    return writeMessage(
      label,
      names.map((name) => this.stop(name)),
      escapeSnippet,
    );
  }

  private label({ label, payloads }: Branch): Suggestion {
    const detail = describeMessage(this.processes.program, label, payloads).slice(1, -1);
    return {
      label: writeLabel(label) || '()',
      kind: CompletionItemKind.EnumMember,
      detail,
      snippet: escapeSnippet(writeLabel(label)),
    };
  }

  private endpoint(action: NextAction, label = writeEndpoint(action)): Suggestion {
    return {
      label,
      kind: CompletionItemKind.Variable,
      detail: describeDuty(this.processes.program.nodes, action.node).replaceAll('`', ''),
    };
  }

  private peer(action: NextAction): Suggestion {
    return { ...this.endpoint(action, action.peer), kind: CompletionItemKind.Class };
  }

  private roles(actions: readonly NextAction[]): Suggestion[] {
    return actions.flatMap((action) =>
      action.role === undefined ? [] : { ...this.endpoint(action, action.role), kind: CompletionItemKind.Class },
    );
  }

  private variables(): Suggestion[] {
    const data = (this.arrivals.at(0)?.environments.at(-1)?.bindings() ?? []).flatMap(({ key, contents }) => {
      const types = contents.filter((content) => content.kind === 'basic' || content.kind === 'opaque');
      const detail = types.map((type) => describeType(this.processes.program, type)).join(' | ');
      return types.length > 0 && types.length === contents.length
        ? [{ label: writeKey(key), kind: CompletionItemKind.Variable, detail }]
        : [];
    });
    return [...data, ...this.actions.map((action) => this.endpoint(action))];
  }

  /** Whether nothing of the statement follows the cursor, so that the rest of it may be filled in. */
  private atLineEnd(): boolean {
    return this.cursor.next === undefined || this.cursor.next === '}';
  }

  private fresh(write: () => string): string {
    this.stops = 0;
    return write();
  }

  private stop(placeholder: string): string {
    return `\${${++this.stops}:${escapeSnippet(placeholder)}}`;
  }
}

function writeEndpoint({ variable, role }: NextAction): string {
  return writeName(variable) + (role === undefined ? '' : `[${role}]`);
}

/** The text in each pair of brackets, and in a last one that is still open. Nothing if anything else is there. */
function bracketsIn(tokens: readonly Token[]): { closed: string[]; open: string | undefined } | undefined {
  const texts: string[] = [];
  let depth = 0;
  for (const { image } of tokens) {
    if (depth === 0 && image !== '[') return undefined;
    depth -= Number(image === ']');
    if (depth > 0) texts[texts.length - 1] += image;
    else if (image === '[') texts.push('');
    depth += Number(image === '[');
  }
  return { open: depth > 0 ? texts.pop() : undefined, closed: texts };
}

/** The actions whose role or peer is the one written, or else of its family. */
function naming(actions: readonly NextAction[], part: 'role' | 'peer', written: string): NextAction[] {
  const bare = (text = ''): string => text.replace(/[\s`]/g, '').normalize('NFC');
  const family = (text?: string): string => bare(text).split('[')[0];
  const exact = actions.filter((action) => bare(action[part]) === bare(written));
  return exact.length > 0 ? exact : actions.filter((action) => family(action[part]) === family(written));
}
