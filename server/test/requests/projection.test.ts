import assert from 'node:assert/strict';
import { PROJECTION_REQUEST, type ProjectionResult } from '../../src/protocol.js';
import { useEditor } from '../support/editor.js';

const SHOP = `global protocol Shop(role Buyer, reliable role Seller, reliable role Bank) {
  order() from Buyer to Seller;
  charge() from Seller to Bank;
}`;

describe('projections in the editor', () => {
  const editor = useEditor();

  it("gives a role's projection, as the file is now", async () => {
    const document = await editor().open(SHOP);
    const params = { ...(await document.lensArgument('Project')), role: 'Bank' };
    assert.deepEqual(params.roles, ['Buyer', 'Seller', 'Bank']);
    const projection = async () => (await editor().request<ProjectionResult>(PROJECTION_REQUEST, params)).text;
    assert.match(await projection(), /local Bank \{\s+charge\(\) from Seller;\s+\}/);
    await document.change(document.text.replace('charge', 'refund'));
    assert.match(await projection(), /refund\(\) from Seller/);
    await document.change('oops');
    assert.match(await projection(), /has errors/);
  });
});
