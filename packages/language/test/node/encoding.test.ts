import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { decodeText } from '../../src/node/index.js';

const TEXT = '# café “x” 😀\r\ns[p]: q⊕m';
const utf16 = Buffer.from(TEXT, 'utf16le');
const withMark = Buffer.from(`\uFEFF${TEXT}`, 'utf16le');

describe('decodeText', () => {
  const encodings = {
    'UTF-8': Buffer.from(TEXT),
    'UTF-8 with a mark': Buffer.from(`\uFEFF${TEXT}`),
    'UTF-16LE': utf16,
    'UTF-16BE': Buffer.from(utf16).swap16(),
    'UTF-16LE with a mark': withMark,
    'UTF-16BE with a mark': Buffer.from(withMark).swap16(),
    'Windows-1252 within UTF-8': Buffer.concat([
      Buffer.from('# caf\xE9 \x93x\x94', 'latin1'),
      Buffer.from(' 😀\r\ns[p]: q⊕m'),
    ]),
  };
  for (const [name, bytes] of Object.entries(encodings)) {
    it(`reads ${name}, and writes the same bytes back`, () => {
      const decoded = decodeText(bytes);
      assert.equal(decoded?.text, TEXT);
      assert.deepEqual(Buffer.from(decoded.encode(TEXT)), bytes);
    });
  }

  it('does not take one stray zero for UTF-16', () => {
    for (const padding of ['', ' '])
      assert.equal(decodeText(Buffer.from(`${TEXT}\0${padding}`))?.text, `${TEXT}\0${padding}`);
  });

  it('says which characters it had to guess', () => {
    assert.equal(decodeText(Buffer.concat([Buffer.from([0xa8, 0x92]), Buffer.from(' é⊕')]))?.guessed, '¨’');
  });

  it('refuses compressed data, with or without zeros, and after a header in text', () => {
    const noise = Buffer.concat(Array.from({ length: 400 }, (_, n) => createHash('sha256').update(`${n}`).digest()));
    assert.equal(decodeText(noise), undefined);
    assert.equal(decodeText(Buffer.from(noise.map((byte, index) => (index % 10 ? byte : 0)))), undefined);
    assert.equal(decodeText(Buffer.concat([Buffer.alloc(5000, 'header '), noise])), undefined);
  });

  it('refuses what is no text', () => {
    assert.equal(decodeText(Buffer.from([0x89, 0x50, 0, 0, 0, 0, 1])), undefined);
    assert.equal(decodeText(Buffer.from([0xff, 0xfe, 0, 0, 0x41, 0, 0, 0])), undefined);
  });
});
