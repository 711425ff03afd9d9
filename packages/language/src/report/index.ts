export * from './causes.js';
export * from './checks.js';
export * from './crash-lint.js';
export * from './dead-branches.js';
export * from './explain.js';
export * from './notes.js';
export * from './report.js';
export * from './trace.js';
