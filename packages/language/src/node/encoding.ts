/** A file's text, and the way back to bytes in the encoding that it came in. */
export interface DecodedText {
  readonly text: string;
  readonly encode: (text: string) => Uint8Array;
  /** The characters that stand for bytes that are not UTF-8. Reading them as Windows-1252 is a guess. */
  readonly guessed?: string;
}

const SAMPLE = 4096;
/** A larger share of zeros is UTF-16, and of unprintable characters no text. Fewer are strays, which the lexer will point at. */
const MANY = 0.05;
const UNPRINTABLE = /[^\P{Cc}\s]|[\p{Cs}\p{Co}\p{Cn}]/gu;
const UTF8_BOM = Buffer.from([0xef, 0xbb, 0xbf]);
/** Where Windows-1252 differs from Latin-1: bytes 0x80 to 0x9F. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';
/** On text with one character per byte: a well-formed UTF-8 sequence, or else one byte that is not ASCII. */
const NON_ASCII =
  /[\xC2-\xDF][\x80-\xBF]|(?:\xE0[\xA0-\xBF]|\xED[\x80-\x9F]|[\xE1-\xEC\xEE\xEF][\x80-\xBF])[\x80-\xBF]|(?:\xF0[\x90-\xBF]|\xF4[\x80-\x8F]|[\xF1-\xF3][\x80-\xBF])[\x80-\xBF]{2}|[\x80-\xFF]/g;

/** Reads UTF-8 and UTF-16, with or without a byte-order mark, and Western code pages. Nothing if the bytes are no text. */
export function decodeText(bytes: Buffer): DecodedText | undefined {
  const decoded = decodeUtf16(bytes) ?? decodeUtf8(bytes);
  // Some binary formats open with a long header in text, and others are text after a header.
  return [decoded.text.slice(0, SAMPLE), decoded.text].some(isUnprintable) ? undefined : decoded;
}

function isUnprintable(text: string): boolean {
  return text.length - text.replace(UNPRINTABLE, '').length > text.length * MANY;
}

function decodeUtf16(bytes: Buffer): DecodedText | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  // Without a mark, the spaces and line breaks that any file has show the byte order.
  const [even, odd] = [0, 1].map(
    (parity) => bytes.subarray(0, SAMPLE).filter((byte, index) => byte === 0 && index % 2 === parity).length,
  );
  const first = bytes.readUInt16LE(0);
  const hasMark = first === 0xfeff || first === 0xfffe;
  if (!hasMark && even + odd <= Math.min(bytes.length, SAMPLE) * MANY) return undefined;
  const isBigEndian = hasMark ? first === 0xfffe : even > odd;
  const swapped = (buffer: Buffer): Buffer => (isBigEndian ? Buffer.from(buffer).swap16() : buffer);
  return {
    text: swapped(bytes).toString('utf16le', hasMark ? 2 : 0),
    encode: (text) => swapped(Buffer.from((hasMark ? '\uFEFF' : '') + text, 'utf16le')),
  };
}

/** A byte that is not UTF-8 is read as Windows-1252 on its own: one pasted comment must not garble the `⊕` elsewhere. */
function decodeUtf8(bytes: Buffer): DecodedText {
  const mark = bytes.subarray(0, 3).equals(UTF8_BOM) ? '\uFEFF' : '';
  const legacyBytes = new Map<string, string>();
  const text = bytes.toString('latin1', mark ? 3 : 0).replace(NON_ASCII, (sequence) => {
    if (sequence.length > 1) return Buffer.from(sequence, 'latin1').toString('utf8');
    const character = WINDOWS_1252[sequence.charCodeAt(0) - 0x80] ?? sequence;
    legacyBytes.set(character, sequence);
    return character;
  });
  const toBytes = (character: string): string =>
    legacyBytes.get(character) ?? Buffer.from(character).toString('latin1');
  return {
    text,
    guessed: [...legacyBytes.keys()].join(''),
    encode: (changed) => Buffer.from((mark + changed).replace(/[^\p{ASCII}]/gu, toBytes), 'latin1'),
  };
}
