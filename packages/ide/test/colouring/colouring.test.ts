import assert from 'node:assert/strict';
import { load } from '../../../language/test/support/files.js';
import { colouredSpans } from '../../src/index.js';

describe('semantic colours', () => {
  it('tell the new words as keywords from the same words as names', () => {
    const text = `const on = 1;
      global protocol P(role try, role if[on]) { rule const: possibly for; for for in 1..on { for() from try to if[for]; } }`;
    const words = colouredSpans(load(text), true).map(
      ({ start, end, colour, isConstant }) => `${text.slice(start, end)}:${isConstant ? 'constant' : colour}`,
    );
    assert.equal(
      words.filter((word) => /^(?:const|on|try|if|for):/.test(word)).join(' '),
      'const:keyword on:constant try:class if:class on:constant const:property for:enumMember ' +
        'for:keyword for:constant on:constant for:enumMember try:class if:class for:constant',
    );
  });
});
