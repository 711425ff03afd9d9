import assert from 'node:assert/strict';
import { variableAt, type Name, type ProcessDefinition } from '@crashstop/core';
import { analyse } from '../../src/index.js';
import { load } from '../support/files.js';

/** For each `x` in the text, in order, the positions in that order of the binders and the uses of its variable. */
function variables(text: string): string[] {
  const {
    processes: { map, declarations },
    file,
  } = analyse(load(text));
  const offset = ({ id }: Name) => file.textDocument.offsetAt(map.locate(id).range.start);
  const names = map.occurrences
    .map(({ name }) => name)
    .filter((name) => name.text === 'x')
    .sort((a, b) => offset(a) - offset(b));
  const positions = (some: Name[]) =>
    some
      .map((name) => names.indexOf(name))
      .sort()
      .join('');
  return names
    .map((name) => variableAt(map.definitions.get(declarations[0]) as ProcessDefinition, name))
    .map(({ binders, uses }) => `${positions(binders)}:${positions(uses)}`);
}

describe('the variable of an occurrence', () => {
  it('ends where the name is bound again', () => {
    assert.deepEqual(variables('process p(x: int) { let x = x + 1; print(x); }'), ['0:2', '1:3', '0:2', '1:3']);
  });

  it('keeps the binders of two branches apart, unless a use after them joins them', () => {
    assert.deepEqual(variables('process p() { receive c[A] { a(x) { print(x); } b(x) { } } }'), ['0:1', '0:1', '2:']);
    assert.deepEqual(variables('process p() { receive c[A] { a(x) { } b(x) { } } print(x); }'), [
      '01:2',
      '01:2',
      '01:2',
    ]);
  });

  it('reaches round a loop', () => {
    assert.equal(variables('process p() { let x = 0; rec L { print(x); let x = 1; continue L; } }')[0], '02:1');
  });
});
