import assert from 'node:assert/strict';
import {
  commands,
  ConfigurationTarget,
  languages,
  Position,
  window,
  workspace,
  WorkspaceEdit,
  type CompletionList,
} from 'vscode';
import { closeAll, create, eventually, hasLens, hasProblems, quickFixesAt, rangeOf, uriOf, write } from './editor.js';

/** If Shop merely stops when Customer crashes, Bank is left waiting. */
const CHECKOUT = `protocol Checkout(role Customer, reliable role Shop, reliable role Bank) {
  local Customer {
    pay(int) to Shop;
  }
  local Shop {
    pay(int) from Customer;
    charge(int) to Bank;
  }
  local Bank {
    // Books the payment.
    charge(int) from Shop;
  }
}
`;

const blockOf = (text, role) => new RegExp(`local ${role} \\{.*?\\n  \\}`, 's').exec(text)[0];

describe('editing in VS Code', () => {
  afterEach(closeAll);

  it('applies a repair that changes two roles, as a single undo', async () => {
    const document = await create('repair.mpst', CHECKOUT);
    await hasLens(document, /✗ fails/);
    const fix = await eventually(async () => {
      const fixes = await quickFixesAt(document, rangeOf(document, 'pay(int) from Customer'));
      return fixes.find(({ isPreferred }) => isPreferred) ?? assert.fail('No preferred fix');
    });
    assert.match(fix.title, /Bank.*all properties hold/);
    assert.ok(await workspace.applyEdit(fix.edit));
    assert.match(blockOf(document.getText(), 'Shop'), /crash from Customer;\s+\S+ to Bank;/);
    assert.match(blockOf(document.getText(), 'Bank'), /choice at Shop/);
    assert.match(document.getText(), /Books the payment/);
    await document.save();
    await hasLens(document, /✓ holds/);
    await hasProblems(document);

    await commands.executeCommand('undo');
    await eventually(() => assert.equal(document.getText(), CHECKOUT));
  });

  it('handles all crashes with one command', async () => {
    const document = await create('all.mpst', CHECKOUT.replace('reliable role Shop', 'role Shop'));
    await hasProblems(document, 'missing-crash-branch', 'missing-crash-branch');
    await commands.executeCommand('crashstop.fixAll');
    await document.save();
    await hasLens(document, /✓ holds/);
    await hasProblems(document);
  });

  it('applies the assumption that is picked', async () => {
    const document = await create('assume.mpst', CHECKOUT);
    const lens = await hasLens(document, /Assumptions/);
    const picking = commands.executeCommand(lens.command, ...lens.arguments);
    await eventually(async () => {
      await commands.executeCommand('workbench.action.acceptSelectedQuickOpenItem');
      assert.match(document.getText(), /reliable role Customer/);
    });
    await picking;
  });

  it('renames a role in a protocol, and in the processes of a file that imports it', async () => {
    const protocol = await create('checkout.mpst', CHECKOUT.replace('role Customer', 'reliable role Customer'));
    const user = await create(
      'customer.mpst',
      'import "./checkout.mpst";\nprocess customer(c: Checkout@Customer) { send c[Shop] pay(1); }\n',
    );
    await hasLens(protocol, /✓ holds/);
    const at = rangeOf(protocol, 'Shop').start;
    const edit = await commands.executeCommand<WorkspaceEdit>(
      'vscode.executeDocumentRenameProvider',
      protocol.uri,
      at,
      'Store',
    );
    assert.ok(await workspace.applyEdit(edit));
    assert.doesNotMatch(protocol.getText(), /Shop/);
    assert.match(user.getText(), /send c\[Store\] pay/);
    await workspace.saveAll();
    await hasLens(protocol, /✓ holds/);
    await hasProblems(user);
  });

  it('updates an import when its file is moved', async () => {
    await write('moving.mpst', 'type T;\n');
    const user = await create('staying.mpst', 'import "./moving.mpst";\nprocess p(x: T) { }\n');
    await hasProblems(user);
    const move = new WorkspaceEdit();
    move.renameFile(uriOf('moving.mpst'), uriOf('types/moved.mpst'));
    assert.ok(await workspace.applyEdit(move));
    await eventually(() => assert.match(user.getText(), /import "\.\/types\/moved\.mpst";/));
    await hasProblems(user);
  });

  it('keeps to the language mode that the user picks', async () => {
    const document = await create('context.mpst', 's[p]: q⊕m, s[q]: p&m\n');
    await hasLens(await languages.setTextDocumentLanguage(document, 'mpstk'), /✓ holds/);
  });

  it('generates TypeScript beside a protocol, and opens it', async () => {
    // Opening a .ts file would have VS Code fetch typings from npm.
    await workspace
      .getConfiguration('typescript')
      .update('disableAutomaticTypeAcquisition', true, ConfigurationTarget.Global);
    await create('generated.mpst', CHECKOUT.replace('role Customer', 'reliable role Customer'));
    await commands.executeCommand('crashstop.generate');
    await eventually(() =>
      assert.ok(window.visibleTextEditors.some(({ document }) => /export const Checkout\b/.test(document.getText()))),
    );
  });

  it('starts a file from a snippet that passes the check', async () => {
    const document = await create('snippet.mpst', '');
    const snippet = await eventually(async () => {
      const { items } = await commands.executeCommand<CompletionList>(
        'vscode.executeCompletionItemProvider',
        document.uri,
        new Position(0, 0),
      );
      return (
        items.find(({ insertText }) => /^protocol .*local/s.test(insertText?.value)) ??
        assert.fail('No protocol snippet')
      );
    });
    await window.activeTextEditor.insertSnippet(snippet.insertText);
    await document.save();
    await hasLens(document, /✓ holds/);
    await hasProblems(document);
  });
});
