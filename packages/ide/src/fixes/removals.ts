import { ast, fileOf, firstFrom, isInProcess, type Problem, type SourceFile } from '@crashstop/language';
import type { AstNode } from 'langium';
import { Layout } from '../text/layout.js';
import { changesIn, spanOfRange, type Replacement } from '../text/text-edit.js';
import { endOf, type Span } from '../text/token-search.js';
import { contentEndBefore, spanOfNode, type Fix } from './fix.js';

export function removeUnreachable(file: SourceFile, problem: Problem): Fix[] {
  const { node, location } = problem;
  if (!node || isInProcess(problem)) return [];
  if (ast.isHandler(node)) return [removeHandler(file, node)];
  const span = spanOfRange(file, location.range);
  const title = `Remove the unreachable ${span.end > spanOfNode(node).end ? 'statements' : 'statement'}`;
  return [{ title, changes: changesIn(file, removal(file, span)), preferred: true }];
}

/** A crash branch that stands alone is all that its role waits for, and removing it would wake the role. So it gets no fix. */
export function removeCrashBranch(file: SourceFile, { node }: Problem): Fix[] {
  if (!node || fileOf(node) !== file) return [];
  if (ast.isHandler(node)) return [removeHandler(file, node)];
  const changes = ast.isOption(node) ? withoutItem(file, node, node.$container.options) : withoutBranch(file, node);
  return changes.length > 0
    ? [{ title: 'Remove this crash branch', changes: changesIn(file, ...changes), preferred: true }]
    : [];
}

/** The last handler takes its `try` along. */
function removeHandler(file: SourceFile, handler: ast.Handler): Fix {
  const attempt = handler.$container;
  const change =
    attempt.handlers.length > 1
      ? removal(file, spanOfNode(handler))
      : attempt.body.statements.length > 0
        ? unwrapped(file, attempt, attempt.body)
        : removal(file, spanOfNode(attempt));
  return { title: 'Remove this handler', changes: changesIn(file, change), preferred: true };
}

function withoutBranch(file: SourceFile, message: AstNode): Replacement[] {
  const block = message.$container;
  const choice = block?.$container;
  if (!block || !ast.isChoice(choice) || message.$containerIndex !== 0) return [];
  const other = choice.branches[1 - (block.$containerIndex ?? 0)];
  return choice.branches.length === 2 && other.ranges.length === 0
    ? [unwrapped(file, choice, other)]
    : withoutItem(file, block, choice.branches);
}

/** Takes an item out of a list, with the `or` or the comma that sets it off. Comments on the other items stay. */
function withoutItem(file: SourceFile, item: AstNode, items: readonly AstNode[]): Replacement[] {
  if (items.length < 2) return [];
  const { tokens, comments } = file;
  const { start, end } = spanOfNode(item);
  const isFirst = item === items[0];
  const separator = tokens[isFirst ? firstFrom(tokens, end) : firstFrom(tokens, start) - 1];
  if (isFirst) {
    const next = Math.min(
      spanOfNode(items[1]).start,
      comments[firstFrom(comments, endOf(separator))]?.startOffset ?? Infinity,
    );
    return [{ start, end: next, text: '' }];
  }
  const own = removal(file, { start, end });
  const joint = removal(file, { start: separator.startOffset, end: endOf(separator) });
  return joint.end < own.start ? [joint, own] : [removal(file, { start: separator.startOffset, end })];
}

/** Puts what one of its blocks holds in the place of a whole statement. */
function unwrapped(file: SourceFile, statement: ast.Choice | ast.Try, branch: ast.Block): Replacement {
  const layout = Layout.of(file);
  const whole = spanOfNode(statement);
  const { start, end } = spanOfNode(branch);
  const inner = layout.indentAt(spanOfNode(branch.statements[0]).start);
  const outer = layout.indentAt(whole.start);
  const content = file.textDocument
    .getText()
    .slice(start + 1, end - 1)
    .trim();
  const text = content.replace(/(?<=[\r\n])[ \t]+/g, (indent) =>
    indent.startsWith(inner) ? outer + indent.slice(inner.length) : indent,
  );
  const endsInComment =
    contentEndBefore(file, end - 1) > spanOfNode(branch.statements[branch.statements.length - 1]).end;
  return {
    ...whole,
    text: endsInComment && layout.endOfLineAfter(whole.end) === undefined ? text + layout.lineBreak(whole.start) : text,
  };
}

/** Removes a span with the white space before it, unless that would pull what follows into a comment. */
function removal(file: SourceFile, { start, end }: Span): Replacement {
  const from = contentEndBefore(file, start);
  const comment = file.comments[firstFrom(file.comments, start) - 1];
  const followsComment = comment !== undefined && endOf(comment) >= from;
  const restIsBlank = /^[ \t]*(?:[\r\n]|$)/.test(file.textDocument.getText().slice(end));
  return { start: followsComment ? (restIsBlank ? endOf(comment) : start) : from, end, text: '' };
}
