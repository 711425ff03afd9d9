/** Used-up places are let go this many at a time, or more. */
const SLACK = 32;

/** A queue that, unlike an array's `shift`, takes no longer as it grows. */
export class Fifo<Item> {
  private items: (Item | undefined)[] = [];
  private start = 0;

  get length(): number {
    return this.items.length - this.start;
  }

  get head(): Item | undefined {
    return this.items[this.start];
  }

  push(item: Item): void {
    this.items.push(item);
  }

  shift(): Item | undefined {
    if (this.length === 0) return undefined;
    const { head } = this;
    this.items[this.start++] = undefined;
    if (this.start >= SLACK && this.start * 2 >= this.items.length) {
      this.items = this.items.slice(this.start);
      this.start = 0;
    }
    return head;
  }
}

/** The queue under a key, which is made when first asked for. */
export function fifoAt<Item>(queues: Map<string, Fifo<Item>>, key: string): Fifo<Item> {
  let queue = queues.get(key);
  if (!queue) queues.set(key, (queue = new Fifo()));
  return queue;
}
