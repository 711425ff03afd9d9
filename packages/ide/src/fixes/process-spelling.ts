import { memberNamed, quoteLabel, writeLabel, writeName, type ProcessProblem } from '@crashstop/core';
import { ast, closestName, indicesAround, UNBOUND, type Occurrence, type Processes } from '@crashstop/language';
import { constantsIn, expressionFor } from '../skeletons/indices.js';
import { changesIn, spanOfRange, type Replacement } from '../text/text-edit.js';
import { insertion, spanOfNode, type Fix } from './fix.js';

const MOST_ALTERNATIVES = 5;

/** "Change to …", for a label, a role or a variable in a process. `problems` are those of one place, in each copy. */
export function respellings(processes: Processes, problems: readonly ProcessProblem[]): Fix[] {
  const { file, map } = processes;
  const [{ at, code, alternatives = [] }] = problems;
  const node = map.nodeOf(at);
  const occurrence = map.occurrences.find(
    ({ kind, name }) => map.nodeOf(name.id) === node && (kind === 'variable') === (code === 'unknown-variable'),
  );
  const written = occurrence?.name.text;
  const span = spanOfRange(file, map.locate(at).range);
  const names =
    code === 'unknown-variable'
      ? likelyVariable(processes, occurrence)
      : [...new Set(alternatives.map((name) => (ast.isRoleName(node) && memberNamed(name)?.family) || name))];
  const closest = closestName(written ?? '', names);
  // A branch that can never run may well be meant as it is written.
  if (code === 'unreachable-branch' && closest === undefined) return [];
  const likely = closest ?? (names.length === 1 ? names[0] : undefined);

  const replacementFor = (name: string): Replacement | undefined => {
    if (code === 'unknown-variable') return { ...span, text: writeName(name) };
    if (ast.isRoleName(node)) return roleReplacement(processes, problems, node, name);
    // An empty label is located at its parenthesis, and needs one where a label had none.
    if (written === undefined) return insertion(span.start, writeLabel(name));
    const hasParentheses = name !== '' || /^\s*\(/.test(file.textDocument.getText().slice(span.end));
    return { ...span, text: hasParentheses ? writeLabel(name) : '()' };
  };
  return names
    .toSorted((a, b) => Number(b === likely) - Number(a === likely))
    .slice(0, MOST_ALTERNATIVES)
    .flatMap((name) => {
      const replacement = replacementFor(name);
      if (!replacement) return [];
      const shown = ast.isRoleName(node) ? replacement.text.replaceAll('`', '') : name;
      return {
        title: `Change to ${quoteLabel(shown)}`,
        changes: changesIn(file, replacement),
        preferred: name === likely,
      };
    });
}

/** A member gets the index that the protocol wants in every copy, or else keeps the one that it has. */
function roleReplacement(
  processes: Processes,
  problems: readonly ProcessProblem[],
  node: ast.RoleName,
  name: string,
): Replacement | undefined {
  const wanted = problems.map(({ at, alternatives = [] }) => ({
    bindings: processes.map.copyOf(at)?.bindings ?? UNBOUND,
    numbers: alternatives.map(memberNamed).flatMap((member) => (member?.family === name ? member.number : [])),
  }));
  if (wanted[0].numbers.length === 0) return { ...spanOfNode(node), text: writeName(name) };
  const kept = node.name === name ? undefined : node.index?.$cstNode?.text;
  const samples = wanted.map(({ bindings, numbers }) => ({ bindings, value: numbers[0] }));
  const fitted = wanted.every(({ numbers }) => numbers.length === 1) && expressionFor(samples, constantsIn(processes));
  const index = kept ?? fitted;
  return index ? { ...spanOfNode(node), text: `${writeName(name)}[${index}]` } : undefined;
}

function likelyVariable({ map }: Processes, use: Occurrence | undefined): string[] {
  if (!use) return [];
  const binders = map.occurrences.filter(({ kind, process }) => kind === 'binder' && process === use.process);
  const names = [
    ...binders.map(({ name }) => name.text),
    ...indicesAround(map.nodeOf(use.name.id)).map(({ name }) => name),
  ];
  const likely = names.includes(use.name.text) ? undefined : closestName(use.name.text, names);
  return likely === undefined ? [] : [likely];
}
