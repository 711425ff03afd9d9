import { Subtyping, type Role } from '@crashstop/core';
import type * as ast from '../generated/ast.js';
import { LIMITS } from '../limits.js';
import { distinctProblems } from '../problems/distinct.js';
import { errorAt, isError, problemAt, relatedAt, type Problem } from '../problems/problem.js';
import { Interactions } from './interactions.js';
import { AS_WRITTEN, MpstkFlow } from './mpstk-flow.js';
import { projectRole } from './projection.js';
import type { TypeStore } from './type-store.js';
import type { PointId } from './flow.js';

export interface LoweredMpstk {
  /** Absent if the file has errors. */
  readonly roles?: readonly Role[];
  readonly problems: readonly Problem[];
}

/** The role of an entry: `p`, or `s[p]` in a file with several sessions. */
function entryRoleNamer(entries: readonly ast.Entry[]): (session: string, role: string) => string {
  const severalSessions = entries.some(({ session }) => session !== entries[0].session);
  return (session, role) => (severalSessions ? `${session}[${role}]` : role);
}

export function lowerContext(entries: readonly ast.Entry[], store: TypeStore): LoweredMpstk {
  const flows = new MpstkFlow(store);
  const nameIn = entryRoleNamer(entries);
  const byName = new Map<string, ast.Entry>();
  const starts = entries.map((entry) => {
    const owner = nameIn(entry.session, entry.name);
    const first = byName.get(owner);
    const place = { node: entry, property: 'name' };
    if (first)
      flows.problems.push(
        errorAt('duplicate-name', place, `${owner} has two entries.`, [
          relatedAt({ ...place, node: first }, 'The other one is here.'),
        ]),
      );
    else byName.set(owner, entry);
    if (owner !== entry.name) flows.readPayloadsOf(entry.type);
    return flows.term(entry.type, { owner, roleName: (role) => nameIn(entry.session, role) });
  });
  const { nodes, problems } = addLocalTypes(flows, starts, store);
  for (const [peer, prefix] of flows.mentions) {
    if (!byName.has(peer))
      problems.push(
        problemAt(
          'warning',
          'unknown-peer',
          { node: prefix, property: 'role' },
          `${peer} has no entry, so it never answers.`,
        ),
      );
  }
  if (entries.length > LIMITS.roles) problems.push(tooManyRoles(entries[LIMITS.roles]));
  const roles = entries.map((entry, index) => ({
    name: nameIn(entry.session, entry.name),
    reliable: !entry.unreliable,
    start: nodes[index],
  }));
  return { problems, roles: problems.some(isError) ? undefined : roles };
}

export function lowerGlobalType(term: ast.Term, store: TypeStore): LoweredMpstk {
  const flows = new MpstkFlow(store);
  const interactions = new Interactions(flows.global);
  const start = interactions.resolve(flows.term(term, { roleName: AS_WRITTEN }));
  const problems = [...addLocalTypes(flows, [], store).problems, ...interactions.problems];
  if (flows.mentions.size > LIMITS.roles) problems.push(tooManyRoles([...flows.mentions.values()][LIMITS.roles]));
  if (problems.length > 0) return { problems };
  const subtyping = new Subtyping(store.graph);
  const roles: Role[] = [];
  for (const [name, prefix] of flows.mentions) {
    const node = projectRole(
      { interactions, start, samePayloads: (a, b) => subtyping.samePayloads(a, b) },
      name,
      { node: prefix, property: 'role' },
      store,
    );
    if (typeof node === 'number') roles.push({ name, reliable: true, start: node });
    else problems.push(node);
  }
  return { problems, roles: problems.length > 0 ? undefined : roles };
}

function addLocalTypes(
  flows: MpstkFlow,
  starts: readonly PointId[],
  store: TypeStore,
): { nodes: number[]; problems: Problem[] } {
  const interactions = new Interactions(flows.local);
  const nodes = starts.map((start) => interactions.resolve(start));
  const payloads = [...flows.payloadTypes].map(([reserved, start]) => [reserved, interactions.resolve(start)]);
  const ids = store.addLocal(interactions);
  for (const [reserved, node] of payloads) store.define(reserved, ids[node]);
  return {
    nodes: nodes.map((node) => ids[node]),
    problems: distinctProblems([...flows.problems, ...interactions.problems]),
  };
}

function tooManyRoles(node: ast.Entry | ast.Prefix): Problem {
  return errorAt('limit', node, `A protocol can have at most ${LIMITS.roles} roles.`);
}
