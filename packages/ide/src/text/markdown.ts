import type { Location } from 'vscode-languageserver-types';

/** Keeps text as text: no emphasis, links, images, HTML or icons. */
function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*[\]<>&~|$#]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\.|@(?=\S*\.\w)/giu, '\\$&')
    .replace(/^([ \t]*\d*)([-+=]|(?<=\d)[.)])/gm, '$1\\$2');
}

/** A message in which backticks mark code, as those of diagnostics do. */
export function messageToMarkdown(message: string): string {
  // Indentation would start a code block.
  return message
    .replace(/^[ \t]+/gm, '')
    .split(/(`[^`\r\n]+`)/)
    .map((part, index) => (index % 2 === 1 ? part : escapeMarkdown(part)))
    .join('');
}

export function codeBlock(code: string, language = 'mpst'): string {
  const fence = '`'.repeat((code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3));
  return `${fence}${language}\n${code}\n${fence}`;
}

export function linkTo({ uri, range: { start } }: Location, text: string): string {
  return `[${escapeMarkdown(text)}](${uri}#L${start.line + 1},${start.character + 1})`;
}
