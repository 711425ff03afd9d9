/** Our hovers' Markdown as plain text. Every special character in a user's words is escaped or in backticks there. */
export function markdownToPlainText(markdown: string): string {
  return markdown.replace(
    /^(`{3,})\w*\n([^]*?)\n\1$|\\(.)|(`[^`\n]+`)|\[((?:\\.|[^\\\]])*)\]\([^)\s]*\)|\*\*| {2}$/gm,
    (_, _fence, block?: string, escaped?: string, code?: string, link?: string) =>
      block ?? escaped ?? code ?? link?.replace(/\\(.)/g, '$1') ?? '',
  );
}
