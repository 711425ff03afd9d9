import assert from 'node:assert/strict';
import type { CodeLens } from 'vscode-languageserver';
import {
  ASSUMPTIONS_REQUEST,
  PROJECTION_REQUEST,
  type AssumptionsResult,
  type ProjectionResult,
} from '../../src/protocol.js';
import { useEditor, type Document } from '../support/editor.js';

const SHOP = `global protocol Shop(role Buyer, reliable role Seller, reliable role Bank) {
  $0order() from Buyer to Seller; // first
  charge() from Seller to Bank;
}`;

async function argumentOf(document: Document, title: string): Promise<object> {
  const lens = (await document.lenses()).find(({ command }) => command?.title === title) as Required<CodeLens>;
  return lens.command.arguments?.[0];
}

describe('repairs, assumptions and projections in the editor', () => {
  const editor = useEditor();

  it('offers checked fixes, each a single edit, and the preferred one leaves the file clean', async () => {
    const document = await editor().open(SHOP);
    const actions = await document.codeActions(document.cursor, ['quickfix']);
    assert.deepEqual(
      actions.map(({ title, isPreferred }) => [title, isPreferred]),
      [
        ['Add a crash branch that stops and tells Bank: all properties hold', true],
        ['Add a crash branch that carries on as if `order` had arrived: all properties hold', false],
        ['Mark Buyer reliable: all properties hold', false],
      ],
    );
    assert.ok(
      actions.every(
        ({ edit, diagnostics }) =>
          edit?.changes?.[document.uri].length === 1 && diagnostics?.[0].code === 'missing-crash-branch',
      ),
    );
    await editor().apply(actions[0].edit);
    await document.save();
    assert.match(document.text, /order\(\) from Buyer to Seller; \/\/ first\n {2}} or \{/);
    assert.deepEqual(await (await document.checked()).diagnostics(), []);
  });

  it('handles all crashes as source.fixAll, from anywhere in the file', async () => {
    const document = await editor().open(SHOP.replaceAll('reliable ', ''));
    const [action, ...others] = await document.codeActions({ line: 0, character: 0 }, ['source.fixAll']);
    assert.deepEqual([action.kind, others], ['source.fixAll', []]);
    await editor().apply(action.edit);
    await document.save();
    assert.deepEqual((await (await document.checked()).lensTitles()).slice(0, 3), [
      '✓ safe',
      '✓ deadlock-free',
      '✓ live',
    ]);
    assert.deepEqual(await document.codeActions({ line: 0, character: 0 }, ['source.fixAll']), []);
  });

  it('answers which roles must be reliable and how many may crash, and applies an answer', async () => {
    const text = `global protocol Read(role Client, role One, role Two) {
      choice at One { value from One to Client; choice at Client { bye from Client to Two; } or { crash from Client to Two; } }
      or { crash from One to Client; choice at Client { get from Client to Two; value from Two to Client; } or { crash from Client to Two; } }
    }`;
    const document = await editor().open(text);
    const { choices } = await editor().request<AssumptionsResult>(
      ASSUMPTIONS_REQUEST,
      await argumentOf(document, 'Assumptions'),
    );
    assert.deepEqual(
      choices.map(({ label }) => label),
      ['One', 'Two', '1 crash'],
    );
    await editor().apply(choices[2].edit);
    assert.match(document.text, /role Two\) tolerates 1 crash \{/);
    await document.change(text.replace('role One', 'reliable role One'));
    const again = await editor().request<AssumptionsResult>(
      ASSUMPTIONS_REQUEST,
      await argumentOf(document, 'Assumptions'),
    );
    assert.equal(again.choices[0].edit, null);
    await editor().apply(again.choices[1].edit);
    assert.match(document.text, /\(role Client, role One, reliable role Two\)/);
  });

  it("gives a role's projection, as the file is now", async () => {
    const document = await editor().open(SHOP);
    const params = await argumentOf(document, 'Project Bank');
    const projection = async () => (await editor().request<ProjectionResult>(PROJECTION_REQUEST, params)).text;
    assert.match(await projection(), /local Bank \{\s+charge\(\) from Seller;\s+\}/);
    await document.change(document.text.replace('charge', 'refund'));
    assert.match(await projection(), /refund\(\) from Seller/);
    await document.change('oops');
    assert.match(await projection(), /has errors/);
  });
});
