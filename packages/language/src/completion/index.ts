export * from './completions.js';
export * from './signatures.js';
