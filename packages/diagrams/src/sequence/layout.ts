import { describeStep } from '@crashstop/core';
import type { Tone } from '../palette.js';
import { shorten, widthOf, wrap } from '../text.js';
import { foldLanes } from './fold.js';
import { LOOP_CAPTION, marksOf, type Mark } from './marks.js';
import type { Lane, Sequence } from './sequence.js';

export type Stroke = 'solid' | 'bold' | 'dashed' | 'dotted' | 'hairline';
export type Head = 'arrow' | 'open' | 'dot' | 'ring' | 'cross';

/** A text's `x` and `y` are those of its centre. */
export type Shape = { readonly tone: Tone; readonly x: number; readonly y: number } & (
  | { readonly kind: 'line'; readonly toX: number; readonly toY: number; readonly stroke: Stroke; readonly head?: Head }
  | { readonly kind: 'box'; readonly width: number; readonly height: number; readonly stroke: Stroke }
  | { readonly kind: 'text'; readonly text: string }
);

export interface RowLayout {
  readonly top: number;
  readonly description: string;
  readonly shapes: readonly Shape[];
}

/** The header has the lanes' names, and stands above the body: `y` starts again from 0 there. */
export interface SequenceLayout {
  readonly width: number;
  readonly header: readonly Shape[];
  readonly bodyHeight: number;
  readonly backdrop: readonly Shape[];
  readonly rows: readonly RowLayout[];
}

export const HEADER_HEIGHT = 48;
export const ROW_HEIGHT = 30;
const LINE_HEIGHT = 15;
const GUTTER = 36;
const PADDING = 6;
const LOOP_HEADROOM = 26;
const MIN_LANE_WIDTH = 120;
const MAX_TEXT = 60;

export function layOutSequence(sequence: Sequence): SequenceLayout {
  const { lanes, rows, loopStart, stressed } = foldLanes(sequence);
  const marks = marksOf(sequence);
  const { centres, widths, width } = placeLanes(lanes, marks);
  const centreOf = (role: string): number => centres.get(role) ?? GUTTER;
  const topOf = (index: number): number =>
    PADDING + index * ROW_HEIGHT + (loopStart !== null && index >= loopStart ? LOOP_HEADROOM : 0);
  const bottom = topOf(rows.length) + 3 * PADDING;

  const crashes = new Map(
    rows.flatMap((row, index) => (row.kind === 'crash' ? [[row.role, middle(topOf(index))]] : [])),
  );
  const lifelines = lanes.flatMap(({ name }) => lifeline(centreOf(name), bottom, crashes.get(name)));
  const endings = lanes.flatMap((lane, index) => ending(lane, centreOf(lane.name), bottom, widths[index]));
  const loop = loopStart === null ? [] : loopBox(topOf(loopStart), topOf(rows.length), width);

  return {
    width,
    header: lanes.flatMap((lane, index) => heading(lane, centreOf(lane.name), widths[index])),
    bodyHeight:
      Math.max(bottom, ...endings.map((shape) => (shape.kind === 'box' ? shape.y + shape.height : 0))) + PADDING,
    backdrop: [...lifelines, ...loop, ...endings],
    rows: rows.map((row, index) => {
      const tone = stressed?.get(index);
      const number = text(`${index + 1}`, GUTTER / 2, middle(topOf(index)), 'faint');
      const shapes = [number, ...drawMark(marks[index], index, topOf, centreOf)];
      return {
        top: topOf(index),
        description: `${index + 1}. ${row.kind === 'note' ? row.text : describeStep(row)}`,
        shapes: tone ? shapes.map((shape) => ({ ...shape, tone })) : shapes,
      };
    }),
  };
}

/** Gives each lane room for its own words, then moves lanes apart until every caption fits on its arrow. */
function placeLanes(
  lanes: readonly Lane[],
  marks: readonly Mark[],
): { centres: Map<string, number>; widths: number[]; width: number } {
  const widths = lanes.map(({ name, ending }) => {
    const words = [name, ...(ending?.text.split(' ') ?? [])];
    return Math.max(MIN_LANE_WIDTH, ...words.map((word) => widthOf(shorten(word, MAX_TEXT)) + 4 * PADDING));
  });
  const arrowsByRightLane = lanes.map((): { left: number; room: number }[] => []);
  const indices = new Map(lanes.map(({ name }, index) => [name, index]));
  for (const mark of marks) {
    if (!('from' in mark)) continue;
    const ends = [mark.from, mark.to].map((role) => indices.get(role) ?? 0);
    arrowsByRightLane[Math.max(...ends)].push({ left: Math.min(...ends), room: captionWidth(mark) + 5 * PADDING });
  }

  const xs: number[] = [];
  let edge = GUTTER;
  arrowsByRightLane.forEach((arrows, index) => {
    const x = arrows.reduce(
      (least, { left, room }) => Math.max(least, (xs[left] ?? 0) + room),
      edge + widths[index] / 2,
    );
    xs.push(Math.round(x));
    edge = x + widths[index] / 2;
  });
  const centres = new Map(lanes.map(({ name }, index) => [name, xs[index]]));
  for (const mark of marks) {
    if ('from' in mark) continue;
    const x = mark.role === undefined ? undefined : centres.get(mark.role);
    edge = Math.max(edge, (x ?? GUTTER) + captionWidth(mark) + 3 * PADDING);
  }
  return { centres, widths, width: Math.ceil(edge) + PADDING };
}

function captionWidth({ caption }: Mark): number {
  return widthOf(shorten(caption, MAX_TEXT));
}

function middle(rowTop: number): number {
  return rowTop + ROW_HEIGHT / 2;
}

