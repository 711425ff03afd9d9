import { CompletionItemKind } from 'vscode-languageserver-types';
import { escapeSnippet, type Suggestion } from './suggestion.js';

/** The first word of the label is what the user types. */
function snippet(label: string, detail: string, ...lines: string[]): Suggestion {
  return { label, detail, kind: CompletionItemKind.Snippet, snippet: lines.join('\n') };
}

export const GLOBAL_PROTOCOL = snippet(
  'global protocol … { … }',
  'a protocol that describes all roles at once',
  'global protocol ${1:Name}(reliable role ${2:Client}, role ${3:Server}) {',
  '\t${4:request}() from ${2:Client} to ${3:Server};',
  '\tchoice at ${3:Server} {',
  '\t\t${5:reply}() from ${3:Server} to ${2:Client};$0',
  '\t} or {',
  '\t\tcrash from ${3:Server} to ${2:Client};',
  '\t}',
  '}',
);

export const DECLARATION_SNIPPETS: readonly Suggestion[] = [
  snippet(
    'protocol … { … }',
    'a protocol with a block for each role',
    'protocol ${1:Name}(reliable role ${2:Client}, role ${3:Server}) {',
    '\tlocal ${2:Client} {',
    '\t\t${4:request}() to ${3:Server};',
    '\t\tchoice at ${3:Server} {',
    '\t\t\t${5:reply}() from ${3:Server};$0',
    '\t\t} or {',
    '\t\t\tcrash from ${3:Server};',
    '\t\t}',
    '\t}',
    '',
    '\tlocal ${3:Server} {',
    '\t\t${4:request}() from ${2:Client};',
    '\t\t${5:reply}() to ${2:Client};',
    '\t}',
    '}',
  ),
  GLOBAL_PROTOCOL,
  snippet(
    'process … { … }',
    'a process that plays a role',
    'process ${1:name}(${2:c}: ${3:Protocol}@${4:Role}) {',
    '\t$0',
    '}',
  ),
  snippet(
    'process main() { … }',
    'a process that starts a session',
    'process main() {',
    '\tnew ${1:s}: ${2:Protocol};',
    '\tpar {',
    '\t\t$3',
    '\t} and {',
    '\t\t$0',
    '\t}',
    '}',
  ),
];

const LOOP = snippet('rec … { … }', 'a loop', 'rec ${1:Loop} {', '\t$0', '\tcontinue ${1:Loop};', '}');

export const PROCESS_SNIPPETS: readonly Suggestion[] = [
  snippet('if … { … } else { … }', 'a decision', 'if ${1:condition} {', '\t$2', '} else {', '\t$0', '}'),
  snippet('par { … } and { … }', 'two parts side by side', 'par {', '\t$1', '} and {', '\t$0', '}'),
  snippet('new …: …;', 'a session', 'new ${1:s}: ${2:Protocol};'),
  snippet('let … = …;', 'a variable', 'let ${1:name} = ${2:value};'),
  LOOP,
];

/** `receiver` is for a global protocol, whose messages name both roles. Both are spelt as in the source. */
export function protocolSnippets(sender: string, receiver: string | undefined): Suggestion[] {
  const from = `\${1:${escapeSnippet(sender)}}`;
  const parties = receiver === undefined ? `from ${from}` : `from ${from} to \${2:${escapeSnippet(receiver)}}`;
  return [
    snippet('choice at … { … } or { … }', 'a choice', `choice at ${from} {`, '\t$2', '} or {', '\t$0', '}'),
    snippet(
      'choice at … { … } or { crash … }',
      'a receive that handles a crash',
      `choice at ${from} {`,
      `\t\${3:label}() ${parties};`,
      '} or {',
      `\tcrash ${parties};$0`,
      '}',
    ),
    LOOP,
  ];
}

export function localSnippet(role: string): Suggestion {
  return snippet(`local ${role} { … }`, `what ${role} does`, `local ${escapeSnippet(role)} {`, '\t$0', '}');
}

export const NAMED_BLOCK = snippet(
  'local … at … { … }',
  'a named block',
  'local ${1:Name} at ${2:Role} {',
  '\t$0',
  '}',
);

/** The next part of a statement that has several blocks. */
export function continuationSnippet(word: string): Suggestion {
  return snippet(`${word} { … }`, 'a further block', `${word} {`, '\t$0', '}');
}
