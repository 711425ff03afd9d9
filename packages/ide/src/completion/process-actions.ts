import {
  describeDuty,
  describeMessage,
  describeType,
  keyOf,
  messagesAt,
  writeLabel,
  writeName,
  type Branch,
  type Environment,
  type NodeId,
  type TypeMessage,
} from '@crashstop/core';
import { kindOf, nameOfWord, type Processes } from '@crashstop/language';
import { CompletionItemKind } from 'vscode-languageserver-types';
import { indented, writeKey, writeMessage } from '../skeletons/printer.js';
import { payloadName } from '../skeletons/scope.js';
import { isBeforeValue, type TypingContext } from './context.js';
import { cursorAt, environmentsAt, type Cursor } from './process-cursor.js';
import { escapeSnippet, type Suggestion } from './suggestion.js';

/** What an endpoint may do next with one peer, on every path that leads to the cursor. */
interface NextAction {
  readonly key: string;
  readonly kind: 'send' | 'receive';
  readonly peer: string;
  readonly node: NodeId;
  /** For a send the labels that every path allows, and for a receive those that any path needs. */
  readonly options: readonly TypeMessage[];
}

/** Inside a process: the endpoints, peers and labels that the types allow next, whole sends and receives, and variables. */
export function suggestByTypes(context: TypingContext): Suggestion[] {
  const { file, word } = context;
  const cursor = cursorAt(context);
  if (!cursor) return [];
  const { processes, environments } = environmentsAt(file, cursor);
  const gap = file.textDocument.getText()[word.start - 1] === ']' ? ' ' : '';
  const suggestions = new Completer(processes, environments, cursor).suggestions();
  return [...new Map(suggestions.map((suggestion) => [suggestion.label, suggestion])).values()].map(
    ({ snippet, ...rest }) => ({ ...rest, snippet: gap + (snippet ?? escapeSnippet(rest.label)) }),
  );
}

class Completer {
  /** The number of the last tab stop. */
  private stops = 0;

  constructor(
    private readonly processes: Processes,
    private readonly environments: readonly Environment[],
    private readonly cursor: Cursor,
  ) {}

  suggestions(): Suggestion[] {
    const { head, labels } = this.cursor;
    const [keyword, ...rest] = head.map(kindOf);
    const [variable, role, third] = head
      .filter((token) => kindOf(token) === 'ID')
      .map(({ image }) => nameOfWord(image));
    if (head.length === 0) return this.actions().flatMap((action) => this.statements(action, `${action.kind} `));
    if (keyword === 'send' || keyword === 'receive') {
      const actions = this.actions().filter(({ kind }) => kind === keyword);
      const on = (key: string): NextAction[] => actions.filter((action) => action.key === key);
      const to = (key: string, peer: string): Suggestion[] =>
        on(key)
          .filter((action) => action.peer === peer)
          .flatMap((action) => (labels ? this.branches(action, labels) : this.messages(action)));
      switch (rest.join(' ')) {
        case '':
          return actions.flatMap((action) =>
            this.atLineEnd() ? this.statements(action, '') : [this.endpoint(action)],
          );
        case 'ID [':
          return [...on(variable).map((action) => this.peer(action)), ...this.roles(variable, actions)];
        case 'ID [ ID ] [':
          return on(keyOf(variable, role)).map((action) => this.peer(action));
        case 'ID [ ID ]':
          return to(variable, role);
        case 'ID [ ID ] [ ID ]':
          return to(keyOf(variable, role), third);
      }
    }
    const [beforeLast, last] = [head.at(-2), head[head.length - 1]];
    if (keyword === 'receive') return [];
    if (kindOf(last) === '[' && beforeLast) return this.roles(nameOfWord(beforeLast.image), this.actions());
    return isBeforeValue(last) ? this.variables() : [];
  }

  private actions(): NextAction[] {
    const graph = this.processes.program.nodes;
    return (this.environments.at(0)?.endpoints() ?? []).flatMap(({ key, node }) => {
      const kind = graph[node].kind === 'receive' ? 'receive' : 'send';
      const places = [...new Set(this.environments.flatMap((environment) => environment.endpoint(key)?.node ?? []))];
      return [...new Set(messagesAt(graph, node).map(({ peer }) => peer))].flatMap((peer) => {
        const all = places.map((place) =>
          messagesAt(graph, place).filter((message) => message.peer === peer && graph[message.node].kind === kind),
        );
        const distinct = [...new Map(all.flat().map((option) => [option.branch.label, option])).values()];
        const isEverywhere = (label: string): boolean =>
          all.every((options) => options.some(({ branch }) => branch.label === label));
        const options = distinct.filter(({ branch }) => kind === 'receive' || isEverywhere(branch.label));
        return options.length > 0 ? [{ key, kind, peer, node, options }] : [];
      });
    });
  }

  private statements(action: NextAction, keyword: string): Suggestion[] {
    if (!this.atLineEnd()) return [];
    const channel = `${keyword}${writeKey(action.key)}[${writeName(action.peer)}] `;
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

  private endpoint({ key, node }: NextAction, label = writeKey(key)): Suggestion {
    return {
      label,
      kind: CompletionItemKind.Variable,
      detail: describeDuty(this.processes.program.nodes, node).replaceAll('`', ''),
    };
  }

  private peer(action: NextAction): Suggestion {
    return { ...this.endpoint(action, writeName(action.peer)), kind: CompletionItemKind.Class };
  }

  /** The roles of a session whose endpoints are among those of `actions`. */
  private roles(variable: string, actions: readonly NextAction[]): Suggestion[] {
    const prefix = keyOf(variable, '');
    return actions
      .filter(({ key }) => key.startsWith(prefix))
      .map((action) => ({
        ...this.endpoint(action, writeName(action.key.slice(prefix.length))),
        kind: CompletionItemKind.Class,
      }));
  }

  private variables(): Suggestion[] {
    const data = (this.environments.at(-1)?.bindings() ?? []).flatMap(({ key, contents }) => {
      const types = contents.filter((content) => content.kind === 'basic' || content.kind === 'opaque');
      const detail = types.map((type) => describeType(this.processes.program, type)).join(' | ');
      return types.length > 0 && types.length === contents.length
        ? [{ label: writeKey(key), kind: CompletionItemKind.Variable, detail }]
        : [];
    });
    return [...data, ...this.actions().map((action) => this.endpoint(action))];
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
