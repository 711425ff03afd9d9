import { escapeMermaid } from '../text.js';
import { foldLanes } from './fold.js';
import { LOOP_CAPTION, marksOf, type ArrowStyle, type Mark } from './marks.js';
import type { Sequence } from './sequence.js';

const ARROWS: Readonly<Record<ArrowStyle, string>> = {
  message: '->>',
  lost: '--x',
  dropped: '--x',
  detect: '--)',
  unread: '-->>',
};

function leavesQueue(mark: Mark): mark is Extract<Mark, { kind: 'arrow' }> & { readonly until: number } {
  return mark.kind === 'arrow' && mark.until !== undefined && mark.style !== 'unread';
}

/** Mermaid's arrows are level, so a bar on the receiver's lane runs from a queued message's send down to its end. */
export function sequenceToMermaid(sequence: Sequence, title: string): string {
  const { lanes, loopStart } = foldLanes(sequence);
  const ids = new Map<string | undefined, string>(lanes.map(({ name }, index) => [name, `r${index}`]));
  const marks = marksOf(sequence);
  const drawMark = (mark: Mark): string => {
    const caption = escapeMermaid(mark.caption);
    if (mark.kind === 'arrow') {
      const bar = leavesQueue(mark) ? '+' : '';
      return `${ids.get(mark.from)}${ARROWS[mark.style]}${bar}${ids.get(mark.to)}: ${caption}`;
    }
    if ('from' in mark) {
      const [lane, words] =
        mark.kind === 'receive' ? [mark.to, `from ${mark.from}`] : [mark.from, `before ${mark.to} reads it`];
      return `Note over ${ids.get(lane)}: ${caption} ${escapeMermaid(words)}`;
    }
    return `Note over ${ids.get(mark.role) ?? 'r0'}: ${mark.kind === 'crash' ? '✕ ' : ''}${caption}`;
  };
  const rows = marks.map((mark) => [drawMark(mark)]);
  for (const mark of marks) {
    if (leavesQueue(mark)) rows[mark.until].push(`deactivate ${ids.get(mark.to)}`);
  }
  const loop = rows.slice(loopStart ?? rows.length).flat();
  const lines = [
    `title ${escapeMermaid(title)}`,
    ...lanes.map(({ name }) => `participant ${ids.get(name)} as ${escapeMermaid(name)}`),
    ...rows.slice(0, loopStart ?? rows.length).flat(),
    ...(loop.length > 0 ? [`loop ${LOOP_CAPTION}`, ...loop.map((line) => `  ${line}`), 'end'] : []),
    ...lanes.flatMap(({ name, ending }) =>
      ending ? [`Note over ${ids.get(name)}: ${escapeMermaid(ending.text)}`] : [],
    ),
  ];
  return `sequenceDiagram\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
