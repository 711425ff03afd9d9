import { CRASH } from '@crashstop/core';
import { ast, importedFiles, nameOfWord, type SourceFile } from '@crashstop/language';
import { AstUtils } from 'langium';
import { farewellOf, type Farewell } from '../search/farewells.js';

/** Ways to say each kind of news, for when the plainest is taken. */
const NEWS: Readonly<Record<Farewell['news'], readonly string[]>> = {
  crashed: ['crashed', 'failed', 'down', 'lost', 'gone'],
  gaveUp: ['gave up', 'quit', 'left', 'withdrew'],
  finished: ['finished', 'done', 'ended'],
  chosen: ['chosen', 'taken', 'picked'],
  ready: ['ready', 'waiting', 'present'],
};

/** Names for what a repair adds, spelled as the file spells its own, and used there for nothing else. */
export class FreshWords {
  /** What follows a label that carries nothing. */
  readonly noPayload: string;
  /** How the file writes `crash`. */
  readonly crash: string;
  private readonly taken: Set<string>;
  private readonly claimed = new Map<string, string>();
  private readonly spell: (words: readonly string[]) => string;

  constructor(file: SourceFile) {
    this.taken = new Set(
      [file, ...importedFiles(file)].flatMap(({ tokens }) => tokens.map(({ image }) => nameOfWord(image))),
    );
    const all = AstUtils.streamAst(file.parseResult.value)
      .filter((node) => ast.isMessage(node) || ast.isOption(node))
      .toArray();
    const messages = all.filter(({ label }) => label && label !== CRASH);
    const hasParentheses = ({ $cstNode }: (typeof all)[number]): boolean => /^[^\s(]*\s*\(/.test($cstNode?.text ?? '');
    const empty = messages.filter((message) => ast.isMessage(message) && message.payloads.length === 0);
    const isBare = file.notation === 'mpstk' || empty.filter(hasParentheses).length < empty.length / 2;
    this.noPayload = isBare ? '' : '()';
    this.crash = all.some((message) => message.label === CRASH && hasParentheses(message)) ? `${CRASH}()` : CRASH;
    this.spell = spellingOf(messages.map(({ label }) => label as string));
  }

  /** A farewell's label in this file. Any other label is its own. */
  label(label: string): string {
    const farewell = farewellOf(label);
    if (!farewell) return label;
    return this.claim(
      label,
      NEWS[farewell.news].map((news) => this.spell([...wordsOf(farewell.about), ...wordsOf(news)])),
      (word) => this.spell([...wordsOf(word), 'again']),
    );
  }

  /** The first free one of some capitalised names, for a loop or a block. The same `purpose` gets the same name. */
  name(purpose: string, phrases: readonly string[]): string {
    const names = phrases.map((phrase) => wordsOf(phrase).map(capitalised).join(''));
    return this.claim(purpose, names, (_, count) => `${names[0]}${count}`);
  }

  index(): string {
    return this.claim('index', ['j', 'k', 'm', 'n'], (word) => `${word}j`);
  }

  private claim(purpose: string, words: readonly string[], next: (word: string, count: number) => string): string {
    let word = this.claimed.get(purpose);
    if (word !== undefined) return word;
    word = words.find((candidate) => !this.taken.has(candidate)) ?? words[0];
    for (let count = 2; this.taken.has(word); count++) word = next(word, count);
    this.taken.add(word);
    this.claimed.set(purpose, word);
    return word;
  }
}

function spellingOf(labels: readonly string[]): (words: readonly string[]) => string {
  const mostly = (pattern: RegExp): boolean => labels.filter((label) => pattern.test(label)).length > labels.length / 2;
  const count = (pattern: RegExp): number => labels.filter((label) => pattern.test(label)).length;
  if (mostly(/^\p{Lu}[\p{Lu}\p{N}_]+$/u)) return (words) => words.join('_').toUpperCase();
  if (mostly(/^\p{Lu}/u)) return (words) => words.map(capitalised).join('');
  if (count(/\p{L}_\p{L}/u) > count(/\p{Ll}\p{Lu}/u)) return (words) => words.join('_');
  return ([first, ...rest]) => first + rest.map(capitalised).join('');
}

function wordsOf(phrase: string): string[] {
  const spaced = phrase.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, '$1 $2').toLowerCase();
  const words = spaced.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? [];
  return /^\p{L}/u.test(words[0] ?? '') ? words : ['role', ...words];
}

function capitalised(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}
