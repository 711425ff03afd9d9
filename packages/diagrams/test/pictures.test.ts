import assert from 'node:assert/strict';
import { balancer, lostWrite, received } from '../../core/test/export/samples.js';
import { drawMachine, exportCounterexample, exportMachines } from '../src/index.js';
import { dotToSvg } from '../src/graphviz.js';
import { chain, dyingPrimary, failover, gathering, naming, starvation } from './samples.js';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };

function textsOf(svg) {
  return [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => (code ? String.fromCodePoint(code) : ENTITIES[name])).trim(),
  );
}

describe('a counterexample', () => {
  it('in Mermaid has an arrow for each kind of step, the loop, and what the others wait for', () => {
    assert.equal(
      exportCounterexample(failover, starvation, 'mermaid', 'Failover is not live'),
      `sequenceDiagram
  title Failover is not live
  participant r0 as Boss
  participant r1 as Worker
  participant r2 as Backup
  participant r3 as Monitor
  participant r4 as Client
  r0->>r1: task
  Note over r0: ✕ crashes
  r1--xr0: done (lost)
  r0--)r2: crash detected
  loop repeats for ever
    r2->>r3: poll
  end
  Note over r1: has finished
  Note over r4: waits for result from Backup
`,
    );
  });

  it('says the same in SVG as in DOT, once Graphviz has drawn that', async () => {
    const svg = exportCounterexample(failover, starvation, 'svg', 'T');
    const drawn = await dotToSvg(exportCounterexample(failover, starvation, 'dot', 'T'));
    assert.ok(textsOf(svg).includes('done (lost)'));
    assert.deepEqual(textsOf(drawn).sort(), textsOf(svg).sort());
  });

  it('marks the role at fault, and no other', () => {
    const svg = exportCounterexample(failover, starvation, 'svg', 'T');
    const marked = textsOf(svg.match(/<text class="fault".*?<\/text>/g).join(''));
    assert.equal(marked.join(' '), 'Client waits for result from Backup crashes');
  });

  it('folds the members that it does not touch, but for one that the role at fault waits for', () => {
    const { protocol, counterexample } = gathering(50);
    const mermaid = exportCounterexample(protocol, counterexample, 'mermaid', 'T')
      .replaceAll('#91;', '[')
      .replaceAll('#93;', ']');
    assert.deepEqual(mermaid.match(/(?<= as ).*/g), ['Hub', 'V[1, 3, 5..50]', 'V[2]', 'V[4]']);
    assert.match(mermaid, /Note over r1: each waits for go from Hub/);
    assert.ok(textsOf(exportCounterexample(protocol, counterexample, 'svg', 'T')).includes('48 untouched'));
  });

  it('over queues has, in Mermaid, a bar from each send down to its end', () => {
    assert.deepEqual(exportCounterexample(lostWrite(true), dyingPrimary, 'mermaid', 'T').split('\n  ').slice(5, 13), [
      'r0->>+r1: copy',
      'r0--x+r1: seal (dropped)',
      'r0-->>r2: ack (unread)',
      'Note over r0: ✕ crashes',
      'Note over r0: seal is dropped before Backup reads it',
      'deactivate r1',
      'Note over r1: receives copy from Primary',
      'deactivate r1',
    ]);
  });

  it('to a rule stresses the step that arms it and those that break it', () => {
    const rule = { mode: 'never', after: [{ kind: 'sent', label: 'ack' }], events: [received('copy')] } as const;
    const svg = exportCounterexample(lostWrite(true), { ...dyingPrimary, rule }, 'svg', 'T');
    assert.deepEqual(textsOf(svg.match(/<text class="accent".*?<\/text>/g).join('')), ['3', 'ack (unread)']);
    assert.match(svg, /<text class="fault"[^>]*>receives copy/);
  });
});

