import assert from 'node:assert/strict';
import { CRASH, findBranch, reachableNodes, StepRules, type NodeId, type Protocol } from '@crashstop/core';
import { analyse, isError, type SourceFile } from '@crashstop/language';

/** Holds a file that was repaired by default to all that a repair promises, whether or not it came out live. */
export function assertKeepsPromises(original: SourceFile, repaired: SourceFile) {
  const text = repaired.textDocument.getText();
  const errors = analyse(repaired).problems.filter(isError);
  assert.deepEqual(
    errors.map(({ message }) => message),
    [],
  );
  const [before, after] = [original, repaired].map((file) => analyse(file).protocols[0].protocol);
  assertSameWithoutCrashes(before, after);
  assertInventsNothing(before, after);

  const ownLines = new Set(linesOf(original).map((line) => line.trim()));
  for (const line of linesOf(repaired)) assert.ok(line.length <= 120 || ownLines.has(line.trim()), `too wide: ${line}`);
  const words = (file: SourceFile) => [...file.tokens, ...file.comments].map(({ image }) => image);
  const left = words(repaired);
  for (const word of words(original))
    assert.ok(left.includes(word) && left.splice(left.indexOf(word), 1), `lost: ${word}`);
  if (original.notation === 'scribble') assert.doesNotMatch(text, /\bend;|\btry\b/);
}

const linesOf = ({ textDocument }: SourceFile) => textDocument.getText().split(/\r?\n/);

/** With no crash, the two take the same steps and leave the same roles waiting, state by state. */
function assertSameWithoutCrashes(before: Protocol, after: Protocol) {
  const [left, right] = [new StepRules(before), new StepRules(after)];
  const pairs = new Map([['', [left.initial, right.initial]]]);
  for (const [a, b] of pairs.values()) {
    assert.deepEqual(right.waitingRoles(b), left.waitingRoles(a));
    assert.deepEqual(new Set(right.moves(b).map(({ step }) => step)), new Set(left.moves(a).map(({ step }) => step)));
    for (const { step, target } of left.moves(a)) {
      const pair = [target, right.after(b, step) ?? []];
      pairs.set(JSON.stringify(pair), pair);
    }
  }
}

/** After a branch that its type did not have, a role sends none of the user's labels. */
function assertInventsNothing(before: Protocol, after: Protocol) {
  const labelsOf = ({ nodes }: Protocol, ids: NodeId[], kinds: string[]) =>
    ids
      .map((id) => nodes[id])
      .flatMap((node) =>
        kinds.includes(node.kind) && 'branches' in node ? node.branches.map(({ label }) => label) : [],
      );
  const own = new Set(labelsOf(before, [...before.nodes.keys()], ['send', 'receive']));
  own.delete(CRASH);
  const pairs = new Map(before.roles.map(({ start }, index) => [`${index}`, [start, after.roles[index].start]]));
  for (const [was, is] of pairs.values()) {
    const [old, node] = [before.nodes[was], after.nodes[is]];
    for (const { label, next } of node.kind === 'end' ? [] : node.branches) {
      const kept = old.kind === 'end' ? undefined : findBranch(old, label);
      const sent = kept ? [] : labelsOf(after, reachableNodes(after.nodes, [next]), ['send']);
      assert.deepEqual(
        sent.filter((each) => own.has(each)),
        [],
        `invented after ${label}`,
      );
      if (kept) pairs.set(`${kept.next} ${next}`, [kept.next, next]);
    }
  }
}
