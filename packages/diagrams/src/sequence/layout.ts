import { describeStep } from '@crashstop/core';
import type { Tone } from '../palette.js';
import { shorten, widthOf, wrap } from '../text.js';
import { arrowOf, captionOf, LOOP_CAPTION, type Lane, type Row, type Sequence } from './sequence.js';

export type Stroke = 'solid' | 'bold' | 'dashed' | 'dotted' | 'hairline';
export type Head = 'arrow' | 'open' | 'dot';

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
const MIN_LANE_WIDTH = 132;
const MAX_TEXT = 60;

export function layOutSequence({ lanes, rows, loopStart }: Sequence): SequenceLayout {
  const { centres, widths, width } = placeLanes(lanes, rows);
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
    rows: rows.map((row, index) => ({
      top: topOf(index),
      description: `${index + 1}. ${row.kind === 'note' ? row.text : describeStep(row)}`,
      shapes: [
        text(`${index + 1}`, GUTTER / 2, middle(topOf(index)), 'faint'),
        ...drawRow(row, topOf(index), centreOf),
      ],
    })),
  };
}

/** Gives each lane room for its own words, then moves lanes apart until every caption fits on its arrow. */
function placeLanes(
  lanes: readonly Lane[],
  rows: readonly Row[],
): { centres: Map<string, number>; widths: number[]; width: number } {
  const widths = lanes.map(({ name, ending }) => {
    const words = [name, ...(ending?.text.split(' ') ?? [])];
    return Math.max(MIN_LANE_WIDTH, ...words.map((word) => widthOf(shorten(word, MAX_TEXT)) + 4 * PADDING));
  });
  const arrowsByRightLane = lanes.map((): { left: number; room: number }[] => []);
  const indices = new Map(lanes.map(({ name }, index) => [name, index]));
  for (const row of rows) {
    const arrow = arrowOf(row);
    if (!arrow) continue;
    const ends = [arrow.from, arrow.to].map((role) => indices.get(role) ?? 0);
    arrowsByRightLane[Math.max(...ends)].push({ left: Math.min(...ends), room: captionWidth(row) + 5 * PADDING });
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
  for (const row of rows) {
    if (row.kind !== 'crash' && row.kind !== 'note') continue;
    const x = row.role === undefined ? undefined : centres.get(row.role);
    edge = Math.max(edge, (x ?? GUTTER) + captionWidth(row) + 3 * PADDING);
  }
  return { centres, widths, width: Math.ceil(edge) + PADDING };
}

function captionWidth(row: Row): number {
  return widthOf(shorten(captionOf(row), MAX_TEXT));
}

function middle(rowTop: number): number {
  return rowTop + ROW_HEIGHT / 2;
}

function text(words: string, x: number, y: number, tone: Tone): Shape {
  return { kind: 'text', text: shorten(words, MAX_TEXT), x, y, tone };
}

function heading({ name, reliable }: Lane, centre: number, laneWidth: number): Shape[] {
  const [y, height] = [PADDING, HEADER_HEIGHT - PADDING - 1];
  return [
    { ...laneBox(centre, laneWidth), y, height, tone: 'plain', stroke: 'hairline' },
    text(name, centre, y + 13, 'plain'),
    text(reliable ? 'reliable' : 'may crash', centre, y + 13 + LINE_HEIGHT, 'faint'),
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
  const { tone } = lane.ending;
  const lines = wrap(lane.ending.text, laneWidth - 2 * PADDING);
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

const ARROWS = {
  message: { tone: 'plain', stroke: 'solid', head: 'arrow' },
  lost: { tone: 'faint', stroke: 'dashed', head: 'dot' },
  detect: { tone: 'warning', stroke: 'dotted', head: 'open' },
} as const;

function drawRow(row: Row, top: number, centreOf: (role: string) => number): Shape[] {
  const reach = captionWidth(row) / 2 + 2 * PADDING;
  if (row.kind === 'note' || row.kind === 'crash') {
    const [x, y] = [row.role === undefined ? GUTTER : centreOf(row.role), middle(top)];
    if (row.kind === 'note') return [text(row.text, x + reach, y, 'accent')];
    const cross = [-7, 7].map((rise): Shape => ({
      kind: 'line',
      x: x - 7,
      y: y - rise,
      toX: x + 7,
      toY: y + rise,
      tone: 'fault',
      stroke: 'bold',
    }));
    return [...cross, text(captionOf(row), x + reach, y, 'fault')];
  }
  const [from, to] = (row.kind === 'detect' ? [row.crashed, row.role] : [row.from, row.to]).map(centreOf);
  const direction = Math.sign(to - from);
  const style = ARROWS[row.kind];
  const y = top + ROW_HEIGHT - 8;
  // A caption stays by the role that acts, where it is in sight however long the arrow is.
  const captionX = row.kind === 'detect' ? to - direction * reach : from + direction * reach;
  const shortfall = row.kind === 'lost' ? 2 * PADDING : 1;
  return [
    { kind: 'line', x: from, y, toX: to - direction * shortfall, toY: y, ...style },
    text(captionOf(row), captionX, y - 11, style.tone),
  ];
}
