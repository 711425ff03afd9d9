import { escapeMermaid } from '../text.js';
import { arrowOf, captionOf, LOOP_CAPTION, type Row, type Sequence } from './sequence.js';

const ARROWS: Partial<Record<Row['kind'], string>> = { message: '->>', lost: '--x', detect: '--)' };

export function sequenceToMermaid({ lanes, rows, loopStart }: Sequence, title: string): string {
  const ids = new Map<string | undefined, string>(lanes.map(({ name }, index) => [name, `r${index}`]));
  const drawRow = (row: Row): string => {
    const arrow = arrowOf(row);
    const caption = escapeMermaid(captionOf(row));
    if (arrow) return `${ids.get(arrow.from)}${ARROWS[row.kind]}${ids.get(arrow.to)}: ${caption}`;
    const lane = ids.get('role' in row ? row.role : undefined) ?? 'r0';
    return `Note over ${lane}: ${row.kind === 'crash' ? '✕ ' : ''}${caption}`;
  };
  const loop = loopStart === null ? [] : rows.slice(loopStart).map((row) => `  ${drawRow(row)}`);
  const lines = [
    `title ${escapeMermaid(title)}`,
    ...lanes.map(({ name }) => `participant ${ids.get(name)} as ${escapeMermaid(name)}`),
    ...rows.slice(0, loopStart ?? rows.length).map(drawRow),
    ...(loop.length > 0 ? [`loop ${LOOP_CAPTION}`, ...loop, 'end'] : []),
    ...lanes.flatMap(({ name, ending }) =>
      ending ? [`Note over ${ids.get(name)}: ${escapeMermaid(ending.text)}`] : [],
    ),
  ];
  return `sequenceDiagram\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
