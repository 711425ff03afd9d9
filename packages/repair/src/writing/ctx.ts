import { CRASH } from '@crashstop/core';
import type { ast } from '@crashstop/language';
import type { AstNode } from 'langium';
import type { Changes } from '../search/changes.js';
import { Draft, spanOfNode } from './draft.js';
import { Scripts, type Script } from './script.js';
import { groupedBy, type Source } from './source.js';
import { loopName } from './statements.js';
import { MAX_WIDTH, widthOf } from './tidy.js';

/** The rest of the user's line follows the last new one, so those are kept well short of the limit. */
const LINE_WIDTH = 72;

/** Writes changes into a `.ctx` file, whose types are trees: nothing in them can be shared. */
export function writeCtx(source: Source, { exchanges, branches, tails }: Changes): string {
  const draft = new Draft(source.file);
  const scripts = new Scripts(exchanges, {
    joins: false,
    roles: [],
    shares: false,
    signatureOf: (from, way) => source.signatureOf(from, way),
  });
  const termAt = (node: number): string => term(scripts.from(node), exchanges[node]?.owner ?? '', source);
  const additions: { span: ReturnType<typeof spanOfNode>; before: string; after: string }[] = [];
  const wrap = (first: AstNode, last: AstNode, before: string, after: string): void =>
    void additions.push({ span: spanOfNode(first, last), before, after });
  for (const { place, label, next } of tails) {
    const option = source.siteAt(place).messages.get(label) as ast.Option;
    const link = option.$container.$container;
    const end = option.next ?? link.$container.links[(link.$containerIndex ?? 0) + 1];
    // The user's `end` stays, at the end of the last new branch.
    const [, open, closing] = /^(.*?)(}*)$/.exec(termAt(next)) as RegExpExecArray;
    if (end) wrap(end, end, `${open} . `, closing);
    else wrap(option, option, '', ` . ${open}${closing}`);
  }
  for (const [statement, added] of groupedBy(branches, ({ place }) => source.siteAt(place).statement)) {
    const { braced, options, $container: link } = statement as ast.Prefix;
    const texts = added
      .toSorted((a, b) => Number(a.label === CRASH) - Number(b.label === CRASH))
      .map((branch) => `, ${chain([source.signatureOf(branch.from, branch), termAt(branch.next)])}`);
    const all = [...new Set(texts)].join('');
    if (braced) wrap(options[options.length - 1], options[options.length - 1], '', all);
    else wrap(options[0], link.$container, '{', `${all}}`);
  }
  const { textDocument } = source.file;
  for (const [line, onLine] of groupedBy(additions, ({ span }) => textDocument.positionAt(span.end).line)) {
    const own = textDocument.getText({ start: { line, character: 0 }, end: { line: line + 1, character: 0 } });
    const fits = widthOf(own.trimEnd() + onLine.map(({ before, after }) => before + after).join('')) <= MAX_WIDTH;
    for (const { span, before, after } of onLine) {
      const [, comma, rest] = /^(,?)(.*)$/.exec(after) as RegExpExecArray;
      const lines = fits || rest === '' ? [after] : [comma, ...filled(rest)];
      draft.add({ ...span, before, after: lines.join(`\n${draft.layout.unit.repeat(2)}`) });
    }
  }
  return draft.toString();
}

function term(script: Script, owner: string, source: Source): string {
  const action = (from: string, to: string): string => (from === owner ? `${inSession(to)}⊕` : `${inSession(from)}&`);
  const links = script.map((statement): string => {
    switch (statement.kind) {
      case 'message':
        return action(statement.from, statement.to[0]) + statement.signature;
      case 'choice': {
        const heads = statement.branches.map(([head]) => head as Script[number] & { kind: 'message' });
        const options = statement.branches.map((branch, index) =>
          chain([heads[index].signature, term(branch.slice(1), owner, source)]),
        );
        return `${action(heads[0].from, heads[0].to[0])}{${options.join(', ')}}`;
      }
      case 'rec':
        return `μ(${loopName(statement.loop, source.words)}) ${term(statement.body, owner, source)}`;
      case 'continue':
        return loopName(statement.loop, source.words);
      default:
        return '';
    }
  });
  return chain(links);
}

function chain(links: readonly string[]): string {
  return links.filter((link) => link !== '').join(' . ');
}

function filled(text: string): string[] {
  const lines = [''];
  for (const word of text.trim().split(' ')) {
    if (lines[lines.length - 1].length + word.length > LINE_WIDTH) lines.push('');
    lines[lines.length - 1] += `${word} `;
  }
  return lines.map((line) => line.trimEnd());
}

function inSession(role: string): string {
  return /\[(.*)\]$/.exec(role)?.[1] ?? role;
}
