export { describeBasis } from './basis.js';
export { check } from './check.js';
export { DEFAULT_MAX_MEMORY_BYTES, DEFAULT_MAX_STATES, DEFAULT_TIMEOUT_MS } from './guard.js';
export * from './result.js';