function text(words: string, x: number, y: number, tone: Tone): Shape {
  return { kind: 'text', text: shorten(words, MAX_TEXT), x, y, tone };
}

function heading({ name, reliable, atFault, folded }: Lane, centre: number, laneWidth: number): Shape[] {
  const [y, height] = [PADDING, HEADER_HEIGHT - PADDING - 1];
  const tone = atFault ? 'fault' : 'plain';
  return [
    { ...laneBox(centre, laneWidth), y, height, tone, stroke: folded ? 'dashed' : 'hairline' },
    text(name, centre, y + 13, tone),
    text(folded ? `${folded} untouched` : reliable ? 'reliable' : 'may crash', centre, y + 13 + LINE_HEIGHT, 'faint'),
  ];
}

function laneBox(centre: number, laneWidth: number): { kind: 'box'; x: number; width: number } {
  return { kind: 'box', x: centre - (laneWidth - PADDING) / 2, width: laneWidth - PADDING };
}

function lifeline(x: number, bottom: number, crashedAt: number | undefined): Shape[] {
  const line = { kind: 'line', x, toX: x, tone: 'faint' } as const;
  const alive: Shape = { ...line, y: 0, toY: crashedAt ?? bottom, stroke: 'hairline' };
  return crashedAt === undefined ? [alive] : [alive, { ...line, y: crashedAt, toY: bottom, stroke: 'dotted' }];
}

function ending(lane: Lane, centre: number, y: number, laneWidth: number): Shape[] {
  if (!lane.ending) return [];
  const tone = lane.atFault ? 'fault' : lane.ending.isWaiting ? 'plain' : 'faint';
  const lines = wrap(lane.ending.text, laneWidth - 3 * PADDING);
  const height = lines.length * LINE_HEIGHT + 2 * PADDING;
  return [
    { ...laneBox(centre, laneWidth), y, height, tone, stroke: tone === 'fault' ? 'bold' : 'hairline' },
    ...lines.map((line, index) => text(line, centre, y + PADDING + (index + 0.5) * LINE_HEIGHT, tone)),
  ];
}

function loopBox(top: number, bottom: number, width: number): Shape[] {
  const [x, y] = [GUTTER, top - LOOP_HEADROOM + PADDING];
  return [
    { kind: 'box', x, y, width: width - x - PADDING, height: bottom - y + PADDING, tone: 'accent', stroke: 'solid' },
    text(LOOP_CAPTION, x + PADDING + widthOf(LOOP_CAPTION) / 2, y + 11, 'accent'),
  ];
}

/** `gap` is how far short of its receiver's line an arrow stops. */
const ARROWS = {
  message: { tone: 'plain', stroke: 'solid', head: 'arrow', gap: 1 },
  lost: { tone: 'faint', stroke: 'dashed', head: 'dot', gap: 2 * PADDING },
  detect: { tone: 'warning', stroke: 'dotted', head: 'open', gap: 1 },
  unread: { tone: 'warning', stroke: 'dashed', head: 'ring', gap: 2 * PADDING },
  dropped: { tone: 'fault', stroke: 'dashed', head: 'cross', gap: 2 * PADDING },
} as const;

/** How far a line keeps from the edge of its row, and a caption from its line. */
const [INSET, CAPTION_RISE] = [8, 11];

/** The caption comes last. It stays by the role that acts, where it is in sight however long the arrow is. */
function drawMark(
  mark: Mark,
  index: number,
  topOf: (index: number) => number,
  centreOf: (role: string) => number,
): Shape[] {
  const top = topOf(index);
  const reach = captionWidth(mark) / 2 + 2 * PADDING;
  if (!('from' in mark)) {
    const [x, y] = [mark.role === undefined ? GUTTER : centreOf(mark.role), middle(top)];
    const tone = ({ note: 'accent', crash: 'fault', choose: 'plain' } as const)[mark.kind];
    return [...symbol(mark.kind, x, y, tone), text(mark.caption, x + reach, y, tone)];
  }
  const [from, to] = [centreOf(mark.from), centreOf(mark.to)];
  const direction = Math.sign(to - from);
  if (mark.kind !== 'arrow') {
    const tone = mark.kind === 'drop' ? 'fault' : 'plain';
    return [text(mark.caption, to - direction * reach, top + INSET + CAPTION_RISE + 1, tone)];
  }
  const { gap, ...style } = ARROWS[mark.style];
  const y = top + ROW_HEIGHT - INSET;
  const toY = mark.until === undefined ? y : topOf(mark.until) + INSET - 2;
  const captionX = mark.style === 'detect' ? to - direction * reach : from + direction * reach;
  return [
    { kind: 'line', x: from, y, toX: to - direction * gap, toY, ...style },
    text(mark.caption, captionX, y - CAPTION_RISE, style.tone),
  ];
}

/** A cross for a crash, a diamond for a choice, and a dash that ties a note to its lane. */
function symbol(kind: 'crash' | 'choose' | 'note', x: number, y: number, tone: Tone): Shape[] {
  const stroke = kind === 'choose' ? 'solid' : 'bold';
  return SYMBOLS[kind].map(([a, b, c, d]) => ({
    kind: 'line',
    x: x + a,
    y: y + b,
    toX: x + c,
    toY: y + d,
    tone,
    stroke,
  }));
}

const SYMBOLS = {
  crash: [-7, 7].map((rise) => [-7, -rise, 7, rise]),
  choose: [-6, 6].flatMap((side) => [-6, 6].map((rise) => [side, 0, 0, rise])),
  note: [[0, 0, 8, 0]],
};
