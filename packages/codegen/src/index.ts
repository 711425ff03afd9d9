export * from './generate.js';
export type { CheckedProtocol, Refused } from './refusals.js';
