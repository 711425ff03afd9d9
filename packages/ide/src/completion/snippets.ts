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
    'global protocol …(role …[N]) { … }',
    'a protocol with a family of roles, and a crash handler',
    'const ${1:N} = ${2:3};',
    '',
    'global protocol ${3:Name}(reliable role ${4:Leader}, role ${5:Worker}[${1:N}]) {',
    '\t${6:task}() from ${4:Leader} to ${5:Worker};',
    '\tfor i in 1..${1:N} {',
    '\t\ttry {',
    '\t\t\t${7:result}() from ${5:Worker}[i] to ${4:Leader};$0',
    '\t\t} on crash from ${5:Worker}[i] { }',
    '\t}',
    '}',
  ),
  snippet('const … = …;', 'a number that is known before the check', 'const ${1:N} = ${2:3};'),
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

export const EXPANDED_SNIPPETS: readonly Suggestion[] = [
  snippet('for … in … { … }', 'the statements once for each number', 'for ${1:i} in ${2:1}..${3:N} {', '\t$0', '}'),
  snippet('if … { … } else { … }', 'a decision', 'if ${1:condition} {', '\t$2', '} else {', '\t$0', '}'),
];

export const RULE_SNIPPETS: readonly Suggestion[] = [
  snippet(
    'rule …: never … and …;',
    'two things that must not both happen',
    'rule ${1:Name}: never ${2:one} and ${3:other};',
  ),
  snippet(
    'rule …: never … until …;',
    'one thing that must wait for another',
    'rule ${1:Name}: never ${2:later} until ${3:first};',
  ),
  snippet(
    'rule …: after … eventually …;',
    'a request that must be answered',
    'rule ${1:Name}: after ${2:request} eventually ${3:answer};',
  ),
  snippet('rule …: possibly …;', 'something that must be able to happen', 'rule ${1:Name}: possibly ${2:success};'),
];

export const PROCESS_SNIPPETS: readonly Suggestion[] = [
  ...EXPANDED_SNIPPETS,
  snippet(
    'par for … in … { … } and { … }',
    'a part for each number, beside another',
    'par for ${1:i} in ${2:1}..${3:N} {',
    '\t$4',
    '} and {',
    '\t$0',
    '}',
  ),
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

/** A whole `try`, and a further handler for one. `role` is spelt as in the source. */
export function handlerSnippets(role: string): [attempt: Suggestion, handler: Suggestion] {
  const head = `on crash from \${1:${escapeSnippet(role)}} {`;
  return [
    snippet(
      'try { … } on crash from … { … }',
      'one crash branch for many receives',
      'try {',
      '\t$2',
      `} ${head}`,
      '\t$0',
      '}',
    ),
    snippet('on crash from … { … }', 'a further handler', head, '\t$0', '}'),
  ];
}

export function localSnippet(role: string, isFamily: boolean): Suggestion {
  const head = `local ${escapeSnippet(role)}${isFamily ? '[${1:i}]' : ''} {`;
  return snippet(`local ${role} { … }`, `what ${isFamily ? 'each ' : ''}${role} does`, head, '\t$0', '}');
}

export const NAMED_BLOCKS: readonly Suggestion[] = [
  snippet('local … at … { … }', 'a named block', 'local ${1:Name} at ${2:Role} {', '\t$0', '}'),
  snippet(
    'local …[…] at … { … }',
    'a named block with a counter',
    'local ${1:Name}[${2:i}] at ${3:Role} {',
    '\t$0',
    '}',
  ),
];

/** The next part of a statement that has several blocks. */
export function continuationSnippet(word: string): Suggestion {
  return snippet(`${word} { … }`, 'a further block', `${word} {`, '\t$0', '}');
}