describe('state machines', () => {
  it('have a frame for each role and an edge for each branch', async () => {
    const { text, notes } = await exportMachines(failover, 'svg', 'Failover');
    for (const words of ['Boss (may crash)', 'Client (reliable)', 'task(int) to Worker', 'crash from Boss']) {
      assert.ok(textsOf(text).includes(words), words);
    }
    assert.deepEqual(notes, []);
  });

  it('dash the crash edges, and no others', async () => {
    const dot = (await exportMachines(failover, 'dot', 'T')).text.split('\n');
    const mermaid = (await exportMachines(failover, 'mermaid', 'T')).text.split('\n');
    const isCrash = (line) => line.includes('crash from');
    assert.equal(dot.filter(isCrash).length, 2);
    assert.deepEqual(
      dot.filter((line) => line.includes('dashed')),
      dot.filter(isCrash),
    );
    assert.deepEqual(
      mermaid.filter((line) => line.includes('-.->')),
      mermaid.filter(isCrash),
    );
  });

  it('draw a choice of receiver as a diamond with an edge for each peer', async () => {
    const { text } = await exportMachines(balancer, 'dot', 'T');
    assert.equal(text.match(/diamond/g).length, 1);
    assert.deepEqual(text.match(/choose \S+/g), ['choose Worker[1]', 'choose Worker[2]']);
    assert.match((await exportMachines(balancer, 'mermaid', 'T')).text, /\{"1"\}/);
  });

  it('name each state, so that a view can light it', async () => {
    const { svg, nodes, omission } = await drawMachine(failover, failover.roles[0], failover.roles[0].start);
    assert.equal(nodes.length, 4);
    for (const node of nodes) assert.match(svg, new RegExp(`class="node state(-|&#45;)${node}"`));
    assert.equal(omission, undefined);
  });

  it('that are large are drawn from the current state on', async () => {
    const protocol = chain(10_000, true);
    const { nodes, omission } = await drawMachine(protocol, protocol.roles[0], 7000);
    assert.ok(nodes.includes(7000) && nodes.includes(7001));
    assert.match(omission, /^\d+ of 20,000 transitions are drawn/);
  });

  it('that are large are cut short in SVG with a note, and whole in DOT', async () => {
    const protocol = chain(10_000);
    assert.match((await exportMachines(protocol, 'svg', 'T')).notes[0], /^P: 1,500 of 10,000 transitions/);
    assert.match((await exportMachines(protocol, 'dot', 'T')).text, /m9999 to Q/);
  });
});

describe('a name stays text', () => {
  for (const name of [
    '<script>alert(1)</script>',
    '"];x[\\N\\',
    '&lt;&#1;',
    '__proto__',
    'end',
    '名前 😀',
    '%%{init}%%;#35;',
  ]) {
    const { protocol, counterexample } = naming(name);

    it(`in SVG and DOT: ${name}`, async () => {
      assert.ok(textsOf(exportCounterexample(protocol, counterexample, 'svg', name)).includes(name));
      assert.ok(textsOf(await dotToSvg(exportCounterexample(protocol, counterexample, 'dot', name))).includes(name));
      assert.ok(textsOf((await exportMachines(protocol, 'svg', name)).text).includes(`${name} to Q`));
    });

    it(`in Mermaid: ${name}`, () => {
      const written = /r0->>r1: (.*)/.exec(exportCounterexample(protocol, counterexample, 'mermaid', name))[1];
      assert.doesNotMatch(written.replace(/#\d+;/g, ''), /[<>"&%;#_*\\[\]{}]/);
      assert.equal(
        written.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)),
        name,
      );
    });
  }

  it('and readable in Mermaid, where it is harmless', () => {
    const { protocol, counterexample } = naming('try_again-2');
    assert.match(exportCounterexample(protocol, counterexample, 'mermaid', 'T'), /r0->>r1: try_again-2\n/);
  });

  it('without the characters that XML forbids', async () => {
    const { protocol, counterexample } = naming('a\u0001b\ud800');
    assert.ok(textsOf(exportCounterexample(protocol, counterexample, 'svg', 'T')).includes('a\ufffdb\ufffd'));
    assert.ok(textsOf((await exportMachines(protocol, 'svg', 'T')).text).includes('a\ufffdb\ufffd to Q'));
  });
});
