import assert from 'node:assert/strict';
import { formatText } from '@crashstop/ide';
import { withText, type SourceFile } from '@crashstop/language';

/** The house style, with a line for every statement. */
const spread = (file: SourceFile, unit = '  ') =>
  formatText(withText(file, file.textDocument.getText().replaceAll('{', '{\n')), unit);

/** Ways in which people lay out a file that has no comments. */
export const STYLES: Record<string, (file: SourceFile) => string> = {
  'one line': (file) => spread(file).replace(/\s+/g, ' ').trim(),
  'short blocks on one line': (file) => formatText(withText(file, spread(file).replace(/\s+/g, ' '))),
  'Allman braces': (file) =>
    spread(file, '    ')
      .replace(/^( *)} (?=\w)/gm, '$1}\n$1')
      .replace(/^( *)(\S.*) {$/gm, '$1$2\n$1{'),
  'tabs and CRLF': (file) => spread(file, '\t').replaceAll('\n', '\r\n'),
  comments: (file) =>
    spread(file).replace(/^( *)(.+)$/gm, (line, indent, code, offset) =>
      !code.endsWith(';') || offset % 3 > 0 ? `${line} // at ${offset}` : `${indent}/* at ${offset} */\n${line}`,
    ),
};

/** Holds the repair of a file in one of these styles to that style. */
export function assertLaidOut(original: SourceFile, repaired: SourceFile) {
  const [before, text] = [original, repaired].map(({ textDocument }) => textDocument.getText());
  const unit = /\n([ \t]+)/.exec(before)?.[1] ?? '  ';
  const isAllman = /^\s*{$/m.test(before) && !/ \w+ {|\) {/.test(before);
  const own = new Set(before.split(/\r?\n/).map((line) => line.trim()));
  let [depth, continues] = [0, false];
  for (const line of text.split(before.includes('\r\n') ? '\r\n' : '\n').filter((each) => each !== '')) {
    const must = (holds: boolean, fault: string) => assert.ok(holds, `${fault}: "${line}" in\n${text}`);
    const code = line.replace(/\/\/.*|\/\*.*?\*\/|\(\*.*?\*\)/g, '').trim();
    const level = depth - Number(code.startsWith('}')) + Number(continues && !code.startsWith('{'));
    must(/^\s*/.exec(line)?.[0] === unit.repeat(level), 'misindented');
    if (!own.has(line.trim())) {
      must(line.replaceAll('\t', '    ').length <= 120, 'too wide');
      must(!/[\r\n]|\s$/.test(line), 'stray white space');
      let outer = code;
      while (/{[^{}]*}/.test(outer)) outer = outer.replace(/{[^{}]*}/, '…');
      must(!/.}|{.|;./.test(outer), 'shares a line');
      must(!isAllman || !/.{|}./.test(outer), 'not Allman');
    }
    depth += code.split('{').length - code.split('}').length;
    if (code !== '') continues = !/[;{}]$/.test(code);
  }
}
