import { dotToSvg } from '../graphviz.js';
import { COLOURS } from '../palette.js';
import { svgDocument, svgElement } from '../svg.js';
import { escapeXml, FONT, widthOf } from '../text.js';
import { machineToDot } from './dot.js';
import { machineTitle, type Machine } from './machine.js';

const GAP = 12;
const TITLE_HEIGHT = 32;
const ROW_WIDTH = 1200;

export async function machineToSvg(machine: Machine): Promise<string> {
  const { width, height, content } = await layOut(machine);
  return svgElement(width, height, [content]);
}

/** Each machine in a titled frame. They are laid out one by one, which is quicker, and lets the frames wrap into rows. */
export async function machinesToSvg(machines: readonly Machine[], title: string): Promise<string> {
  const frames: string[] = [];
  let [x, y, right, bottom] = [GAP, GAP, GAP, GAP];
  for (const machine of machines) {
    const picture = await layOut(machine);
    const width = Math.max(picture.width, widthOf(machineTitle(machine))) + 2 * GAP;
    const height = TITLE_HEIGHT + picture.height + GAP;
    if (x > GAP && x + width > ROW_WIDTH) [x, y] = [GAP, bottom];
    frames.push(
      `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="6" fill="none" stroke="${COLOURS.faint}"/>`,
      `<text x="${x + width / 2}" y="${y + 20}" font-weight="bold">${escapeXml(machineTitle(machine))}</text>`,
      `<g transform="translate(${x + (width - picture.width) / 2} ${y + TITLE_HEIGHT})">${picture.content}</g>`,
    );
    x += width + GAP;
    right = Math.max(right, x);
    bottom = Math.max(bottom, y + height + GAP);
  }
  return svgDocument(title, right, bottom, frames);
}

async function layOut(machine: Machine): Promise<{ width: number; height: number; content: string }> {
  const svg = await dotToSvg(machineToDot(machine));
  const [, width, height, content] = /<svg width="(\d+)pt" height="(\d+)pt"[^>]*>(.*)<\/svg>/s.exec(svg) ?? [];
  return {
    width: Number(width),
    height: Number(height),
    // Graphviz's ids would clash between pictures, and its comments and tooltips show nothing but our own ids.
    content: content
      .replace(/<!--.*?-->\n|<title>.*?<\/title>\n|(?<=<g) id="\w+"/g, '')
      .replace(/(?<=<text[^>]* font-family=")[^"]*/g, FONT.family),
  };
}
