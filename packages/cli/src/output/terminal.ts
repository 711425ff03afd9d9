import { createColors } from 'picocolors';
import stringWidth from 'string-width';

export type Colours = ReturnType<typeof createColors>;

export function coloursFor(stream: NodeJS.WriteStream): Colours {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = FORCE_COLOR === undefined ? undefined : FORCE_COLOR !== '0';
  return createColors(!NO_COLOR && (forced ?? (stream.isTTY === true && TERM !== 'dumb')));
}

/** Keeps text from a file from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

/** Columns on a terminal. Measuring graphemes is slow, and a report can have a hundred thousand lines of plain text. */
export function widthOf(text: string): number {
  return /^[ -~→]*$/.test(text) ? text.length : stringWidth(text);
}

export function warn(message: string): void {
  process.stderr.write(`crashstop: ${printable(message)}\n`);
}

const PROGRESS_INTERVAL_MS = 250;

/** Runs `work`. If it takes a while, a terminal shows a line of what it reports, and wipes it afterwards. */
export function withProgress<T>(work: (report: (describe: () => string) => void) => T): T {
  const { stderr } = process;
  let last = Date.now();
  let shown = false;
  try {
    return work((describe) => {
      if (!stderr.isTTY || Date.now() - last < PROGRESS_INTERVAL_MS) return;
      [last, shown] = [Date.now(), true];
      stderr.write(`\r${printable(describe()).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    });
  } finally {
    if (shown) stderr.write('\r\x1b[K');
  }
}
