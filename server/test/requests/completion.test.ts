import assert from 'node:assert/strict';
import { CompletionItemKind, type CompletionItem, type SignatureHelp, type TextEdit } from 'vscode-languageserver';
import { useEditor } from '../support/editor.js';

const protocol = (client: string) => `type Token;
protocol Shop(reliable role Client, role Server, role Bank) {
  local Client {
    ${client}
  }
  local Again at Client { }
  local Server {
    order(item: string) from Client;
    price(int) to Client;
    charge() to Bank;
  }
  local Wait at Server { }
}
`;
const PING =
  'type Token;\nglobal protocol Ping(reliable role A, reliable role B) {\n  /** Knocks. */ ping(count: int, Token) from A to B;\n}\n';
const process = (body: string) =>
  `${PING}process a(c: Ping@A) {\n  ${body}\n}\n/** Helps. */\nprocess helper(n: int, text: string) { }\n`;

describe('completion', () => {
  const editor = useEditor();
  const items = async (marked: string, name?: string) =>
    (await editor().open(marked, name)).request<CompletionItem[]>('textDocument/completion');
  const labels = async (marked: string, name?: string) =>
    (await items(marked, name)).filter(({ kind }) => kind !== CompletionItemKind.Snippet).map(({ label }) => label);

  async function accepted(marked: string, label: string): Promise<string> {
    const document = await editor().open(marked);
    const item = (await document.request<CompletionItem[]>('textDocument/completion')).find(
      (candidate) => candidate.label === label,
    );
    await editor().apply({ changes: { [document.uri]: [item?.textEdit as TextEdit] } });
    return document.text;
  }

  for (const [what, marked, expected, name] of [
    ['declarations', 'pro$0', ['protocol', 'global', 'aux', 'process', 'type', 'const', 'import']],
    ['no processes in Scribble', '$0', ['global', 'aux', 'protocol', 'type', 'data', 'module', 'import'], 'main.scr'],
    ['role declarations', 'protocol P(role A, $0)', ['role', 'reliable role']],
    ['nothing for a new name', 'protocol P(role $0)', []],
    ['clauses', 'protocol P(role A)\n  $0\n{ }', ['ensures', 'tolerates', 'queues']],
    [
      'the properties not yet listed',
      'protocol P(role A) ensures safe, deadlock-free, $0, live, terminating { }',
      ['never-terminating', 'weakly-live', 'strongly-live'],
    ],
    ['peers', protocol('m() to $0'), ['Server', 'Bank']],
    ['further receivers', protocol('m() to Bank, $0;'), ['Server']],
    ['directions', protocol('m() $0'), ['to', 'from']],
    ['every role in a choice', protocol('choice at $0 { } or { }'), ['Client', 'Server', 'Bank']],
    ["the role's own blocks, declared later", protocol('do $0'), ['Again']],
    ['enclosing loops', protocol('rec Old { } rec Outer { rec Inner { continue $0 } }'), ['Inner', 'Outer']],
    ['roles and blocks after @', protocol('m(Shop@$0) to Bank;'), ['Client', 'Server', 'Bank', 'Again', 'Wait']],
    [
      'what the peers expect and send',
      protocol('$0'),
      ['order', 'price', 'crash', 'crash', 'choice', 'rec', 'do', 'end', 'try', 'for', 'if'],
    ],
    [
      'the unanswered labels first',
      protocol('order(string) to Server;\n p$0'),
      ['price', 'order', 'crash', 'crash', 'choice', 'rec', 'do', 'end', 'try', 'for', 'if'],
    ],
    ['the roles that have no block', protocol('').replace('local Wait', 'local $0\n local Wait'), ['Bank']],
    ['global protocols after do', `${PING}global protocol G(role X, role Y) { do $0 }`, ['Ping', 'G']],
    ['the roles not yet given to do', `${PING}global protocol G(role X, role Y) { do Ping(X, $0); }`, ['Y']],
    ['types', `process f(x: $0) { }\n${PING}`, ['int', 'real', 'bool', 'string', 'unit', 'Token', 'Ping@A', 'Ping@B']],
    ['protocols after new', process('new s: $0'), ['Ping']],
    ['nothing in a comment', protocol('// $0'), []],
    ['nothing in a string', process('print("a $0");'), []],
    ['labels in a typing context', 's[p]: q⊕{yes, no},\ns[q]: p&$0', ['yes', 'no', 'crash'], 'main.ctx'],
    [
      'roles and variables in a typing context',
      's[p]: μ(t) q⊕m . $0,\ns[q]: μ(u) p&m . u',
      ['p', 'q', 't', 'end', 'rec'],
      'main.ctx',
    ],
  ] as const) {
    it(`offers ${what}`, async () => assert.deepEqual(await labels(marked, name), expected));
  }

  it('adds nothing to the peers and labels that a type allows', async () => {
    for (const body of ['send c[$0', 'send c[B] $0', 'receive c[B] { $0 }', 'receive c[B] m($0']) {
      assert.deepEqual(
        (await labels(process(body))).filter((label) => label !== 'B' && label !== 'ping'),
        [],
        body,
      );
    }
  });

  it('offers the word that goes on with the block before', async () => {
    assert.equal((await labels(protocol('choice at Server { } $0')))[0], 'or');
    assert.ok((await labels(process('if true { } $0'))).includes('else'));
    assert.ok(!(await labels(process('if true { } else { } $0'))).includes('else'));
  });

  it('fills in the counterpart of a message', async () => {
    assert.equal(await accepted(protocol('or$0'), 'order'), protocol('order(item: string) to Server;'));
  });

  it('replaces only the label of a statement that is there', async () => {
    assert.equal(await accepted(protocol('pr$0c(int) from Server;'), 'price'), protocol('price(int) from Server;'));
  });

  it('replaces all of a property with a hyphen', async () => {
    assert.equal(
      await accepted('protocol P() ensures deadlock-f$0 { }', 'deadlock-free'),
      'protocol P() ensures deadlock-free { }',
    );
  });

  it('calls a process that is declared further down', async () => {
    assert.equal(await accepted(process('hel$0'), 'helper'), process('helper(${1:n}, ${2:text});'));
  });

  it('quotes names that need it', async () => {
    assert.deepEqual(await labels('global protocol G(role `end`, role `a b`) { m from $0 }'), ['`end`', '`a b`']);
  });

  it('completes import paths, in a string that is closed or not', async () => {
    editor().write('lib/a.mpst', '');
    editor().write('b.ctx', '');
    assert.deepEqual(await labels('import "$0";'), ['./lib/a.mpst']);
    for (const marked of ['import "./l$0i";', 'import "./l$0', 'import $0'])
      assert.equal(await accepted(marked, './lib/a.mpst'), 'import "./lib/a.mpst";');
  });
});

