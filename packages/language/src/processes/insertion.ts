import { writeName, type ProcessDefinition } from '@crashstop/core';
import type { AstNode } from 'langium';
import { TextEdit, type Position } from 'vscode-languageserver-types';
import type * as ast from '../generated/ast.js';
import { locate } from '../problems/problem.js';
import type { SourceFile } from '../workspace/source-file.js';
import { indented, type SkeletonPrinter } from './printer.js';

/** Puts lines into a file with its own indentation and line ends. It only ever adds, so no comment is lost. */
export class Insertions {
  private readonly text: string;
  private readonly lineEnd: string;
  private readonly unit: string;

  constructor(private readonly file: SourceFile) {
    this.text = file.textDocument.getText();
    this.lineEnd = /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
    const firstIndented = file.tokens.find(
      ({ startColumn = 1, startOffset }) => startColumn > 1 && this.startsLine(startOffset),
    );
    this.unit = firstIndented ? this.indentAt(firstIndented.startOffset) : '  ';
  }

  /** Adds branches to a receive, which becomes a block if it was a lone one. */
  branches(receive: ast.Receive, lines: readonly string[]): TextEdit[] {
    if (!receive.pattern) return this.beforeClosingBrace(receive, receive.branches.at(-1), lines);
    const indent = this.indentAt(this.startOf(receive));
    const semicolon = locate({ node: receive, keyword: ';' }).range;
    const rest = this.render([...indented(lines), '}'], indent);
    const lineEnd = this.afterTrailingComments(this.file.textDocument.offsetAt(semicolon.end));
    return [
      TextEdit.insert(locate(receive.pattern).range.start, `{${this.lineEnd}${indent}${this.unit}`),
      ...(lineEnd
        ? [TextEdit.replace(semicolon, ' { }'), TextEdit.insert(lineEnd, rest)]
        : [TextEdit.replace(semicolon, ` { }${rest}`)]),
    ];
  }

  /** Adds lines at the end of a block whose last item so far is `last`. */
  beforeClosingBrace(block: AstNode, last: AstNode | undefined, lines: readonly string[]): TextEdit[] {
    const { textDocument } = this.file;
    const brace = textDocument.offsetAt(locate({ node: block, keyword: '}' }).range.start);
    const outer = this.indentAt(this.startOf(block));
    const inner = last && this.startsLine(this.startOf(last)) ? this.indentAt(this.startOf(last)) : outer + this.unit;
    const contentEnd = textDocument.positionAt(this.text.slice(0, brace).trimEnd().length);
    if (this.startsLine(brace)) return [TextEdit.insert(contentEnd, this.render(lines, inner))];
    const text = last && lines.length === 1 ? ` ${lines[0]} ` : this.render(lines, inner) + this.lineEnd + outer;
    return [TextEdit.replace({ start: contentEnd, end: textDocument.positionAt(brace) }, text)];
  }

  /** Adds processes at the end of the file, and the types that they and all else that the printer wrote need declared. */
  declarations(printer: SkeletonPrinter, processes: readonly ProcessDefinition[]): TextEdit[] {
    const written = processes.map((process) => printer.process(process));
    const paragraphs = [[...printer.missingTypes].map((name) => `type ${writeName(name)};`), ...written].filter(
      (lines) => lines.length > 0,
    );
    if (paragraphs.length === 0) return [];
    const text = paragraphs.map((lines) => this.render(lines, '') + this.lineEnd).join('');
    return [
      TextEdit.insert(
        this.file.textDocument.positionAt(this.text.length),
        (/[\r\n]$/.test(this.text) ? '' : this.lineEnd) + text,
      ),
    ];
  }

  /** Each line after a line end. */
  private render(lines: readonly string[], indent: string): string {
    return lines
      .map((line) => this.lineEnd + indent + line.replace(/^\t+/, (tabs) => this.unit.repeat(tabs.length)))
      .join('');
  }

  /** The end of the comments that follow `offset` on its line, if there are any and no code comes after them. */
  private afterTrailingComments(offset: number): Position | undefined {
    const { textDocument, comments, tokens } = this.file;
    const isTrailing = ({ startOffset }: { startOffset: number }): boolean =>
      startOffset >= offset && textDocument.positionAt(startOffset).line === textDocument.positionAt(offset).line;
    const comment = tokens.some(isTrailing) ? undefined : comments.findLast(isTrailing);
    return comment && textDocument.positionAt(comment.startOffset + comment.image.length);
  }

  private startOf(node: AstNode): number {
    return node.$cstNode?.offset ?? 0;
  }

  private lineBefore(offset: number): string {
    return this.text.slice(offset - this.file.textDocument.positionAt(offset).character, offset);
  }

  private startsLine(offset: number): boolean {
    return this.lineBefore(offset).trim() === '';
  }

  private indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.lineBefore(offset))?.[0] ?? '';
  }
}
