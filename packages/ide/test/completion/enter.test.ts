import assert from 'node:assert/strict';
import { load } from '../../../language/test/support/files.js';
import { completionsAt } from '../../src/index.js';

const SHOP = `global protocol Shop(reliable role Buyer, reliable role Seller) {
  choice at Buyer { order from Buyer to Seller; } or { leave from Buyer to Seller; }
}
`;
const inProcess = (body: string) => `${SHOP}process seller(c: Shop@Seller) {\n  ${body}\n}`;
const items = (marked: string, trigger?: string) =>
  completionsAt(load(marked.replace('$0', '')), marked.indexOf('$0'), { snippets: true, trigger, workspace: () => [] });

describe('Enter after `{` or `;`', () => {
  it('finds no list open, since no item matches either', () => {
    for (const marked of [
      '$0',
      'protocol P(role A) { $0 }',
      'protocol P(role A) { local A { choice at A { } $0 } }',
      inProcess('$0'),
      inProcess('if true { } $0'),
      inProcess('receive c[Buyer] $0'),
    ]) {
      assert.ok(
        items(marked).some(({ label }) => label.includes('{')),
        marked,
      );
      for (const { label, filterText = label } of items(marked)) assert.doesNotMatch(filterText, /[{};]/);
    }
  });

  it('finds none that a trigger character opened where the line may end', () => {
    for (const [marked, trigger] of [
      [inProcess('receive c[Buyer] { $0 }'), ' '],
      [inProcess('print(1); $0'), ' '],
      [inProcess('receive c[Buyer[1]$0]'), ']'],
      [inProcess('print("a"$0'), '"'],
      ['protocol P(role A[2]) { local A[i] $0 }', ' '],
    ])
      assert.deepEqual(items(marked, trigger), [], marked);
    assert.equal(items(inProcess('receive c[Buyer] $0'), ' ').length, 1);
  });
});
