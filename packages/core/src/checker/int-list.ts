import type { Guard } from './guard.js';

/** A growing list of integers whose memory counts against the check's limit. */
export class IntList {
  /** Replaced when the list grows. Small enough at first for V8 to keep it on the heap, which is far cheaper. */
  items: Int32Array = new Int32Array(16);
  length = 0;

  constructor(private readonly guard: Guard) {}

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  private grow(): void {
    const items = this.guard.allocate(Math.max(256, 2 * this.length));
    items.set(this.items);
    this.guard.free(this.items);
    this.items = items;
  }
}
