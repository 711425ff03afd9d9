import assert from 'node:assert/strict';
import { MACHINE_REQUEST, SCENE_REQUEST, SHOW_VIEW_COMMAND } from '../../src/protocol.js';
import { useEditor } from '../support/editor.js';

const LOOKUP = `protocol Lookup(reliable role Client, role Server) {
  local Client { query to Server; answer(int) from Server; }
  local Server { query from Client; answer(int) to Client; }
}`;
const MENDED = LOOKUP.replace(
  'answer(int) from Server;',
  'choice at Server { answer(int) from Server; } or { crash from Server; }',
);
const PROGRAM = `${MENDED}
process client(c: Lookup@Client) {
  send c[Server] query();
  receive c[Server] { answer(n) { print(84 / n); } crash { print("down"); } }
}
process main() {
  new s: Lookup;
  par { client(s[Client]); } and { receive s[Server][Client] query(); send s[Server][Client] answer(2); }
}`;

const QUERY = { kind: 'message', from: 'Client', to: 'Server', label: 'query' };
const CRASH = { kind: 'crash', role: 'Server' };

describe('the protocol view', () => {
  const editor = useEditor();
  const open = async (text, name?) => (await editor().open(text, name)).checked();
  const scene = ({ uri }, subject) => editor().request(SCENE_REQUEST, { uri, subject });
  const texts = (items) => items.map(({ text }) => text);

  it('is opened by lenses on protocols, and on processes without parameters', async () => {
    const titles = async (text) =>
      (await (await open(text)).lenses())
        .filter(({ command }) => command.command === SHOW_VIEW_COMMAND)
        .map(({ command }) => command.title);
    assert.deepEqual(await titles(LOOKUP), ['Counterexample', 'Simulate']);
    assert.deepEqual(await titles(PROGRAM), ['Simulate', 'Run', 'Run with crashes']);
  });

  describe('of a counterexample', () => {
    const trace = (document, property?) => scene(document, { kind: 'trace', protocol: 'Lookup', property });
    const statementOfQuery = (document, { rows }) =>
      document.textAt(rows.find(({ step }) => step.label === 'query').location.range);

    it('gives the cause, and each step with its statement', async () => {
      const document = await open(LOOKUP);
      const { subject, notice, drawing } = await trace(document);
      assert.equal(subject.property, 'safe');
      assert.match(notice.text, /Server may crash/);
      assert.deepEqual(drawing.rows.map(({ step }) => step.kind === 'crash').sort(), [false, true]);
      assert.equal(drawing.body.match(/class="row"/g).length, 2);
      assert.equal(statementOfQuery(document, drawing), 'query to Server;');
    });

    it('follows an edit that only moves the statements', async () => {
      const document = await open(LOOKUP);
      await document.change(`\n\n${LOOKUP}`);
      assert.equal(statementOfQuery(document, (await trace(document)).drawing), 'query to Server;');
    });

    it('is stale once the protocol changes, and gone once it is found mended', async () => {
      const document = await open(LOOKUP);
      await document.change(MENDED);
      assert.equal((await trace(document, 'safe')).drawing, 'stale');
      await document.save();
      const { drawing, notice } = await trace(await document.checked(), 'safe');
      assert.deepEqual([drawing, notice.heading], ['none', 'Lookup is safe, deadlock-free and live.']);
    });

    it('shows a property that is not required only when asked to', async () => {
      const { notice, drawing } = await trace(await open(MENDED), 'never-terminating');
      assert.equal(notice.heading, 'Lookup is not never-terminating, nor required to be.');
      assert.equal(drawing.rows.length, 2);
    });

    it('never says that an undecided property holds', async () => {
      await editor().configure({ check: { maxStates: 1 } });
      const { notice } = await trace(await open(MENDED.replaceAll('query', 'ask')));
      assert.deepEqual([notice.tone, notice.heading], ['neutral', 'Undecided.']);
    });
  });

  describe('of a simulation', () => {
    const simulate = async (text, steps, name?) =>
      scene(await editor().open(text, name), { kind: 'simulation', protocol: 'Lookup', steps });

    it('offers every next step, crashes included', async () => {
      const { notice, drawing } = await simulate(LOOKUP, []);
      assert.equal(notice.heading, 'Running.');
      assert.deepEqual(drawing.options, [
        { step: QUERY, text: 'Client → Server: query' },
        { step: CRASH, text: 'Server crashes' },
      ]);
    });

    it('says where each step leaves the roles', async () => {
      const document = await editor().open(LOOKUP);
      const { drawing } = await scene(document, { kind: 'simulation', protocol: 'Lookup', steps: [QUERY, CRASH] });
      assert.deepEqual(
        [...drawing.start, ...drawing.rows.flatMap((row) => row.moved)].map(
          ({ role, text, location }) => `${role} ${text} @ ${document.textAt(location.range)}`,
        ),
        [
          'Client waits to send query to Server @ query to Server;',
          'Server waits for query from Client @ query from Client;',
          'Client waits for answer from Server @ answer(int) from Server;',
          'Server waits to send answer to Client @ answer(int) to Client;',
          'Server has crashed @ answer(int) to Client;',
        ],
      );
    });

    it('says when the run is unsafe', async () => {
      assert.equal((await simulate(LOOKUP, [QUERY, CRASH])).notice.heading, 'Unsafe.');
    });

    it('says when it is stuck, and why', async () => {
      const { notice } = await simulate(LOOKUP.replace('answer(int) to Client;', ''), [QUERY]);
      assert.equal(notice.heading, 'Stuck.');
      assert.match(notice.text, /Client waits for `answer` from Server/);
    });

    it('says when it is finished', async () => {
      const { notice, drawing } = await simulate(MENDED, [
        QUERY,
        CRASH,
        { kind: 'detect', role: 'Client', crashed: 'Server' },
      ]);
      assert.deepEqual([notice.heading, drawing.options], ['Finished.', []]);
    });

    it('keeps the steps that an edited protocol still allows', async () => {
      const { notice, drawing } = await simulate(LOOKUP.replace('role Server', 'reliable role Server'), [QUERY, CRASH]);
      assert.deepEqual(texts(drawing.rows), ['Client → Server: query']);
      assert.match(notice.text, /no longer allows/);
    });

    it('is stale while the file has a syntax error', async () => {
      assert.equal((await simulate(`${LOOKUP} }`, [])).drawing, 'stale');
    });

    for (const [name, text] of [
      [
        'Lookup.scr',
        'global protocol Lookup(reliable role Client, role Server) { query() from Client to Server; answer() from Server to Client; }',
      ],
      ['Lookup.ctx', 's[Client]: Server⊕query . Server&answer, !s[Server]: Client&query . Client⊕answer'],
    ]) {
      it(`works on ${name}`, async () => {
        const { notice, drawing } = await simulate(text, [QUERY, CRASH], name);
        assert.equal(notice.heading, 'Unsafe.');
        assert.equal(
          drawing.rows[0].location.range.start.character,
          text.search(/query\(|Server⊕query/) + (name.endsWith('ctx') ? 7 : 0),
        );
      });
    }
  });

  describe('of families, queues and rules', () => {
    const POLL = `protocol Poll(reliable role Hub, role Node[4]) queues 1 volatile ensures safe {
      rule Quiet: never crash from Node;
      rule Heard for i in 1..2: after sent ping to Node[i] eventually ping to Node[i];
      rule Reaches: possibly pong from Node[2];
      local Hub {
        choice at Hub for i in 1..2 { ping to Node[i]; choice at Node[i] { pong from Node[i]; } or { crash from Node[i]; } }
      }
      local Node { ping from Hub; pong to Hub; }
    }`;
    const ping = { from: 'Hub', to: 'Node[2]', label: 'ping' };
    const pong = { from: 'Node[2]', to: 'Hub', label: 'pong' };
    const STEPS = [
      { kind: 'choose', role: 'Hub', to: 'Node[2]' },
      { kind: 'send', ...ping },
      { kind: 'receive', ...ping },
      { kind: 'send', ...pong },
      { kind: 'crash', role: 'Node[2]' },
      { kind: 'drop', ...pong },
      { kind: 'detect', role: 'Hub', crashed: 'Node[2]' },
    ];
    const simulate = async (count) =>
      scene(await editor().open(POLL), { kind: 'simulation', protocol: 'Poll', steps: STEPS.slice(0, count) });
    const readings = (gauges) => gauges.map(({ name, text }) => `${name}: ${text}`);

    it('offers a choice of receiver, and folds the members that the run leaves alone', async () => {
      assert.deepEqual(texts((await simulate(0)).drawing.options).slice(0, 2), [
        'Hub chooses Node[1]',
        'Hub chooses Node[2]',
      ]);
      assert.deepEqual((await simulate(1)).drawing.header.match(/Node\[.*?\]/g), ['Node[1, 3..4]', 'Node[2]']);
    });

    it('says how each step changes the queues and the rules', async () => {
      const { drawing } = await simulate(7);
      assert.deepEqual(readings(drawing.gauges), ['Quiet: armed', 'Heard: not armed', 'Reaches: not yet']);
      assert.deepEqual(
        drawing.rows.map(({ gauges }) => readings(gauges)),
        [
          [],
          ['Hub → Node[2]: ping (full)', 'Heard: awaits its event for i = 2'],
          ['Hub → Node[2]: ', 'Heard: not armed'],
          ['Node[2] → Hub: pong (full)'],
          [],
          ['Node[2] → Hub: '],
          ['Quiet: broken'],
        ],
      );
    });

    it('says when a simulation breaks a rule, though it is stuck too', async () => {
      const { notice, notes } = await simulate(7);
      assert.equal(notice.heading, 'Stuck.');
      assert.match(notes[0], /Quiet is broken: Hub detects that Node\[2\] crashed/);
    });

    it("shows a rule's counterexample unasked, and a witness when asked", async () => {
      const document = await open(POLL);
      const broken = await scene(document, { kind: 'trace', protocol: 'Poll' });
      assert.deepEqual([broken.notice.heading, broken.drawing.rows.at(-1).step.kind], ['Quiet is broken:', 'detect']);
      const witness = await scene(document, { kind: 'trace', protocol: 'Poll', rule: 'Reaches' });
      assert.deepEqual([witness.notice.tone, witness.drawing.rows.at(-1).step], ['good', { kind: 'receive', ...pong }]);
    });
  });

  it('says that classic Scribble took every role to be reliable', async () => {
    const document = await open('global protocol P(role A, role B) { m() from A to B; }', 'classic.scr');
    for (const subject of [{ kind: 'trace' }, { kind: 'simulation', steps: [] }])
      assert.match((await scene(document, { ...subject, protocol: 'P' })).notes[0], /taken to be reliable/);
  });

  describe('of a run', () => {
    const run = async (text, options) => scene(await editor().open(text), { kind: 'run', process: 'main', ...options });

    it('shows the messages with their values, and what is printed', async () => {
      const { notice, drawing } = await run(PROGRAM, { crashes: false, seed: 0 });
      assert.equal(notice.heading, 'Finished.');
      assert.deepEqual(texts(drawing.rows), ['Client → Server: query', 'Server → Client: answer(2)', 'print: 42']);
    });

    it('with crashes names its seed, which gives the same run again', async () => {
      const first = await run(PROGRAM, { crashes: true });
      assert.ok(Number.isInteger(first.subject.seed));
      assert.deepEqual(await run(PROGRAM, first.subject), first);
    });

    it('with crashes has one whatever the seed, or says why not', async () => {
      for (const seed of [0, 1, 2, 3])
        assert.ok(texts((await run(PROGRAM, { crashes: true, seed })).drawing.rows).includes('Server crashes'));
      const { notes } = await run(PROGRAM.replace('role Server', 'reliable role Server'), { crashes: true });
      assert.match(notes[0], /No crash was possible/);
    });

    it('draws a print beside the lane of the role that prints', async () => {
      const text = PROGRAM.replace('send s[Server][Client] answer(2);', 'print(7); $&');
      const { header, body } = (await run(text, { crashes: false, seed: 0 })).drawing;
      const x = (svg, words) => Number(new RegExp(` x="([\\d.]+)"[^>]*>${words}<`).exec(svg)[1]);
      const order = [x(header, 'Client'), x(body, 'print: 42'), x(header, 'Server'), x(body, 'print: 7')];
      assert.deepEqual(
        order,
        order.toSorted((a, b) => a - b),
      );
    });

    it('ends on the place of a fault', async () => {
      const { notice, drawing } = await run(PROGRAM.replace('answer(2)', 'answer(0)'), { crashes: false, seed: 0 });
      assert.match(notice.text, /zero/);
      assert.equal(
        drawing.rows.at(-1).location.range.start.line,
        PROGRAM.split('\n').findIndex((line) => line.includes('84 / n')),
      );
    });
  });

  it('draws the machine of a role that exists, with the node where the role stands', async () => {
    const document = await editor().open(MENDED);
    const machine = (role) =>
      editor().request(MACHINE_REQUEST, { uri: document.uri, protocol: 'Lookup', role, focus: null });
    const { drawing } = await scene(document, { kind: 'simulation', protocol: 'Lookup', steps: [QUERY] });
    const { svg, nodes } = await machine('Client');
    assert.match(svg, /crash from Server/);
    assert.ok(nodes.includes(drawing.rows[0].moved[0].node));
    assert.equal(await machine('Nobody'), null);
  });
});
