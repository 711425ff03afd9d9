import { readFileSync } from 'node:fs';
import { analyse, modelsToCheck, parseFile } from '@crashstop/language';
import type { Protocol } from '../../src/model/protocol.js';

/** The benchmark's protocols, which grow with a number: all safe, deadlock-free and, but for `masked`, live. */
export const FAMILIES = [
  'ring',
  'commit',
  'mapreduce',
  'pairs',
  'pipeline',
  'tree',
  'quorum',
  'chain',
  'election',
  'all-to-all',
  'heartbeats',
  'gossip',
  'masked',
  'tally',
] as const;

export type Family = (typeof FAMILIES)[number];

export function familyText(family: Family, size: number): string {
  const text = readFileSync(new URL(`../../../../bench/models/${family}.mpst`, import.meta.url), 'utf8');
  return text.replace(/^const N = \d+;/, `const N = ${size};`);
}

/** A family at one size, ready for the checker. */
export function model(family: Family, size: number): Protocol {
  return modelsToCheck(analyse(parseFile(`file:///${family}.mpst`, familyText(family, size), 'mpst')))[0].protocol;
}
