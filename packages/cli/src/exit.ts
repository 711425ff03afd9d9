export const EXIT = { ok: 0, failed: 1, wrongCall: 2, undecided: 3 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

const BY_GRAVITY: readonly ExitStatus[] = [EXIT.wrongCall, EXIT.failed, EXIT.undecided];

export function gravest(statuses: readonly ExitStatus[]): ExitStatus {
  return BY_GRAVITY.find((status) => statuses.includes(status)) ?? EXIT.ok;
}

/** For a command that would run for ever: once nobody reads its output, it ends with the status that it has. */
export function exitOnceUnread(): void {
  process.stdout.once('error', () => process.exit(process.exitCode));
}

/** Ends a command with a message on standard error, and no stack trace. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly status: ExitStatus = EXIT.wrongCall,
  ) {
    super(message);
  }
}

/** One file's trouble does not stop the others. */
export function eachThatWorks<T, R>(
  items: readonly T[],
  work: (item: T) => R,
  onError: (error: CommandError) => void,
): R[] {
  return items.flatMap((item) => {
    try {
      return [work(item)];
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      onError(error);
      return [];
    }
  });
}
