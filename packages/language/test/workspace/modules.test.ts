import assert from 'node:assert/strict';
import { analyse, withText, Workspace, type SourceFile } from '../../src/index.js';
import { localType, messagesOf, typed, uriOf } from '../support/files.js';

const LIBRARY = `module shop.lib.Pay; type <java> "x" from "y" as Money;
  global protocol Charge(role X, role Y) { pay(Money) from X to Y; }`;
const main = (imports: string, body: string) =>
  `module shop.Main; ${imports} global protocol P(role A, role B) { ${body} }`;

describe('Scribble modules', () => {
  it('are found from the root that the module line implies, and named in full or by an alias', () => {
    const files = {
      'shop/Main.scr': main(
        'import shop.lib.Pay as Q;',
        'do Q.Charge(A, B); m(Q.Money, Q.Charge@X) from A to B; do shop.lib.Pay.Charge(B, A);',
      ),
      'shop/lib/Pay.scr': LIBRARY,
    };
    assert.deepEqual(typed(files), []);
    assert.match(localType(files, 'A'), /^pay\(Money\) to B; m\(Money, \S+@\S+\) to B; pay\(Money\) from B;/);
  });

  it('are looked for beside the file first, and on the import path last', () => {
    const texts = new Map([
      [uriOf('shop/Main.scr'), main('import shop.lib.Pay;', 'do shop.lib.Pay.Charge(A, B);')],
      ...['shop/', '', 'far/'].map((root): [string, string] => [uriOf(`${root}shop/lib/Pay.scr`), LIBRARY]),
    ]);
    const importPaths = [uriOf('far')];
    for (const uri of [...texts.keys()].slice(1)) {
      const workspace = new Workspace((at) =>
        texts.has(at) ? { text: texts.get(at) as string, importPaths } : { failure: 'none' },
      );
      const file = workspace.load(uriOf('shop/Main.scr')) as SourceFile;
      const [found] = withText(file, file.textDocument.getText()).imports.values();
      assert.equal((found as SourceFile).textDocument.uri, uri);
      assert.equal(analyse(file).protocols.length, 1);
      assert.ok(workspace.dependentsOf(uriOf('shop/shop/lib/Pay.scr')).includes(uriOf('shop/Main.scr')));
      texts.delete(uri);
    }
  });

  it('open no bare names', () => {
    const files = { 'shop/Main.scr': main('import shop.lib.Pay;', 'do Charge(A, B);'), 'shop/lib/Pay.scr': LIBRARY };
    assert.deepEqual(messagesOf(files), [
      'unknown-name: There is no protocol Charge. Did you mean shop.lib.Pay.Charge?',
    ]);
  });

  it('say where they were looked for', () => {
    const importing = (imports: string, others = {}) =>
      messagesOf({ 'shop/Main.scr': main(imports, 'm() from A to B;'), ...others })
        .join('\n')
        .replaceAll('\\', '/');
    assert.match(
      importing('import shop.Gone;'),
      /^missing-import: .* no shop\/Gone\.scr in \/project\/shop or \/project\./,
    );
    assert.match(
      importing('import shop.Pay;', { 'shop/Pay.scr': LIBRARY }),
      /^wrong-module: \/project\/shop\/Pay\.scr .* says shop\.lib\.Pay\./,
    );
    assert.match(messagesOf({ 'shop/Other.scr': main('', 'm() from A to B;') }).join(), /^wrong-module: .* belongs in/);
    assert.match(importing('import shop.Main;'), /^wrong-module: .* this very file/);
    assert.match(
      importing('import shop.Back;', { 'shop/Back.scr': 'module shop.Back; import shop.Main;' }),
      /^wrong-module: .*cyclic.*\/project\/shop\/Back\.scr/,
    );
    assert.match(importing('import shop.lib.Pay as Main;', { 'shop/lib/Pay.scr': LIBRARY }), /^duplicate-name/);
    assert.match(
      messagesOf({ 'Main.scr': main('import shop.lib.Pay;', 'm() from A to B;'), 'Pay.scr': LIBRARY }).join(),
      /^wrong-module: The module shop\.Main belongs in shop\/Main\.scr/,
    );
  });
});
