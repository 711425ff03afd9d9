/** Frames that follow a write within this time share the next one. */
const BATCH_MS = 0.1;

/** A write costs more than all else that a message takes. None is held back past the code that is running now. */
export class Batches {
  private readonly held: string[] = [];
  private writtenAt = -Infinity;

  constructor(private readonly write: (frames: readonly string[]) => void) {}

  add(frame: string): void {
    this.held.push(frame);
    if (performance.now() - this.writtenAt >= BATCH_MS) {
      this.flush();
      this.writtenAt = performance.now();
    } else if (this.held.length === 1) process.nextTick(() => this.flush());
  }

  flush(): void {
    if (this.held.length > 0) this.write(this.held.splice(0));
  }
}
