import assert from 'node:assert/strict';
import { useEditor } from '../support/editor.js';

const SHOP = `global protocol Shop(role Buyer, reliable role Seller, reliable role Bank) {
  $0order() from Buyer to Seller; // first
  charge() from Seller to Bank;
}`;

describe('checked repairs in the editor', () => {
  const editor = useEditor();

  it('offers checked fixes, each a single edit, and the preferred one leaves the file clean', async () => {
    const document = await editor().open(SHOP);
    const actions = await document.codeActions(document.cursor, ['quickfix']);
    assert.deepEqual(
      actions.map(({ title, isPreferred }) => [title, isPreferred]),
      [
        ['Add a crash branch that stops and tells Bank: all properties hold', true],
        ['Treat a crash of Buyer like `order`: all properties hold', false],
        ['Mark Buyer reliable: all properties hold', false],
      ],
    );
    assert.ok(
      actions.every(
        ({ edit, diagnostics }) =>
          edit?.changes?.[document.uri].length === 1 && diagnostics?.[0].code === 'missing-crash-branch',
      ),
    );
    assert.equal(
      actions[0].command?.arguments?.[0][0],
      'If Buyer crashes, Seller tells Bank `buyerCrashed`, and stops.',
    );
    await editor().apply(actions[0].edit);
    await document.save();
    assert.match(document.text, /order\(\) from Buyer to Seller; \/\/ first\n {2}} or \{/);
    assert.deepEqual(await (await document.checked()).diagnostics(), []);
  });

  it('offers a lone missing branch once, even if it is not enough', async () => {
    const document = await editor().open(SHOP.replace(') {', ') ensures never-terminating {'));
    const actions = await document.codeActions(document.cursor, ['quickfix']);
    assert.deepEqual(
      actions.map(({ title, command }) => [title.split(' ')[0], command?.arguments?.[1]]),
      ['Add', 'Treat', 'Mark'].map((verb) => [verb, document.uri]),
    );
  });

  it('handles all crashes as source.fixAll, from anywhere in the file', async () => {
    const document = await editor().open(SHOP.replaceAll('reliable ', ''));
    const [action, ...others] = await document.codeActions({ line: 0, character: 0 }, ['source.fixAll']);
    assert.deepEqual([action.kind, others], ['source.fixAll', []]);
    await editor().apply(action.edit);
    await document.save();
    await document.status('holds');
    assert.deepEqual(await document.codeActions({ line: 0, character: 0 }, ['source.fixAll']), []);
  });
});
