import { BASIC_TYPES, CRASH, entryOf } from '@crashstop/core';
import { ast, memoised, type SourceFile } from '@crashstop/language';
import { GrammarUtils, type AstNode } from 'langium';
import { Namesakes, wordOccurrence, type Link, type NameKind, type NameOccurrence } from './occurrence.js';

/** Where a term stands: in an entry (or in neither, as a global type does), and inside how many payloads. */
interface Setting {
  readonly entry?: ast.Entry;
  readonly payloads: number;
}

export const mpstkNames = memoised(
  (file: SourceFile): { occurrences: readonly NameOccurrence[]; links: readonly Link[] } => new MpstkNames(file),
);

/** The names of a .ctx or .global file, and which of them are the same. */
class MpstkNames {
  readonly occurrences: NameOccurrence[] = [];
  readonly links: Link[] = [];
  private readonly namesakes = new Namesakes(this.links);
  /** The recursion variables in scope; of one name, the innermost is last. */
  private readonly loops = new Map<string, { readonly binder: NameOccurrence; readonly payloads: number }[]>();
  /** Roles and labels outside payloads, each with the key by which a payload's type would compare with it. */
  private readonly comparable: [key: unknown[], occurrence: NameOccurrence][] = [];
  /** Whether a payload mentions a variable from outside it, so that whole entries compare by name. */
  private hasOpenPayload = false;

  constructor(private readonly file: SourceFile) {
    const { entries, global } = file.parseResult.value as ast.MpstkFile;
    for (const entry of entries) {
      this.name(entry, 'session', 'session', true, [entry.session]);
      this.role(entry, 'name', entry.name, { entry, payloads: 0 });
      this.term(entry.type, { entry, payloads: 0 });
    }
    this.term(global, { payloads: 0 });
    for (const [key, occurrence] of this.comparable)
      if (this.hasOpenPayload || this.namesakes.get(key)) this.namesakes.add(key, occurrence);
    this.occurrences.sort((a, b) => a.start - b.start);
  }

  private term(term: ast.Term | undefined, setting: Setting): void {
    const bound: string[] = [];
    for (const { recursions, head } of term?.links ?? []) {
      for (const recursion of recursions) {
        const binder = this.name(recursion, 'name', 'loop', true);
        if (!binder) continue;
        entryOf(this.loops, binder.name, () => []).push({ binder, payloads: setting.payloads });
        bound.push(binder.name);
      }
      if (ast.isPrefix(head)) this.prefix(head, setting);
      else if (ast.isGroup(head)) this.term(head.inner, setting);
      else if (ast.isWord(head))
        this.word(
          head,
          setting,
          setting.payloads > 0 && term?.links.length === 1 && term.$containerProperty !== 'next',
        );
    }
    for (const name of bound) this.loops.get(name)?.pop();
  }

  private word(word: ast.Word, { payloads }: Setting, mayBeBasic: boolean): void {
    if (word.name === 'end' || (mayBeBasic && BASIC_TYPES.has(word.name))) return;
    const use = this.name(word, 'name', 'loop', false);
    const loop = this.loops.get(word.name)?.at(-1);
    if (!use || !loop) return;
    this.links.push([loop.binder, use]);
    this.hasOpenPayload ||= loop.payloads < payloads;
  }

  private prefix(prefix: ast.Prefix, setting: Setting): void {
    const { entry, payloads } = setting;
    this.role(prefix, 'role', prefix.role, setting);
    this.role(prefix, 'receiver', prefix.receiver, setting);
    const receives = prefix.operator === '&';
    const channel = receives
      ? [prefix.role, entry?.name]
      : prefix.receiver === undefined
        ? [entry?.name, prefix.role]
        : [prefix.role, prefix.receiver];
    for (const option of prefix.options) {
      const key = payloads > 0 ? undefined : [entry?.session, ...channel, option.label];
      const label = option.label === CRASH ? undefined : this.name(option, 'label', 'label', true, key);
      if (label && prefix.receiver === undefined)
        this.compare(['action', receives, prefix.role, label.name], label, setting);
      this.term(option.payload, { entry, payloads: payloads + 1 });
      this.term(option.next, setting);
    }
  }

  private role(node: ast.Entry | ast.Prefix, property: string, name: string | undefined, setting: Setting): void {
    const key = setting.payloads > 0 ? undefined : [setting.entry?.session, name];
    // In a global type, a role's first mention stands for its declaration.
    const declares =
      ast.isEntry(node) || (key !== undefined && !setting.entry && !this.namesakes.get(['role', ...key]));
    const role = this.name(node, property, 'role', declares, key);
    if (role) this.compare(['peer', name], role, setting);
  }

  private compare(key: unknown[], occurrence: NameOccurrence, { payloads }: Setting): void {
    if (payloads > 0) this.namesakes.add(key, occurrence);
    else this.comparable.push([key, occurrence]);
  }

  private name(
    node: AstNode,
    property: string,
    kind: NameKind,
    declares: boolean,
    key?: unknown[],
  ): NameOccurrence | undefined {
    const word = GrammarUtils.findNodeForProperty(node.$cstNode, property);
    if (!word) return undefined;
    const occurrence = wordOccurrence(this.file, word, { kind, node, declares });
    this.occurrences.push(occurrence);
    if (key) this.namesakes.add([kind, ...key], occurrence);
    return occurrence;
  }
}
