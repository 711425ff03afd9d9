import { COLOURS, PAPER } from '../palette.js';
import { svgDocument, svgElement } from '../svg.js';
import { escapeXml, FONT } from '../text.js';
import {
  HEADER_HEIGHT,
  layOutSequence,
  ROW_HEIGHT,
  type Head,
  type SequenceLayout,
  type Shape,
  type Stroke,
} from './layout.js';
import type { Sequence } from './sequence.js';

const STROKES: Readonly<Record<Stroke, string>> = {
  hairline: 'stroke-width="1"',
  solid: 'stroke-width="1.4"',
  bold: 'stroke-width="2.5"',
  dashed: 'stroke-width="1.4" stroke-dasharray="6 4"',
  dotted: 'stroke-width="1.4" stroke-dasharray="2 3"',
};

export function sequenceToSvg(sequence: Sequence, title: string): string {
  const layout = layOutSequence(sequence);
  return svgDocument(title, layout.width, HEADER_HEIGHT + layout.bodyHeight, [
    ...layout.header.map(drawShape),
    `<g transform="translate(0 ${HEADER_HEIGHT})">`,
    ...drawBody(layout),
    '</g>',
  ]);
}

/** The same picture in two parts of one width, so that the names can stay in sight while the steps scroll. */
export function sequenceToSvgParts(sequence: Sequence): { header: string; body: string } {
  const layout = layOutSequence(sequence);
  return {
    header: svgElement(layout.width, HEADER_HEIGHT, layout.header.map(drawShape)),
    body: svgElement(layout.width, layout.bodyHeight, drawBody(layout)),
  };
}

function drawBody({ backdrop, rows, width }: SequenceLayout): string[] {
  return [
    ...backdrop.map(drawShape),
    ...rows.map(({ top, description, shapes }) => {
      const band = `<rect class="band" y="${top}" width="${width}" height="${ROW_HEIGHT}" fill="none"/>`;
      return `<g class="row"><title>${escapeXml(description)}</title>${band}${shapes.map(drawShape).join('')}</g>`;
    }),
  ];
}

function drawShape(shape: Shape): string {
  const { x, y } = shape;
  const tone = `class="${shape.tone}" color="${COLOURS[shape.tone]}"`;
  if (shape.kind === 'text') {
    // The outline keeps a word legible where it crosses a lifeline.
    const paint = `fill="currentColor" stroke="${PAPER}" stroke-width="4" stroke-linejoin="round" paint-order="stroke"`;
    return `<text ${tone} x="${x}" y="${y + FONT.size / 3}" ${paint}>${escapeXml(shape.text)}</text>`;
  }
  const paint = `fill="none" stroke="currentColor" ${STROKES[shape.stroke]}`;
  if (shape.kind === 'box') {
    return `<rect ${tone} x="${x}" y="${y}" width="${shape.width}" height="${shape.height}" rx="4" ${paint}/>`;
  }
  const head = shape.head ? drawHead(shape.head, shape.toX, shape.toY, Math.atan2(shape.toY - y, shape.toX - x)) : '';
  return `<g ${tone}><path d="M${x} ${y}L${shape.toX} ${shape.toY}" ${paint}/>${head}</g>`;
}

/** Each is drawn at the origin, at the end of a line that comes from the left. */
const HEADS: Readonly<Record<Head, string>> = {
  arrow: '<path d="M-9 -4L0 0L-9 4" fill="currentColor"/>',
  open: '<path d="M-9 -4L0 0L-9 4" fill="none"/>',
  dot: '<circle r="3.5" fill="currentColor"/>',
  ring: '<circle cx="4" r="4" fill="none"/>',
  cross: '<path d="M-4 -4L4 4M-4 4L4 -4" fill="none" stroke-width="2"/>',
};

function drawHead(head: Head, x: number, y: number, angle: number): string {
  const place = `translate(${x} ${y}) rotate(${Math.round((angle * 180) / Math.PI)})`;
  return `<g transform="${place}" stroke="currentColor" ${STROKES.solid}>${HEADS[head]}</g>`;
}
