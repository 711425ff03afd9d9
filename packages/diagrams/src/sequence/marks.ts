import { fatesOfSends, type Step } from '@crashstop/core';
import type { Row, Sequence } from './sequence.js';

export type ArrowStyle = 'message' | 'lost' | 'detect' | 'unread' | 'dropped';

/** What a row draws, in any format. */
export type Mark = { readonly caption: string } & (
  | {
      readonly kind: 'arrow';
      readonly style: ArrowStyle;
      readonly from: string;
      readonly to: string;
      /** For a queued message, the row at which it leaves its queue; if it stays unread, the one past the last. */
      readonly until?: number;
    }
  /** The lower end of a queued message's arrow. */
  | { readonly kind: 'receive' | 'drop'; readonly from: string; readonly to: string }
  | { readonly kind: 'crash' | 'choose' | 'note'; readonly role?: string }
);

export const LOOP_CAPTION = 'repeats for ever';

export function marksOf({ rows, loopStart }: Sequence): Mark[] {
  const stepRows = rows.flatMap((row, index) => (row.kind === 'note' ? [] : index));
  const fates = fatesOfSends(stepRows.map((index) => rows[index] as Step));
  const ends = new Map([...fates].map(([send, fate]) => [stepRows[send], fate === null ? undefined : stepRows[fate]]));
  const readInLoop = new Set(
    rows.slice(loopStart ?? rows.length).flatMap((row) => (row.kind === 'receive' ? queueOf(row) : [])),
  );
  return rows.map((row, index): Mark => {
    if (row.kind !== 'send') return markOf(row);
    const until = ends.get(index);
    const fate = until === undefined ? (readInLoop.has(queueOf(row)) ? 'later' : 'unread') : rows[until].kind;
    const [style, remark] = FATES[fate as keyof typeof FATES];
    return {
      kind: 'arrow',
      style,
      from: row.from,
      to: row.to,
      until: until ?? rows.length,
      caption: `${row.label || '()'}${remark}`,
    };
  });
}

const FATES = {
  receive: ['message', ''],
  drop: ['dropped', ' (dropped)'],
  crash: ['lost', ' (lost)'],
  unread: ['unread', ' (unread)'],
  later: ['unread', ' (read in a later round)'],
} as const;

function queueOf({ from, to }: { readonly from: string; readonly to: string }): string {
  return JSON.stringify([from, to]);
}

function markOf(row: Row): Mark {
  if (row.kind === 'note') return { kind: 'note', role: row.role, caption: row.text };
  if (row.kind === 'crash') return { kind: 'crash', role: row.role, caption: 'crashes' };
  if (row.kind === 'choose') return { kind: 'choose', role: row.role, caption: `chooses ${row.to}` };
  if (row.kind === 'detect')
    return { kind: 'arrow', style: 'detect', from: row.crashed, to: row.role, caption: 'crash detected' };
  const { kind, from, to } = row;
  const label = row.label || '()';
  if (kind === 'receive') return { kind, from, to, caption: `receives ${label}` };
  if (kind === 'drop') return { kind, from, to, caption: `${label} is dropped` };
  if (kind === 'lost') return { kind: 'arrow', style: kind, from, to, caption: `${label} (lost)` };
  return { kind: 'arrow', style: 'message', from, to, caption: label };
}
