import { writeName } from '@crashstop/core';
import { locate, type ast, type SourceFile } from '@crashstop/language';
import type { AstNode } from 'langium';
import { TextEdit } from 'vscode-languageserver-types';
import { Layout } from '../text/layout.js';
import { indented } from './lines.js';
import type { SkeletonPrinter } from './printer.js';

/** Puts lines into a file with its own indentation and line ends. No comment is lost. */
export class Insertions {
  private readonly text: string;
  private readonly layout: Layout;

  constructor(private readonly file: SourceFile) {
    this.text = file.textDocument.getText();
    this.layout = Layout.of(file);
  }

  /** Adds branches to a receive, which becomes a block if it was a lone one. */
  branches(receive: ast.Receive, lines: readonly string[]): TextEdit[] {
    if (!receive.pattern) return this.beforeClosingBrace(receive, receive.branches.at(-1), lines);
    const indent = this.layout.indentAt(this.startOf(receive));
    const semicolon = locate({ node: receive, keyword: ';' }).range;
    const rest = this.render([...indented(lines), '}'], indent);
    const { textDocument } = this.file;
    const end = textDocument.offsetAt(semicolon.end);
    const afterComments = this.layout.endOfLineAfter(end) ?? end;
    return [
      TextEdit.insert(locate(receive.pattern).range.start, `{${this.layout.lineBreak(this.startOf(receive), 1)}`),
      TextEdit.replace(
        { start: semicolon.start, end: textDocument.positionAt(afterComments) },
        ` { }${this.text.slice(end, afterComments)}${rest}`,
      ),
    ];
  }

  /** Adds lines at the end of a block whose last item so far is `last`. */
  beforeClosingBrace(block: AstNode, last: AstNode | undefined, lines: readonly string[]): TextEdit[] {
    const { textDocument } = this.file;
    const brace = textDocument.offsetAt(locate({ node: block, keyword: '}' }).range.start);
    const outer = this.layout.indentAt(this.startOf(block));
    const inner =
      last && this.layout.startsLine(this.startOf(last))
        ? this.layout.indentAt(this.startOf(last))
        : outer + this.layout.unit;
    const contentEnd = textDocument.positionAt(this.text.slice(0, brace).trimEnd().length);
    if (this.layout.startsLine(brace)) return [TextEdit.insert(contentEnd, this.render(lines, inner))];
    const text = last && lines.length === 1 ? ` ${lines[0]} ` : this.render(lines, inner) + this.layout.lineEnd + outer;
    return [TextEdit.replace({ start: contentEnd, end: textDocument.positionAt(brace) }, text)];
  }

  /** Adds processes at the end of the file, and the types that they and all else that the printer wrote need declared. */
  declarations(printer: SkeletonPrinter, written: readonly string[][]): TextEdit[] {
    const paragraphs = [[...printer.missingTypes].map((name) => `type ${writeName(name)};`), ...written].filter(
      (lines) => lines.length > 0,
    );
    if (paragraphs.length === 0) return [];
    const text = paragraphs.map((lines) => this.render(lines, '') + this.layout.lineEnd).join('');
    return [
      TextEdit.insert(
        this.file.textDocument.positionAt(this.text.length),
        (/[\r\n]$/.test(this.text) ? '' : this.layout.lineEnd) + text,
      ),
    ];
  }

  /** Each line after a line end. */
  private render(lines: readonly string[], indent: string): string {
    return lines
      .map(
        (line) => this.layout.lineEnd + indent + line.replace(/^\t+/, (tabs) => this.layout.unit.repeat(tabs.length)),
      )
      .join('');
  }

  private startOf(node: AstNode): number {
    return node.$cstNode?.offset ?? 0;
  }
}
