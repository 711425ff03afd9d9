import type { Guard } from './guard.js';
import { IntList } from './int-list.js';
import { NONE, type Machine, type Places, type StepCode } from './machine.js';

/** No cell has more values than this, since each one takes memory before it is used. */
const MAX_CELL_SIZE = 2 ** 30;

/**
 * The states of a search, numbered as they are found, each packed into a few 32-bit words with the step that led to it.
 * States are put together in a *draft*, which is then looked up or added.
 */
export class StateStore {
  size = 0;
  private readonly width: number;
  private readonly word: number[] = [];
  private readonly shift: number[] = [];
  private readonly mask: number[] = [];
  private readonly firstPlace: readonly number[];
  private readonly draft: Int32Array;
  private readonly words: IntList;
  private readonly parents: IntList;
  private readonly steps: IntList;
  /**
   * Open addressing. A slot is 0, or has in its low bits a state's number, counted from `firstIndexed` and from 1, and in
   * the rest the high bits of that state's hash, which spares a look at most states that merely collide.
   */
  private slots: Int32Array = new Int32Array(16);
  private freeSlot = 0;
  private draftHash = 0;
  private firstIndexed = 0;

  constructor(
    machine: Machine,
    private readonly guard: Guard,
    /** How many values the monitor's cell has, if there is a monitor. */
    watches?: number,
  ) {
    const sizes = [...machine.cellSizes];
    if (watches !== undefined) sizes[machine.watchCell] = watches;
    this.firstPlace = Array.from(sizes, (_, cell) => machine.stopPlace.at(cell) ?? 0);
    let word = 0;
    let used = 0;
    for (const size of Array.from(sizes, (size = 1) => Math.min(size, MAX_CELL_SIZE))) {
      const bits = 32 - Math.clz32(size - 1);
      if (used + bits > 32) [word, used] = [word + 1, 0];
      this.word.push(word);
      this.shift.push(used);
      this.mask.push((1 << bits) - 1);
      used += bits;
    }
    this.width = word + 1;
    this.draft = new Int32Array(this.width);
    this.words = new IntList(guard);
    this.parents = new IntList(guard);
    this.steps = new IntList(guard);
  }

  placeOf(state: number, cell: number): number {
    const word = this.words.items[state * this.width + this.word[cell]];
    return this.firstPlace[cell] + ((word >> this.shift[cell]) & this.mask[cell]);
  }

  unpack(state: number, places: Places): void {
    const { word, shift, mask, firstPlace } = this;
    const words = this.words.items;
    const start = state * this.width;
    for (let cell = 0; cell < word.length; cell++) {
      places[cell] = firstPlace[cell] + ((words[start + word[cell]] >> shift[cell]) & mask[cell]);
    }
  }

  /** Nothing leads to the initial state, which is number 0. */
  parentOf(state: number): number {
    return this.parents.items[state];
  }

  stepTo(state: number): StepCode {
    return this.steps.items[state];
  }

  /** Drafts a known state with the cells of one step at new places. */
  draftStep(state: number, leader: number, leaderPlace: number, follower: number, followerPlace: number): void {
    const { draft, width } = this;
    const words = this.words.items;
    for (let index = 0; index < width; index++) draft[index] = words[state * width + index];
    this.draftPlace(leader, leaderPlace);
    if (follower !== leader) this.draftPlace(follower, followerPlace);
  }

  draftAll(places: Places): void {
    for (let cell = 0; cell < this.word.length; cell++) this.draftPlace(cell, places[cell]);
  }

  draftPlace(cell: number, place: number): void {
    const word = this.word[cell];
    const shift = this.shift[cell];
    this.draft[word] = (this.draft[word] & ~(this.mask[cell] << shift)) | ((place - this.firstPlace[cell]) << shift);
  }

  /** The number of the state that equals the draft, or {@link NONE}. */
  find(): number {
    const { draft, slots, width } = this;
    const words = this.words.items;
    const last = slots.length - 1;
    const code = hash(draft, 0, width);
    for (let slot = code & last; ; slot = (slot + 1) & last) {
      const entry = slots[slot];
      if (entry === 0) {
        this.freeSlot = slot;
        this.draftHash = code & ~last;
        return NONE;
      }
      if (((entry ^ code) & ~last) !== 0) continue;
      const state = this.firstIndexed + (entry & last) - 1;
      let index = 0;
      while (index < width && words[state * width + index] === draft[index]) index++;
      if (index === width) return state;
    }
  }

  /** The number of the state that equals the draft, which is added if it is new. */
  intern(parent: number, step: StepCode): number {
    const known = this.find();
    return known === NONE ? this.add(parent, step) : known;
  }

  /** For when no state found so far can turn up again: a small index stays in the processor's cache. */
  clearIndex(): void {
    this.firstIndexed = this.size;
    this.slots.fill(0);
  }

  private add(parent: number, step: StepCode): number {
    this.guard.countState();
    for (let index = 0; index < this.width; index++) this.words.push(this.draft[index]);
    this.parents.push(parent);
    this.steps.push(step);
    this.slots[this.freeSlot] = this.draftHash | (++this.size - this.firstIndexed);
    if (2 * (this.size - this.firstIndexed) > this.slots.length) this.grow();
    return this.size - 1;
  }

  private grow(): void {
    const slots = this.guard.allocate(Math.max(256, 2 * this.slots.length));
    const last = slots.length - 1;
    for (let state = this.firstIndexed; state < this.size; state++) {
      this.guard.work(1);
      const code = hash(this.words.items, state * this.width, this.width);
      let slot = code & last;
      while (slots[slot] !== 0) slot = (slot + 1) & last;
      slots[slot] = (code & ~last) | (state + 1 - this.firstIndexed);
    }
    this.guard.free(this.slots);
    this.slots = slots;
  }
}

function hash(words: Int32Array, start: number, width: number): number {
  let mixed = 0;
  for (let index = start; index < start + width; index++) {
    mixed = Math.imul(mixed ^ words[index], 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0x85ebca6b);
  return mixed ^ (mixed >>> 16);
}
