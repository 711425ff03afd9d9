import type { Guard } from '../guard.js';
import { NONE } from '../machine.js';

/**
 * Numbers what one queue holds, as it comes up, so that a queue of any capacity is one cell of a state. The empty queue
 * is 0, and the messages are numbered from 0 too.
 */
export class Contents {
  readonly length: number[] = [0];
  readonly first: number[] = [NONE];
  readonly last: number[] = [NONE];
  readonly withoutLast: number[] = [NONE];
  private readonly rest: number[] = [NONE];
  /** At `contents * messages + message`. */
  private readonly longer: number[];

  constructor(
    private readonly messages: number,
    private readonly guard: Guard,
  ) {
    this.longer = new Array<number>(messages).fill(NONE);
  }

  /** How many contents fit in a capacity. */
  countUpTo(capacity: number): number {
    const { messages } = this;
    return messages === 1 ? capacity + 1 : Math.ceil((messages ** (capacity + 1) - 1) / (messages - 1));
  }

  append(contents: number, message: number): number {
    const known = this.longer[contents * this.messages + message];
    return known === NONE ? this.add(contents, message) : known;
  }

  withoutFirst(contents: number): number {
    const { rest, withoutLast } = this;
    if (rest[contents] !== NONE) return rest[contents];
    const unknown: number[] = [];
    for (let prefix = contents; rest[prefix] === NONE; prefix = withoutLast[prefix]) unknown.push(prefix);
    for (const prefix of unknown.reverse()) rest[prefix] = this.append(rest[withoutLast[prefix]], this.last[prefix]);
    return rest[contents];
  }

  private add(contents: number, message: number): number {
    // Eight bytes an entry, and as much again for the arrays to grow into.
    this.guard.reserveForGood(16 * (5 + this.messages));
    const added = this.length.push(this.length[contents] + 1) - 1;
    this.first.push(contents === 0 ? message : this.first[contents]);
    this.last.push(message);
    this.withoutLast.push(contents);
    this.rest.push(contents === 0 ? 0 : NONE);
    for (let next = 0; next < this.messages; next++) this.longer.push(NONE);
    return (this.longer[contents * this.messages + message] = added);
  }
}
