import assert from 'node:assert/strict';
import { ASSUMPTIONS_REQUEST, type AssumptionsResult } from '../../src/protocol.js';
import { useEditor } from '../support/editor.js';

describe('assumptions in the editor', () => {
  const editor = useEditor();

  it('answers which roles must be reliable and how many may crash, and applies an answer', async () => {
    const text = `global protocol Read(role Client, role One, role Two) {
      choice at One { value from One to Client; choice at Client { bye from Client to Two; } or { crash from Client to Two; } }
      or { crash from One to Client; choice at Client { get from Client to Two; value from Two to Client; } or { crash from Client to Two; } }
    }`;
    const document = await editor().open(text);
    const { choices } = await editor().request<AssumptionsResult>(
      ASSUMPTIONS_REQUEST,
      await document.lensArgument('Assumptions'),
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
      await document.lensArgument('Assumptions'),
    );
    assert.equal(again.choices[0].edit, null);
    await editor().apply(again.choices[1].edit);
    assert.match(document.text, /\(role Client, role One, reliable role Two\)/);
  });

  it('speaks of families, and writes only an answer that the file can say', async () => {
    const answers = async (desk: string) => {
      const document = await editor().open(
        `protocol P(reliable role Desk, role Copy[3]) { ${desk} local Copy { value to Desk; } }`,
      );
      const result = await editor().request<AssumptionsResult>(
        ASSUMPTIONS_REQUEST,
        await document.lensArgument('Assumptions'),
      );
      await editor().apply(result.choices[0].edit);
      return [result.choices[0].label, document.text.includes('reliable role Copy')];
    };
    assert.deepEqual(await answers('local Desk { for i in 1..3 { value from Copy[i]; } }'), ['all of Copy', true]);
    const anyOne = `local Desk { do Read[1, 0]; }
      local Read[i, got] at Desk {
        if i <= 3 { choice at Copy[i] { value from Copy[i]; do Read[i + 1, 1]; } or { crash from Copy[i]; do Read[i + 1, got]; } }
        else if got == 0 { value from Copy[1]; }
      }`;
    assert.deepEqual(await answers(anyOne), ['any 1 of Copy', false]);
  });
});
