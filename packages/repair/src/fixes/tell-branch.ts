import { CRASH, writeName } from '@crashstop/core';
import {
  analyse,
  ast,
  listOf,
  protocolAround,
  quoteLabel,
  withText,
  type Problem,
  type SourceFile,
} from '@crashstop/language';
import { AstUtils, type AstNode } from 'langium';
import type { Budget } from '../search/budget.js';
import { declaredName, farewellLabel } from '../search/farewells.js';
import { nameIn } from '../writing/dialect.js';
import { Draft, spanOfNode } from '../writing/draft.js';
import { FreshWords } from '../writing/fresh-words.js';
import { groupedBy, siblingsOf, textOf } from '../writing/source.js';
import { tidied } from '../writing/tidy.js';

/** One new message, in the branch that starts with `after`. */
interface Telling {
  readonly after: string;
  readonly teller: string;
  readonly role: string;
  readonly label: string;
}

export interface Told {
  readonly file: SourceFile;
  readonly roles: readonly string[];
  readonly decisions: readonly string[];
}

/**
 * Makes a file's global protocols projectable, by telling each role that cannot tell the branches of a choice apart
 * which one was taken. Nothing unless that mends them all.
 */
export function withBranchesTold(start: SourceFile, budget: Budget): Told | undefined {
  let file = start;
  const tellings: Telling[] = [];
  for (let [problem] = confusions(file); problem; [problem] = confusions(file)) {
    const { node: choice, role } = problem;
    if (!ast.isChoice(choice) || role === undefined || budget.isSpent) return undefined;
    const before = file;
    const place = choicesOf(file).indexOf(choice);
    const isMended = (changed: SourceFile): boolean => {
      const errors = analyse(changed).problems.filter(({ severity }) => severity === 'error');
      const known = new Set(analyse(before).problems.map(({ code }) => code));
      const same = choicesOf(changed)[place];
      return errors.every(({ code, node, role: other }) => known.has(code) && !(node === same && other === role));
    };
    const found = waysToTell(file, choice, role).find(({ text }) => isMended((file = withText(before, text))));
    if (!found) return undefined;
    tellings.push(...found.tellings);
  }
  const decisions = [...groupedBy(tellings, ({ after, teller, label }) => `${after} ${teller} ${label}`).values()].map(
    (all) => {
      const [{ after, teller, label }] = all;
      return `After ${quoteLabel(after)}, ${teller} tells ${listOf(all.map(({ role }) => role))} ${quoteLabel(label)}.`;
    },
  );
  if (tellings.length === 0) return undefined;
  const roles = [...new Set(tellings.map(({ role }) => role))];
  return { file: withText(start, tidied(start, file)), roles, decisions };
}

function confusions(file: SourceFile): Problem[] {
  return analyse(file).problems.filter(({ code }) => code === 'not-projectable');
}

function choicesOf(file: SourceFile): AstNode[] {
  return AstUtils.streamAst(file.parseResult.value).filter(ast.isChoice).toArray();
}

/** The fewest new messages first. A branch may do without one if the role hears from the teller first anyway. */
function waysToTell(file: SourceFile, choice: ast.Choice, actual: string): { text: string; tellings: Telling[] }[] {
  const heads = headsOf(choice);
  const declared = protocolAround(choice)?.roles.map(({ name }) => name) ?? [];
  // A called protocol may know the role by another name.
  const roles = declared.includes(declaredName(actual)) ? [declaredName(actual)] : declared;
  const chooser = heads.some(({ label }) => label === CRASH) ? [] : [textOf(choice.at)];
  const tellers = [...new Set([...heads.map(({ to }) => textOf(to[0])), ...chooser])];
  const ways = roles.flatMap((role) =>
    tellers.flatMap((teller) =>
      [heads.flatMap((head) => lackingFrom(head, role, teller)), heads].flatMap((lacking) =>
        [false, true].map((isFresh) => {
          const [draft, words] = [new Draft(file), new FreshWords(file)];
          const tellings = lacking.map((head): Telling => {
            const after = head.label ?? '';
            const label = labelFor(head, words, isFresh);
            const line = `${label}${words.noPayload} from ${teller} to ${nameIn(file, role)};`;
            draft.follow(spanOfNode(head), [line]);
            return { after, teller, role, label };
          });
          return { text: draft.toString(), tellings };
        }),
      ),
    ),
  );
  return ways.filter(({ tellings }) => tellings.length > 0).sort((a, b) => a.tellings.length - b.tellings.length);
}

/** The branch's own label, unless a rule speaks of that and would count the new message too. */
function labelFor(head: ast.Message, words: FreshWords, isFresh: boolean): string {
  const { label = '', from } = head;
  if (label === CRASH) return words.label(farewellLabel('crashed', from?.role.$refText ?? ''));
  const isRuled = protocolAround(head)?.rules.some((rule) =>
    textOf(rule)
      .split(/[^\p{L}\p{N}_]+/u)
      .includes(label),
  );
  const isWord = /^[\p{L}_][\p{L}\p{N}_]*$/u.test(label) && writeName(label) === label;
  return isWord && !isFresh && !isRuled ? label : words.label(farewellLabel('chosen', label || 'branch'));
}

function headsOf({ branches }: ast.Choice): ast.Message[] {
  return branches.flatMap(({ statements: [first] }) =>
    ast.isChoice(first) ? headsOf(first) : ast.isMessage(first) ? [first] : [],
  );
}

/** The heads of the branches, at or below one, in which a role does not hear from the teller before all else. */
function lackingFrom(head: ast.Message, role: string, teller: string): ast.Message[] {
  const mentions = (node: AstNode): boolean =>
    AstUtils.streamAst(node).some((use) => ast.isRoleUse(use) && use.role.$refText === role);
  const first = siblingsOf(head).find(mentions);
  if (ast.isChoice(first) && textOf(first.at) !== role)
    return headsOf(first).flatMap((inner) => lackingFrom(inner, role, teller));
  return ast.isMessage(first) && first.from && textOf(first.from) === teller ? [] : [head];
}