describe('signature help', () => {
  const editor = useEditor();

  /** The signature, with the active parameter in brackets. */
  async function help(marked: string): Promise<string | undefined> {
    const result = await (await editor().open(marked)).request<SignatureHelp | null>('textDocument/signatureHelp');
    if (!result) return undefined;
    const [{ label, parameters = [], documentation = '' }] = result.signatures;
    const [start, end] = parameters[result.activeParameter ?? 0].label as [number, number];
    return `${label.slice(0, start)}[${label.slice(start, end)}]${label.slice(end)} ${documentation}`.trim();
  }

  for (const [what, marked, expected] of [
    ['a call being typed', process('helper($0'), 'helper([n: int], text: string) Helps.'],
    [
      'a later argument, past inner commas',
      process('helper((1), Token("a,$0", 2));'),
      'helper(n: int, [text: string]) Helps.',
    ],
    ['a send', process('send c[B] ping(1, $0)'), 'ping(count: int, [Token]) Knocks.'],
    [
      'a branch of a receive',
      `${PING}process b(c: Ping@B) { receive c[A] {\n ping($0\n } }`,
      'ping([count: int], Token) Knocks.',
    ],
    ['a do', `${PING}global protocol G(role X, role Y) { do Ping(X, $0 }`, 'Ping(reliable role A, [reliable role B])'],
    ['nothing after the parentheses', process('helper(1, "")$0;'), undefined],
    ['nothing in the payloads of a protocol', protocol('order($0) to Server;'), undefined],
  ] as const) {
    it(`describes ${what}`, async () => assert.equal(await help(marked), expected));
  }
});
