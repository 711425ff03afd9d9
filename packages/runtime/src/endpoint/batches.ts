/** The part of a Node socket that holds writes back. */
interface Corkable {
  cork(): void;
  uncork(): void;
}

/** Frames that follow a write within this time share the next one. */
const BATCH_MS = 0.1;

/** A write costs more than all else that a message takes. None is held back past the code that is running now. */
export class Batches {
  private isOpen = false;
  private writtenAt = -Infinity;

  constructor(private readonly socket: Corkable) {}

  add(write: () => void): void {
    const isDue = performance.now() - this.writtenAt >= BATCH_MS;
    if (!isDue && !this.isOpen) {
      this.isOpen = true;
      this.socket.cork();
      process.nextTick(() => this.flush());
    }
    write();
    if (!isDue) return;
    this.flush();
    this.writtenAt = performance.now();
  }

  flush(): void {
    if (this.isOpen) this.socket.uncork();
    this.isOpen = false;
  }
}
