import assert from 'node:assert/strict';
import type { CompletionItem, InlayHint, TextEdit } from 'vscode-languageserver';
import { LOOKUP_PLAYERS, withProtocols } from '../../../packages/language/test/processes/fixtures.js';
import { useEditor, type Document } from '../support/editor.js';

describe('processes in the editor', () => {
  const editor = useEditor();
  const open = (processes: string) => editor().open(withProtocols(processes));
  const errorCodes = async (document: Document) =>
    (await document.diagnostics()).filter(({ severity }) => severity === 1).map(({ code }) => code);

  describe('hover', () => {
    const hover = async (processes: string) => (await open(processes)).hover();

    it('shows what remains of an endpoint', async () => {
      const text = await hover(
        'process p(c: Lookup@Backup) { receive c[Server] crash; receive $0c[Client] query(h); send c[Client] answer(1); }',
      );
      assert.match(text, /```mpst\nquery\(string\) from Client;\nanswer\(int\) to Client;\n```/);
    });

    it('names the role in a choice between sends', async () =>
      assert.match(await hover('process p($0c: Stream@Source) { }'), /choice at Source/));

    it('shows each place where the paths leave it', async () => {
      const text = await hover(
        'process p(c: Lookup@Server) { if true { receive c[Client] query(h); } send c$0[Client] answer(1); }',
      );
      assert.match(text, /On one path[^]*answer\(int\)[^]*On another[^]*query\(string\)/);
    });

    it('shows the type of a variable, and the message of a label', async () => {
      assert.match(await hover('process p() { let x = 1 + 0.5; print($0x); }'), /x: real/);
      assert.match(
        await hover('process p(c: Lookup@Server) { receive c[Client] que$0ry(h); }'),
        /query\(host: string\) from Client;/,
      );
    });

    it('says on new what carries over, once the protocol is checked', async () => {
      const document = await open(
        `${LOOKUP_PLAYERS} process main() { $0new s: Lookup; par { client(s[Client]); } and { server(s[Server]); } and { backup(s[Backup]); } }`,
      );
      assert.match(await (await document.checked()).hover(), /are safe, deadlock-free, live and terminating/);
    });

    it('links to what is in the way', async () => {
      const document = await open(`process main() { new s: $0Lookup;
        send s[Client][Server] query(""); par { server(s[Server]); } and { backup(s[Backup]); } and { rec L { continue L; print(s[Client]); } } } ${LOOKUP_PLAYERS}`);
      assert.match(
        await (await document.checked()).hover(),
        /Nothing carries over[^]*\[See line 1\.\]\(file:.*#L1,9\)/,
      );
    });
  });

  it('hints at the types of received values', async () => {
    const document = await open(
      'process p(h: Hand@Taker, c: Stream@Sink) { let n = 1; receive h[Giver] job(line); receive c[Source] { item(x) { } } }',
    );
    const hints = await document.request<InlayHint[]>('textDocument/inlayHint', {
      range: { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } },
    });
    assert.deepEqual(
      hints.map(({ label, position }) => [label, position]),
      [
        [': Lookup@Reply', document.find('); receive c')],
        [': real', document.find(') { } }')],
      ],
    );
  });

  describe('code actions', () => {
    it('offer the crash branch first, and either fix clears the error', async () => {
      for (const index of [0, 1]) {
        const document = await editor()
          .open(`protocol P(reliable role A, role B) { local A { choice at B { m from B; } or { crash from B; } } local B { m to A; } }
          process p(c: P@A) { $0receive c[B] m; }`);
        assert.deepEqual(await errorCodes(document), ['missing-crash-branch']);
        const actions = await document.codeActions(document.cursor, ['quickfix']);
        assert.deepEqual(
          actions.map(({ isPreferred, diagnostics }) => [isPreferred, diagnostics?.[0].code]),
          [
            [true, 'missing-crash-branch'],
            [false, 'missing-crash-branch'],
          ],
        );
        await editor().apply(actions[index].edit);
        assert.deepEqual(await errorCodes(document), []);
      }
    });

    for (const [title, processes] of [
      ['Add the missing branch `item`', 'process p(c: Stream@Sink) { $0receive c[Source] done; }'],
      ['Change to `answer`', 'process p(c: Lookup@Reply) { send c[Client] $0anser(1); }'],
      ['Implement this role', 'process $0p(c: Lookup@Client) { }'],
    ]) {
      it(`offer "${title}"`, async () => {
        const document = await open(processes);
        await editor().apply((await document.codeActions()).find((action) => action.title === title)?.edit);
        assert.deepEqual(await errorCodes(document), []);
      });
    }

    it('implement a role from its declaration or its block', async () => {
      const document = await open('');
      const onBlock = await document.codeActions(document.find('local Backup'), ['refactor']);
      const onRole = await document.codeActions(document.find('role Backup'), ['refactor']);
      assert.deepEqual(onBlock, onRole);
      await editor().apply(onRole.find(({ title }) => title === 'Implement this role: Backup')?.edit);
      assert.match(document.text, /\n\nprocess backup\(c: Lookup@Backup\) \{\n/);
      assert.deepEqual(await errorCodes(document), []);
    });
  });

  describe('completion', () => {
    const complete = async (processes: string) =>
      (await open(processes)).request<CompletionItem[]>('textDocument/completion');
    const labels = async (processes: string) => (await complete(processes)).map(({ label }) => label);
    const inserted = (item: CompletionItem | undefined) => (item?.textEdit as TextEdit | undefined)?.newText;
    const ASKED = 'process p(c: Lookup@Client) {\n  send c[Server] query("a");\n';

    it('offers only the peer that comes next', async () => {
      assert.deepEqual(await labels(`${ASKED} receive c[Server] { answer(n) { } crash { send c[$0] } } }`), ['Backup']);
      assert.deepEqual(await labels(`${ASKED} send c[$0] }`), []);
    });

    it('offers only the labels that may be sent, with their payloads', async () => {
      const items = await complete('process p(c: Stream@Source) {\n  send c[Sink] $0\n}');
      assert.deepEqual(items.map(inserted), ['item(${1:value});', 'done();']);
      assert.equal(
        inserted((await complete('process p(c: Lookup@Reply) { send c[Client]$0 }'))[0]),
        ' answer(${1:value});',
      );
    });

    it('changes only the label of a statement that is there', async () => {
      assert.deepEqual((await complete('process p(c: Stream@Source) { send c[Sink] it$0(1); }')).map(inserted), [
        'item',
        'done',
      ]);
    });

    it('fills in a whole receive', async () => {
      const block = '{\n\tanswer(${1:value}) {\n\t\t${2:}\n\t}\n\tcrash {\n\t\t${3:}\n\t}\n}';
      assert.deepEqual((await complete(`${ASKED}  receive c[Server] $0\n}`)).map(inserted), [block]);
      assert.equal(
        inserted((await complete(`${ASKED}  rec$0\n}`)).find(({ label }) => label.startsWith('receive c'))),
        `receive c[Server] ${block}`,
      );
    });

    it('offers the branches that a receive still lacks', async () => {
      assert.deepEqual(await labels(`${ASKED} receive c[Server] {\n $0\n answer(n) { print(n); } } }`), ['crash']);
    });

    it('offers the roles that no other part of a par has taken', async () => {
      const start = `${LOOKUP_PLAYERS} process main() { new s: Lookup; par { client(s[Client]); } and {`;
      assert.deepEqual(await labels(`${start} server(s[$0]) } }`), ['Server', 'Backup']);
      assert.deepEqual(await labels(`${start} receive s[Server][$0`), ['Client']);
    });

    it('offers the variables in an expression', async () => {
      const offered = await labels('process p(n: int) { if true { let gone = 1; } let m = 2; print(1 + $0) }');
      assert.deepEqual(offered.filter((label) => ['n', 'm', 'gone'].includes(label)).sort(), ['m', 'n']);
    });

    it('keeps out of comments and strings', async () => {
      assert.deepEqual(await labels('process p(c: Stream@Source) { // send c[$0\n}'), []);
      assert.deepEqual(await labels('process p(c: Stream@Source) { print("send c[$0"); }'), []);
    });
  });
});
