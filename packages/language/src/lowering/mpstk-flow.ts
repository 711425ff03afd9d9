import { BASIC_TYPES, CRASH, type NodeId, type Payload } from '@crashstop/core';
import type { AstNode } from 'langium';
import * as ast from '../generated/ast.js';
import type { Code } from '../problems/codes.js';
import type { Problem } from '../problems/problem.js';
import { END, Flow, type PointId } from './flow.js';
import { problemAtHead } from '../problems/heads.js';
import { CRASH_PAYLOAD, selfMessage, SENT_CRASH } from '../expansion/statement-rules.js';
import type { TypeStore } from './type-store.js';

/** The recursion variables in scope, innermost first. */
interface Binding {
  readonly name: string;
  readonly point: PointId;
  readonly outer: Binding | undefined;
}

/** Whose type is being read: a role's, a payload's (whose role has no name), or nobody's in a global type. */
export interface Viewpoint {
  readonly owner?: string;
  readonly roleName: (written: string) => string;
}

export const AS_WRITTEN = (written: string): string => written;
const IN_PAYLOAD: Viewpoint = { owner: '', roleName: AS_WRITTEN };

/** Builds the control flow of mpstk's terms: local types in one flow, a global type in another. */
export class MpstkFlow {
  readonly local = new Flow();
  readonly global = new Flow();
  readonly problems: Problem[] = [];
  /** Each payload's reserved node, and where its type starts in the local flow. */
  readonly payloadTypes = new Map<NodeId, PointId>();
  /** Every role that is mentioned outside a payload, with its first mention. */
  readonly mentions = new Map<string, ast.Prefix>();
  private readonly payloads = new Map<ast.Option, readonly Payload[]>();

  constructor(private readonly store: TypeStore) {}

  /** Reads an entry's payloads with role names as written, so that they compare across sessions. */
  readPayloadsOf(term: ast.Term): void {
    this.term(term, IN_PAYLOAD, undefined);
  }

  term(term: ast.Term, view: Viewpoint, outer?: Binding): PointId {
    const flow = view.owner === undefined ? this.global : this.local;
    const start = flow.addJump(term);
    let open: PointId | undefined = start;
    let scope = outer;
    for (const link of term.links) {
      if (open === undefined) {
        this.report('syntax', link, 'Nothing can follow here: put the continuation inside each branch.');
        break;
      }
      for (const recursion of link.recursions) {
        const point = flow.addJump(recursion);
        flow.aim(open, point);
        open = point;
        scope = { name: recursion.name, point, outer: scope };
      }
      const { head } = link;
      const next: PointId | undefined = ast.isPrefix(head) && !head.braced ? flow.addJump(link) : undefined;
      if (ast.isPrefix(head)) flow.aim(open, this.prefix(head, next ?? END, flow, view, scope));
      else
        flow.aim(
          open,
          ast.isGroup(head) ? this.term(head.inner, view, scope) : flow.addJump(head, this.word(head, scope)),
        );
      open = next;
    }
    return start;
  }

  private word(word: ast.Word, scope: Binding | undefined): PointId {
    if (word.name === 'end') return END;
    for (let binding = scope; binding; binding = binding.outer) if (binding.name === word.name) return binding.point;
    const choices = ast.isOption(word.$container.$container.$container)
      ? '`end`, `int`, `bool`, `str`, `unit`'
      : '`end`';
    this.report(
      'unknown-name',
      word,
      `There is no recursion variable ${word.name} here. Bind it with \`μ(${word.name})\`, or write ${choices} or an action.`,
    );
    return END;
  }

  private prefix(prefix: ast.Prefix, next: PointId, flow: Flow, view: Viewpoint, scope: Binding | undefined): PointId {
    const { owner } = view;
    if ((prefix.receiver === undefined) === (owner === undefined)) {
      const expected =
        owner === undefined
          ? 'A global type has interactions such as `p→q:label`'
          : 'A local type has actions such as `q⊕label` and `q&label`';
      this.report('misplaced-statement', prefix, `${expected}.`);
      return next;
    }
    const role = view.roleName(prefix.role);
    const [from, to] =
      prefix.receiver !== undefined
        ? [role, prefix.receiver]
        : prefix.operator === '&'
          ? [role, owner as string]
          : [owner as string, role];
    if (from === to) this.report('self-message', prefix, selfMessage(from));
    if (view !== IN_PAYLOAD)
      for (const name of [from, to]) if (!this.mentions.has(name)) this.mentions.set(name, prefix);
    const branches = prefix.options.map((option) => {
      const { label } = option;
      // Variables of a global type are no local types, so its payloads must be closed.
      const payloads = this.payloadsOf(option, owner === undefined ? undefined : scope);
      if (label === CRASH && from === owner) this.report('sent-crash', option, SENT_CRASH);
      if (label === CRASH && payloads.some((payload) => payload.kind !== 'basic' || payload.name !== 'unit'))
        this.report('crash-payload', option, CRASH_PAYLOAD);
      const after = option.next ? this.term(option.next, view, scope) : next;
      return {
        start: flow.add({
          kind: 'message',
          from,
          to,
          owner,
          label,
          payloads: label === CRASH ? [] : payloads,
          next: after,
          origin: option,
        }),
        origin: option,
      };
    });
    return flow.add({ kind: 'choice', at: from, branches, origin: prefix });
  }

  private payloadsOf(option: ast.Option, scope: Binding | undefined): readonly Payload[] {
    const payloads = this.payloads.get(option) ?? (option.payload ? this.payload(option.payload, scope) : []);
    this.payloads.set(option, payloads);
    return payloads;
  }

  /** `end` is the payload that may be left out. `unit` is a type like any other here, as it is in mpstk. */
  private payload(term: ast.Term, scope: Binding | undefined): Payload[] {
    const word = soleWord(term);
    if (word === 'end') return [];
    const basic = BASIC_TYPES.get(word ?? '');
    if (basic && basic !== 'real') return [{ kind: 'basic', name: basic }];
    const node = this.store.reserve();
    this.payloadTypes.set(node, this.term(term, IN_PAYLOAD, scope));
    return [{ kind: 'endpoint', node }];
  }

  private report(code: Code, node: AstNode, message: string): void {
    this.problems.push(problemAtHead('error', code, node, message));
  }
}

function soleWord({ links }: ast.Term): string | undefined {
  const [{ head }] = links;
  if (links.length > 1 || ast.isPrefix(head)) return undefined;
  return ast.isGroup(head) ? soleWord(head.inner) : head.name;
}
