import assert from 'node:assert/strict';
import { codeBlock, messageToMarkdown } from '../../src/text/markdown.js';

describe('Markdown', () => {
  it('keeps code spans, and the spaces around them', () => {
    assert.equal(messageToMarkdown('Add a `crash` branch to `<b>` or R_1.'), 'Add a `crash` branch to `<b>` or R_1.');
  });

  it('starts no list, heading, code block, link or emphasis', () => {
    assert.equal(messageToMarkdown('    - a\n1. _b_\n# http://c `'), '\\- a\n1\\. \\_b\\_\n\\# http\\://c \\`');
  });

  it('fences code with more backticks than it has', () => {
    assert.equal(codeBlock('````'), '`````mpst\n````\n`````');
  });
});
