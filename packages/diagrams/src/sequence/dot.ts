import { COLOURS } from '../palette.js';
import { FONT, quoteDot } from '../text.js';
import { HEADER_HEIGHT, layOutSequence, type Head, type Shape, type Stroke } from './layout.js';
import type { Sequence } from './sequence.js';

const POINTS_PER_INCH = 72;
const HEADS: Readonly<Record<Head, string>> = { arrow: 'normal', open: 'vee', dot: 'dot', ring: 'odot', cross: 'tee' };
const STROKES: Readonly<Record<Stroke, string>> = {
  hairline: 'penwidth=0.7',
  solid: 'penwidth=1.2',
  bold: 'penwidth=2.5',
  dashed: 'style=dashed',
  dotted: 'style=dotted',
};

/** Graphviz knows no sequence diagrams, so everything is pinned where the SVG has it. */
export function sequenceToDot(sequence: Sequence, title: string): string {
  const { header, backdrop, rows } = layOutSequence(sequence);
  const body = [...backdrop, ...rows.flatMap((row) => row.shapes)];
  const statements = [
    'graph [layout=nop, splines=false];',
    `node [shape=point, width=0, height=0, label="", fontname=Courier, fontsize=${FONT.size}];`,
    'edge [arrowsize=0.7];',
    ...header.map((shape, index) => drawShape(shape, `h${index}`, 0)),
    ...body.map((shape, index) => drawShape(shape, `b${index}`, HEADER_HEIGHT)),
  ];
  return `digraph ${quoteDot(title)} {\n${statements.map((statement) => `  ${statement}\n`).join('')}}\n`;
}

function drawShape(shape: Shape, id: string, top: number): string {
  const at = (x: number, y: number): string => `pos="${x},${-top - y}"`;
  const colour = `"${COLOURS[shape.tone]}"`;
  const { x, y } = shape;
  if (shape.kind === 'text')
    return `${id} [${at(x, y)}, shape=plain, label=${quoteDot(shape.text)}, fontcolor=${colour}];`;
  const paint = `color=${colour}, ${STROKES[shape.stroke]}`;
  if (shape.kind === 'box') {
    const [width, height] = [shape.width, shape.height].map((points) => (points / POINTS_PER_INCH).toFixed(3));
    return `${id} [${at(x + shape.width / 2, y + shape.height / 2)}, shape=box, width=${width}, height=${height}, ${paint}];`;
  }
  const ends = `${id} [${at(x, y)}, style=invis]; ${id}_to [${at(shape.toX, shape.toY)}, style=invis];`;
  return `${ends} ${id} -> ${id}_to [arrowhead=${shape.head ? HEADS[shape.head] : 'none'}, ${paint}];`;
}
