import { PAPER } from './palette.js';
import { escapeXml, FONT } from './text.js';

export function svgElement(width: number, height: number, children: readonly string[]): string {
  const size = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" preserveAspectRatio="xMinYMin"`;
  const font = `font-family="${FONT.family}" font-size="${FONT.size}" text-anchor="middle"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n${children.join('\n')}\n</svg>\n`;
}

/** A picture that stands alone: it has a title, and a background of its own. */
export function svgDocument(title: string, width: number, height: number, children: readonly string[]): string {
  const background = `<rect width="100%" height="100%" fill="${PAPER}"/>`;
  return svgElement(width, height, [`<title>${escapeXml(title)}</title>`, background, ...children]);
}
